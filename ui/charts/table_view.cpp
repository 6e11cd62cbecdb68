#include "ui/charts/table_view.hpp"

#include "io/table/csv_writer.hpp"
#include "model/text.hpp"
#include "ui/style/qt_text.hpp"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QKeyEvent>
#include <QSortFilterProxyModel>

namespace islet::ui {
namespace {

class TableModel : public QAbstractTableModel {
public:
    TableModel(Table const& table, QObject* parent)
        : QAbstractTableModel{parent}, table_{table}, is_numeric_{numeric_columns(table)} {}

    int rowCount(QModelIndex const& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(table_.rows.size());
    }
    int columnCount(QModelIndex const& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(table_.columns.size());
    }

    QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (orientation != Qt::Horizontal)
            return {};
        if (role == Qt::TextAlignmentRole)
            return alignment(section);
        return role == Qt::DisplayRole ? qs(heading_text(table_.columns[section])) : QVariant{};
    }

    QVariant data(QModelIndex const& index, int role) const override {
        Cell const& cell = table_.rows[index.row()][index.column()];
        if (role == Qt::TextAlignmentRole)
            return alignment(index.column());
        if (auto const* number = std::get_if<double>(&cell); number && role == Qt::EditRole)
            return *number;
        if (auto const* text = std::get_if<std::string>(&cell);
            text && text->size() > 30 && role == Qt::ToolTipRole)
            return as_tooltip(qs(*text));
        return role == Qt::DisplayRole || role == Qt::EditRole
                   ? qs(cell_text(cell, table_.columns[index.column()]))
                   : QVariant{};
    }

private:
    QVariant alignment(int column) const {
        return QVariant::fromValue((is_numeric_[column] ? Qt::AlignRight : Qt::AlignLeft) | Qt::AlignVCenter);
    }

    Table const& table_;
    std::vector<bool> is_numeric_;
};

} // namespace

TableView::TableView(std::shared_ptr<Result const> result, Table const& table) : result_{std::move(result)} {
    auto* sorted = new QSortFilterProxyModel{this};
    sorted->setSourceModel(new TableModel{table, this});
    sorted->setSortRole(Qt::EditRole);
    setModel(sorted);
    setAccessibleName(qs(table.title));
    setAlternatingRowColors(true);
    setShowGrid(false);
    setWordWrap(false);
    verticalHeader()->hide();
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    horizontalHeader()->setSortIndicatorClearable(true);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(50);
    setSortingEnabled(true);
    resizeColumnsToContents();
    for (int column = 0; column < sorted->columnCount(); ++column)
        setColumnWidth(column, std::min(columnWidth(column) + 6, 380));
    setContextMenuPolicy(Qt::ActionsContextMenu);
    addAction("Copy", this, &TableView::copy);
}

void TableView::keyPressEvent(QKeyEvent* event) {
    if (event->matches(QKeySequence::Copy))
        copy();
    else
        QTableView::keyPressEvent(event);
}

void TableView::copy() const {
    QRect area;
    for (auto const& range : selectionModel()->selection())
        area |= QRect{QPoint{range.left(), range.top()}, QPoint{range.right(), range.bottom()}};
    if (area.width() * area.height() <= 1)
        area = {0, 0, model()->columnCount(), model()->rowCount()};
    OutputTable table;
    for (int row = area.top() - 1; row <= area.bottom(); ++row) {
        auto& cells = table.rows.emplace_back();
        for (int column = area.left(); column <= area.right(); ++column) {
            QVariant const cell = row < area.top() ? model()->headerData(column, Qt::Horizontal)
                                                   : model()->index(row, column).data(Qt::EditRole);
            cells.push_back(cell.typeId() == QMetaType::Double ? Value{tidy(cell.toDouble())}
                                                               : Value{cell.toString().toStdString()});
        }
    }
    QApplication::clipboard()->setText(qs(write_tab_separated(table)));
}

} // namespace islet::ui
