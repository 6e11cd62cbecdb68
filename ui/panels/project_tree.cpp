#include "ui/panels/project_tree.hpp"

#include "ui/canvas/symbols.hpp"
#include "ui/charts/result_page.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <array>
#include <ranges>

namespace islet::ui {
namespace {

constexpr int key_role = Qt::UserRole;
constexpr char const* runs_key = "runs";

std::string key_of(QTreeWidgetItem const* item) {
    return item->data(0, key_role).toString().toStdString();
}

std::optional<ElementRef> element_of(QTreeWidgetItem const* item) {
    if (!item->parent())
        return key_of(item).empty() ? std::optional{ElementRef{}} : std::nullopt;
    return key_of(item->parent()) == runs_key
               ? std::nullopt
               : std::optional{ElementRef{key_of(item->parent()), key_of(item)}};
}

} // namespace

ProjectTree::ProjectTree(Document& document) : document_{document} {
    setObjectName("project_tree");
    setHeaderHidden(true);
    setUniformRowHeights(true);
    setIndentation(14);
    setSelectionMode(ExtendedSelection);
    auto const add_group = [&](std::string const& key, bool open) {
        auto* group = new QTreeWidgetItem{this};
        group->setData(0, key_role, qs(key));
        group->setChildIndicatorPolicy(key.empty() ? QTreeWidgetItem::DontShowIndicator
                                                   : QTreeWidgetItem::ShowIndicator);
        group->setExpanded(open);
    };
    add_group("", false);
    add_group("studies", true);
    add_group(runs_key, true);
    for (auto const& list : element_lists())
        if (list.key != "studies")
            add_group(list.key, false);

    for (auto const signal : {&Document::changed, &Document::runs_changed})
        connect(&document, signal, this, &ProjectTree::refresh);
    connect(&document, &Document::selection_changed, this, &ProjectTree::follow_selection);
    connect(this, &QTreeWidget::itemExpanded, this, &ProjectTree::refresh);
    connect(this, &QTreeWidget::itemSelectionChanged, this, &ProjectTree::pick);
    auto const open_run = [this] {
        if (auto const id = current_run())
            emit run_picked(*id);
    };
    connect(this, &QTreeWidget::itemClicked, this, open_run);
    connect(this, &QTreeWidget::itemActivated, this, [this, open_run](QTreeWidgetItem const* item) {
        open_run();
        if (auto const element = element_of(item))
            emit element_activated(*element);
    });
}

std::optional<std::string> ProjectTree::current_run() const {
    auto const* item = currentItem();
    return item && item->isSelected() && item->parent() && key_of(item->parent()) == runs_key
               ? std::optional{key_of(item)}
               : std::nullopt;
}

std::vector<ProjectTree::Row> ProjectTree::rows_of(std::string const& key) const {
    std::vector<Row> rows;
    if (key == runs_key) {
        QIcon const mark = icon("result");
        for (auto const& run : document_.runs() | std::views::reverse)
            rows.push_back({run.id,
                            qs(run.study()) + (run.is_damaged ? "" : ", " + when_created(run.created)),
                            run.has_plan ? mark : icon_of(Severity::error)});
        return rows;
    }
    ElementList const& list = list_of(key);
    QIcon const plain =
        key == "conductors"
            ? icon_of(Part::line)
            : icon(key == "studies"
                       ? "settings"
                       : (key == "profiles" ? "profile" : (key == "annotations" ? "note" : "fit")));
    for (std::size_t index = 0; index < list.size(document_.project()); ++index) {
        Element const& element = list.at(document_.project(), index);
        if (key == "equipment_types") {
            constexpr std::array parts{Part::generator, Part::wind, Part::pv, Part::battery};
            auto const kind = static_cast<std::size_t>(static_cast<EquipmentType const&>(element).kind);
            rows.push_back({element.id, qs(element.id), icon_of(parts.at(kind))});
            continue;
        }
        rows.push_back(
            {element.id, qs(element.id),
             list.placement == Placement::not_drawn ? plain : icon_of(part_of({key, element.id}, element))});
    }
    return rows;
}

void ProjectTree::fill(QTreeWidgetItem& group, std::vector<Row> const& rows) {
    while (group.childCount() > std::ssize(rows))
        delete group.takeChild(group.childCount() - 1);
    QList<QTreeWidgetItem*> added;
    for (int index = 0; index < std::ssize(rows); ++index) {
        QTreeWidgetItem* item =
            index < group.childCount() ? group.child(index) : added.emplace_back(new QTreeWidgetItem);
        if (item->text(0) == rows[index].text && key_of(item) == rows[index].id && rows.size() > 200)
            continue;
        item->setText(0, rows[index].text);
        item->setIcon(0, rows[index].icon);
        item->setData(0, key_role, qs(rows[index].id));
    }
    group.addChildren(added);
}

void ProjectTree::refresh() {
    QScopedValueRollback const guard{following_, true};
    Project const& project = document_.project();
    topLevelItem(0)->setText(0, project.info.name.empty() ? "Untitled project" : qs(project.info.name));
    for (int index = 1; index < topLevelItemCount(); ++index) {
        QTreeWidgetItem& group = *topLevelItem(index);
        std::string const key = key_of(&group);
        std::size_t const count = key == runs_key ? document_.runs().size() : list_of(key).size(project);
        group.setText(
            0, QString{"%1 (%2)"}.arg(key == runs_key ? "Results" : qs(list_of(key).title)).arg(count));
        group.setHidden(count == 0);
        fill(group, group.isExpanded() ? rows_of(key) : std::vector<Row>{});
    }
    follow_selection();
}

void ProjectTree::follow_selection() {
    if (picking_)
        return;
    QScopedValueRollback const guard{following_, true};
    std::set<ElementRef> const selected{document_.selection().begin(), document_.selection().end()};
    clearSelection();
    for (QTreeWidgetItemIterator item{this}; *item && !selected.empty(); ++item) {
        if (auto const element = element_of(*item); element && selected.contains(*element)) {
            (*item)->setSelected(true);
            if (selected.size() == 1)
                scrollToItem(*item);
        }
    }
}

void ProjectTree::pick() {
    if (following_)
        return;
    QScopedValueRollback const guard{picking_, true};
    Selection selection;
    for (auto const* item : selectedItems())
        if (auto const element = element_of(item); element && !element->list.empty())
            selection.push_back(*element);
    document_.select(selection);
    if (selection.size() == 1)
        emit element_picked(selection.front());
}

} // namespace islet::ui
