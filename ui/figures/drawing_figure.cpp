#include "ui/figures/drawing_figure.hpp"

#include "model/additions.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/diagram_painter.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

#include <set>

namespace islet::ui {
namespace {

constexpr int side_margin = 44, top_margin = 44, legend_height = 78;
constexpr double least_legible_zoom = 0.42, part_zoom = 0.6;
constexpr std::size_t most_parts = 12;

class DrawingRenderer {
public:
    explicit DrawingRenderer(DrawingSubject const& subject) : is_current_{subject.is_current} {
        Project project = subject.project;
        lay_out(project);
        bool const has_series = subject.result && !subject.result->series.empty();
        diagram_ = {project,
                    drawing_scale(project),
                    {},
                    {},
                    has_series && can_take(project, subject.result->additions) ? subject.result->additions
                                                                               : Project{}};
        if (!has_series)
            return;
        overlay_.emplace(*subject.result, subject.period, subject.shows_bus_map);
        for (auto const& truck : project.trucks)
            if (auto const place = overlay_->truck_position(diagram_, truck.id))
                diagram_.move_truck(truck.id, *place);
    }

    Diagram const& diagram() const { return diagram_; }
    QMargins margins() const { return {side_margin, top_margin, side_margin, overlay_ ? legend_height : 30}; }

    /// A part of the drawing, in the middle of a figure that is at least this wide.
    Figure draw(QRectF const& part, double zoom, int least_width) const {
        QSize const size = (part.size() * zoom).toSize().grownBy(margins()).expandedTo({least_width, 0});
        return Figure::record(size, [&](QPainter& painter) {
            QRect const view{{}, size};
            QFont font = painter.font();
            font.setPixelSize(11);
            font.setHintingPreference(QFont::PreferNoHinting);
            painter.setFont(font);
            painter.fillRect(view, theme().surface);
            painter.setClipRect(view);
            paint_diagram(painter, view, diagram_,
                          {zoom, QRectF{view.marginsRemoved(margins())}.center() - zoom * part.center()},
                          {overlay_ ? &*overlay_ : nullptr});
            painter.setRenderHint(QPainter::Antialiasing);
            if (overlay_)
                overlay_->draw_legend(painter, view, is_current_);
        });
    }

private:
    PaperTheme paper_;
    bool is_current_;
    Diagram diagram_;
    std::optional<Overlay> overlay_;
};

} // namespace

Figure whole_drawing(DrawingSubject const& subject) {
    constexpr double largest_side = 16'000;
    DrawingRenderer const draughtsman{subject};
    QRectF const bounds = draughtsman.diagram().bounds();
    double const zoom = std::min(1.0, largest_side / std::max({1.0, bounds.width(), bounds.height()}));
    // Labels stand beside the outermost symbols.
    return draughtsman.draw(bounds, zoom, std::max(520, static_cast<int>(zoom * bounds.width()) + 240));
}

std::vector<Figure> drawing_in_pages(DrawingSubject const& subject, QSize room) {
    DrawingRenderer const draughtsman{subject};
    QRectF const bounds = draughtsman.diagram().bounds();
    QSizeF const inner = room.shrunkBy(draughtsman.margins());
    double const zoom = Viewport::fitting(bounds, {{}, inner}, 1.2).zoom;
    std::vector<Figure> figures{draughtsman.draw(bounds, zoom, room.width())};
    if (zoom >= least_legible_zoom)
        return figures;
    QSizeF const tile = (inner / part_zoom).boundedTo(bounds.size());
    std::set<std::pair<int, int>> occupied;
    for (auto const& shape : draughtsman.diagram().shapes())
        occupied.emplace((shape.centre.y() - bounds.top()) / tile.height(),
                         (shape.centre.x() - bounds.left()) / tile.width());
    for (auto const& [row, column] : occupied.size() <= most_parts ? occupied : decltype(occupied){})
        figures.push_back(
            draughtsman.draw({bounds.topLeft() + QPointF{column * tile.width(), row * tile.height()}, tile},
                             part_zoom, room.width()));
    return figures;
}

} // namespace islet::ui
