#include "ui/dialogs/compare_dialog.hpp"

#include "io/comparison.hpp"
#include "ui/charts/result_page.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QTreeWidget>
#include <QVBoxLayout>

namespace islet::ui {

std::vector<Run> ask_for_runs(RunList const& runs, QWidget* parent) {
    QDialog dialog{parent};
    dialog.setWindowTitle("Compare runs");
    dialog.resize(760, 340);
    auto* list = new QTreeWidget;
    list->setObjectName("runs_to_compare");
    list->setHeaderLabels({"Study", "When", "Verdict"});
    list->setRootIsDecorated(false);
    list->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    list->header()->setSectionResizeMode(2, QHeaderView::Stretch);
    for (std::size_t index = 0; index < runs.size(); ++index) {
        Result const& result = runs[index].outline;
        auto* item = new QTreeWidgetItem{
            list, {qs(runs[index].study()), when_created(runs[index].created), qs(result.page.verdict)}};
        item->setToolTip(2, as_tooltip(item->text(2)));
        item->setCheckState(0, index + 2 >= runs.size() ? Qt::Checked : Qt::Unchecked);
    }
    auto const ticked = [&] {
        RunList chosen;
        for (int row = 0; row < list->topLevelItemCount(); ++row)
            if (list->topLevelItem(row)->checkState(0) == Qt::Checked)
                chosen.push_back(runs[row]);
        return chosen;
    };
    auto* buttons = new QDialogButtonBox{QDialogButtonBox::Ok | QDialogButtonBox::Cancel};
    QPushButton* compare = buttons->button(QDialogButtonBox::Ok);
    compare->setText("Compare");
    auto const refresh = [&] {
        compare->setEnabled(ticked().size() >= 2 && ticked().size() <= most_compared);
    };
    QObject::connect(list, &QTreeWidget::itemChanged, &dialog, refresh);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    refresh();
    auto* column = new QVBoxLayout{&dialog};
    column->addWidget(plain_label(
        runs.size() < 2
            ? "There is nothing to compare yet. Run a study, change something, and run it again."
            : QString{"Tick from 2 to %1 runs. The oldest is the one that the others are measured against."}
                  .arg(most_compared),
        "muted", true));
    column->addWidget(list, 1);
    column->addWidget(buttons);
    list->scrollToBottom();
    return mapped<Run>(dialog.exec() == QDialog::Accepted ? ticked() : RunList{},
                       [](ListedRun const& run) { return run.load(); });
}

} // namespace islet::ui
