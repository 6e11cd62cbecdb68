#include "ui/imports/column_map.hpp"

#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QVBoxLayout>

namespace islet::ui {

ColumnMap::ColumnMap() {
    setObjectName("column_map");
    setAccessibleName("The file's columns");
    setHeaderLabels({"Column in the file", "Example", "Read as"});
    setRootIsDecorated(false);
    setSelectionMode(NoSelection);
    header()->setSectionResizeMode(QHeaderView::Stretch);
    hide();
}

void ColumnMap::show_uses(ColumnUses const& columns) {
    clear();
    for (auto const& column : columns) {
        auto* item = new QTreeWidgetItem{
            this, {qs(column.heading), qs(column.example), column.use.empty() ? "Not used" : qs(column.use)}};
        for (int part = 0; part < columnCount(); ++part) {
            item->setToolTip(part, as_tooltip(item->text(part)));
            if (column.use.empty())
                item->setForeground(part, palette().placeholderText());
        }
    }
    setVisible(!columns.empty());
    if (auto const values = findItems("Values", Qt::MatchStartsWith, 2); !values.empty())
        scrollToItem(values.front());
}

bool confirm_columns(QString const& file, ColumnUses const& columns, Notes const& notes, QWidget* parent) {
    QDialog dialog{parent};
    dialog.setWindowTitle("Import " + file);
    dialog.resize(760, 540);
    auto* column = new QVBoxLayout{&dialog};
    column->addWidget(plain_label(
        "This is how the columns are read. To change one, rename its heading in the file.", "muted", true));
    auto* map = new ColumnMap;
    column->addWidget(map, 1);
    map->show_uses(columns);
    if (!notes.empty())
        column->addWidget(new Notice{Severity::warning, qs(fmt::format("{}", fmt::join(notes, "\n")))});
    auto* buttons = new QDialogButtonBox{QDialogButtonBox::Cancel};
    QPushButton* accept = buttons->addButton("&Import", QDialogButtonBox::AcceptRole);
    accept->setObjectName("import_button");
    accept->setDefault(true);
    column->addWidget(buttons);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    return dialog.exec() == QDialog::Accepted;
}

} // namespace islet::ui
