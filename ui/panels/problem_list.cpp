#include "ui/panels/problem_list.hpp"

#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"

#include <QHeaderView>
#include <span>

namespace islet::ui {
namespace {

constexpr std::size_t most_listed = 500;

QString place_of(Problem const& problem) {
    auto const* field = find_field(list_of(problem.element.list).fields, problem.field);
    return qs(describe(problem.element) +
              (problem.field.empty() ? "" : ", " + (field ? field->label : problem.field)));
}

} // namespace

ProblemList::ProblemList(Document& document) : document_{document} {
    setObjectName("problem_list");
    setHeaderLabels({"Where", "What"});
    setHeaderHidden(true);
    setRootIsDecorated(false);
    header()->setSectionResizeMode(0, QHeaderView::ResizeToContents);
    connect(&document, &Document::checked, this, &ProblemList::refresh);
    for (auto const signal : {&QTreeWidget::itemClicked, &QTreeWidget::itemActivated}) {
        connect(this, signal, this, [this](QTreeWidgetItem* item) {
            if (auto const index = static_cast<std::size_t>(indexOfTopLevelItem(item));
                index < document_.problems().size())
                emit problem_picked(Problem{document_.problems()[index]});
        });
    }
}

void ProblemList::refresh() {
    clear();
    Problems const& problems = document_.problems();
    for (auto const& problem : std::span{problems}.first(std::min(problems.size(), most_listed))) {
        auto* item = new QTreeWidgetItem{this, {place_of(problem) + "  ", qs(problem.text)}};
        item->setIcon(0, icon_of(problem.severity));
        item->setToolTip(1, as_tooltip(qs(problem.text)));
    }
    if (problems.empty() || problems.size() > most_listed) {
        auto* note = new QTreeWidgetItem{
            this,
            {problems.empty() ? "No problems." : QString{"And %1 more."}.arg(problems.size() - most_listed)}};
        note->setDisabled(true);
    }
}

} // namespace islet::ui
