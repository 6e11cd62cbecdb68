#include "ui/dialogs/stored_results_dialog.hpp"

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
namespace {

constexpr int size_column = 4;

void list_results(Document const& document, QTreeWidget& list, QLabel& summary) {
    list.clear();
    RunHeading total;
    for (auto const& run : document.runs()) {
        QString const inputs = document.is_current(run.outline) ? "Current" : "Out of date";
        auto* item =
            new QTreeWidgetItem{&list,
                                {qs(run.study()), when_created(run.created), run.is_damaged ? "" : inputs,
                                 qs(run.version), qs(run.size_text())}};
        item->setTextAlignment(size_column, Qt::AlignRight | Qt::AlignVCenter);
        item->setToolTip(0, as_tooltip(qs(run.outline.page.verdict)));
        item->setData(0, Qt::UserRole, qs(run.id));
        total.bytes += run.bytes;
    }
    summary.setText(
        document.runs().empty()
            ? "The project has no results. Run a study to get one."
            : qs(counted(document.runs().size(), "result takes ", "results take ") + total.size_text() +
                 ". A deletion can be undone until the project is saved, and the file shrinks then."));
}

} // namespace

void show_stored_results(Document& document, QWidget* parent) {
    QDialog dialog{parent};
    dialog.setWindowTitle("Stored results");
    dialog.resize(720, 380);
    auto* summary = plain_label({}, "muted", true);
    auto* list = new QTreeWidget;
    list->setObjectName("stored_results_list");
    list->setAccessibleName("Stored results");
    list->setHeaderLabels({"Study", "When", "Inputs", "Made by Islet", "Size"});
    list->headerItem()->setTextAlignment(size_column, Qt::AlignRight | Qt::AlignVCenter);
    list->setRootIsDecorated(false);
    list->setSelectionMode(QAbstractItemView::ExtendedSelection);
    list->header()->setStretchLastSection(false);
    list->header()->setDefaultSectionSize(dialog.fontMetrics().averageCharWidth() * 16);
    list->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    auto* buttons = new QDialogButtonBox{QDialogButtonBox::Close};
    QPushButton* remove = buttons->addButton("&Delete", QDialogButtonBox::ActionRole);
    remove->setObjectName("delete_results");
    remove->setShortcut(QKeySequence::Delete);
    remove->setAutoDefault(false);
    remove->setEnabled(false);
    QObject::connect(list, &QTreeWidget::itemSelectionChanged, &dialog,
                     [&] { remove->setEnabled(!list->selectedItems().empty()); });
    QObject::connect(remove, &QPushButton::clicked, &dialog, [&] {
        auto const ids = mapped<std::string>(list->selectedItems(), [](QTreeWidgetItem const* item) {
            return item->data(0, Qt::UserRole).toString().toStdString();
        });
        document.history().beginMacro("Delete results");
        for (auto const& id : ids)
            document.remove_run(id);
        document.history().endMacro();
    });
    QObject::connect(&document, &Document::runs_changed, &dialog,
                     [&] { list_results(document, *list, *summary); });
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    auto* column = new QVBoxLayout{&dialog};
    column->addWidget(summary);
    column->addWidget(list, 1);
    column->addWidget(buttons);
    list_results(document, *list, *summary);
    dialog.exec();
}

} // namespace islet::ui
