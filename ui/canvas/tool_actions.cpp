#include "ui/canvas/tool_actions.hpp"

#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

namespace islet::ui {

QString action_name(Part part) {
    QString const name = name_of(part);
    return "Add " + (name.isUpper() ? name : name.toLower());
}

void mark_target(QPainter& painter, Canvas const& canvas, Shape const& bus) {
    double const radius = std::max(10.0, (bar_half_height + 6) * canvas.viewport().zoom);
    QColor fill = theme().accent;
    fill.setAlpha(40);
    painter.setPen({theme().accent, 1.5});
    painter.setBrush(fill);
    painter.drawEllipse(canvas.viewport().to_view(bus.centre), radius, radius);
}

void draw_rubber_line(QPainter& painter, QPointF from, QPointF to) {
    painter.setPen({theme().accent, 1.8, Qt::DashLine});
    painter.drawLine(from, to);
}

void join(Canvas& canvas, Part part, std::string const& from, std::string const& to) {
    Document& document = canvas.document();
    Switch state = Switch::none;
    if ((part == Part::transformer ||
         (part == Part::line && !needs_converter(document.project(), from, to))) &&
        would_close_loop(document.project(), from, to)) {
        QString const question =
            QString{"Joining bus %1 to bus %2 would close a loop, and Islet studies radial networks.\n\n"
                    "Add it as an open tie switch?"}
                .arg(qs(from), qs(to));
        if (ask(&canvas, "Closing a loop", question, {"Add open tie", "Cancel"}) != 0)
            return;
        state = Switch::open;
    }
    document.edit(action_name(part), [&](Edit& edit) {
        document.select_after_edit(
            {part == Part::road ? add_road(edit, from, to) : add_connection(edit, part, from, to, state)});
    });
}

} // namespace islet::ui
