#include "ui/canvas/clipboard.hpp"

#include "io/project_json.hpp"
#include "model/text.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/canvas.hpp"
#include "ui/document/fragment.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QClipboard>
#include <QGuiApplication>

namespace islet::ui {
namespace {

Project selected_fragment(Document const& document) {
    Project fragment = fragment_of(document.project(), document.selection());
    if (fragment == Project{})
        throw InputError{document.selection().empty()
                             ? "Select something first."
                             : "A link is copied with both its ends. Select them too."};
    return fragment;
}

/// In the project's units.
std::vector<QPointF> node_positions(Project const& project) {
    std::vector<QPointF> positions;
    for (char const* key : {"buses", "road_nodes", "annotations"})
        for (std::size_t index = 0; index < list_of(key).size(project); ++index)
            if (Element const& node = list_of(key).at(project, index); node.x && node.y)
                positions.emplace_back(*node.x, *node.y);
    return positions;
}

/// Far enough down that the first node does not land on another.
QPointF clear_offset(Canvas const& canvas, Project const& project, QPointF first) {
    QPointF const step = canvas.in_project({20, 100});
    auto const taken = node_positions(project);
    QPointF offset;
    while (std::ranges::any_of(
        taken, [&](QPointF other) { return (first + offset - other).manhattanLength() < step.y() / 2; }))
        offset += step;
    return offset;
}

void add_fragment(Canvas& canvas, Project fragment, QString const& what, bool follows_user) {
    Document& document = canvas.document();
    lay_out(fragment);
    PasteTarget target;
    if (auto const nodes = node_positions(fragment); !nodes.empty()) {
        QPointF const pointer = canvas.mapFromGlobal(QCursor::pos());
        QPointF offset = follows_user && canvas.underMouse()
                             ? canvas.in_project(canvas.snapped(pointer)) - nodes.front()
                             : QPointF{};
        offset += clear_offset(canvas, document.project(), nodes.front() + offset);
        target = {offset.x(), offset.y()};
    }
    if (follows_user && document.selection().size() == 1)
        target.anchor = document.selection().front();
    document.edit(what,
                  [&](Edit& edit) { document.select_after_edit(paste_fragment(edit, fragment, target)); });
    if (!document.selection().empty())
        canvas.reveal(document.selection().front());
}

} // namespace

void copy_selection(Canvas& canvas) {
    QGuiApplication::clipboard()->setText(qs(write_project_json(selected_fragment(canvas.document()))));
}

void cut_selection(Canvas& canvas) {
    Project const& project = canvas.document().project();
    Project const fragment = selected_fragment(canvas.document());
    Project rest = project;
    Edit trial{rest};
    remove_elements(trial, canvas.document().selection());
    std::vector<std::string> lost;
    for (auto const& list : element_lists())
        if (std::size_t const kept = list.size(rest) + list.size(fragment); kept < list.size(project))
            lost.push_back(counted(list.size(project) - kept, list.singular, lower_case(list.title)));
    for (auto const& study : rest.studies)
        if (study != *find_by_id(project.studies, study.id))
            lost.push_back("rows of study " + in_quotes(study.id));
    if (!lost.empty() &&
        ask(&canvas, "Cut",
            qs("This also deletes " + listed(lost, 6) + ", which pasting will not bring back."),
            {"Cut", "Cancel"}) != 0)
        return;
    copy_selection(canvas);
    canvas.delete_selection();
}

void paste_clipboard(Canvas& canvas) {
    std::string const text = QGuiApplication::clipboard()->text().trimmed().toStdString();
    if (!text.starts_with('{'))
        throw InputError{"The clipboard holds no elements. Cells from a spreadsheet go into View > Tables."};
    add_fragment(canvas, read_project_json(text), "Paste", true);
}

void duplicate_selection(Canvas& canvas) {
    add_fragment(canvas, selected_fragment(canvas.document()), "Duplicate", false);
}

} // namespace islet::ui
