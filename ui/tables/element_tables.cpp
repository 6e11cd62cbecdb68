#include "ui/tables/element_tables.hpp"

#include "io/table/csv_writer.hpp"
#include "model/text.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/clipboard_cells.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/tables/cell_entry.hpp"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QScopedValueRollback>
#include <QStyledItemDelegate>
#include <QTableView>
#include <QVBoxLayout>

#include <set>

namespace islet::ui {
namespace {

/// Offers a list where a field has few values.
class ChoiceDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    QWidget* createEditor(QWidget* parent, QStyleOptionViewItem const& option,
                          QModelIndex const& cell) const override {
        Field const& field = static_cast<ElementModel const*>(cell.model())->field(cell.column());
        if (field.choices.empty() && field.type != FieldType::flag)
            return QStyledItemDelegate::createEditor(parent, option, cell);
        auto* combo = new QComboBox{parent};
        for (auto const& choice :
             field.choices.empty() ? std::vector<Choice>{{"", "yes"}, {"", "no"}} : field.choices)
            combo->addItem(qs(choice.label));
        return combo;
    }

    /// What was only opened must not go to the other selected cells.
    void setModelData(QWidget* editor, QAbstractItemModel* model, QModelIndex const& cell) const override {
        auto* line = qobject_cast<QLineEdit*>(editor);
        if (line ? line->isModified()
                 : static_cast<QComboBox*>(editor)->currentText() != cell.data().toString())
            QStyledItemDelegate::setModelData(editor, model, cell);
        if (line)
            line->setModified(false);
    }
};

/// In the table's order.
std::pair<std::set<int>, std::set<int>> rows_and_columns(QItemSelection const& selection) {
    std::set<int> rows, columns;
    for (auto const& range : selection) {
        for (int row = range.top(); row <= range.bottom(); ++row)
            rows.insert(rows.end(), row);
        for (int column = range.left(); column <= range.right(); ++column)
            columns.insert(column);
    }
    return {rows, columns};
}

} // namespace

ElementTables::ElementTables(Document& document)
    : document_{document}, model_{document}, lists_{new QComboBox}, filter_{new QLineEdit},
      state_{plain_label({}, "muted", true)}, view_{new QTableView} {
    lists_->setObjectName("table_list");
    lists_->setAccessibleName("Kind of element");
    lists_->setMaxVisibleItems(24);
    lists_->setMinimumWidth(190);
    for (auto const& list : element_lists())
        if (list.key != "studies" && list.key != "profiles" && list.key != "site_plans")
            lists_->addItem(qs(list.title), qs(list.key));
    filter_->setObjectName("table_filter");
    filter_->setPlaceholderText("Filter: a word, or kv > 1");
    filter_->setClearButtonEnabled(true);
    filter_->setFixedWidth(190);
    state_->setObjectName("table_state");
    view_->setObjectName("element_table");
    view_->setAccessibleName("Elements");
    view_->setModel(&model_);
    view_->setItemDelegate(new ChoiceDelegate{view_});
    view_->setWordWrap(false);
    view_->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    view_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    QHeaderView* header = view_->horizontalHeader();
    header->setSortIndicatorClearable(true);
    header->setSortIndicator(-1, Qt::AscendingOrder);
    header->setResizeContentsPrecision(50);
    header->setHighlightSections(false);
    view_->setSortingEnabled(true);
    view_->setContextMenuPolicy(Qt::ActionsContextMenu);
    view_->addAction("Copy", QKeySequence::Copy, this, &ElementTables::copy)
        ->setShortcutContext(Qt::WidgetShortcut);
    view_->addAction("Paste", QKeySequence::Paste, this, &ElementTables::paste)
        ->setShortcutContext(Qt::WidgetShortcut);
    view_->installEventFilter(this);
    setFocusProxy(view_);

    auto* bar = new QHBoxLayout;
    bar->setContentsMargins(6, 4, 6, 2);
    bar->setSpacing(6);
    bar->addWidget(lists_);
    bar->addWidget(filter_);
    bar->addWidget(state_, 1);
    auto* column = new QVBoxLayout{this};
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(bar);
    column->addWidget(view_, 1);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);

    connect(lists_, &QComboBox::currentIndexChanged, this, &ElementTables::choose_list);
    connect(filter_, &QLineEdit::textChanged, this, [this](QString const& text) {
        model_.filter(text);
        follow_project();
        pass_selection();
    });
    connect(&model_, &ElementModel::typed, this,
            [this](QModelIndex const& cell, QString const& text) { fill_selection(text, cell); });
    connect(view_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            &ElementTables::pass_selection);
    connect(&document, &Document::replaced, this, &ElementTables::choose_list);
    connect(&document, &Document::changed, this, &ElementTables::follow_project);
    connect(&document, &Document::selection_changed, this, &ElementTables::follow_selection);
}

bool ElementTables::commit() {
    QWidget* editor = view_->indexWidget(view_->currentIndex());
    if (!editor)
        return true;
    was_refused_ = false;
    emit view_->itemDelegate()->commitData(editor);
    emit view_->itemDelegate()->closeEditor(editor);
    return !was_refused_;
}

void ElementTables::showEvent(QShowEvent* /*event*/) {
    choose_list();
    follow_selection();
}

void ElementTables::choose_list() {
    if (!isVisible())
        return;
    QSignalBlocker const quiet{filter_};
    filter_->clear();
    model_.filter({});
    model_.show_list(list_of(lists_->currentData().toString().toStdString()));
    view_->horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    view_->resizeColumnsToContents();
    follow_project();
}

void ElementTables::follow_project() {
    if (!isVisible())
        return;
    model_.follow_project();
    for (int index = 0; index < lists_->count(); ++index) {
        ElementList const& list = list_of(lists_->itemData(index).toString().toStdString());
        lists_->setItemText(index, qs(list.title + " (" +
                                      fixed(static_cast<double>(list.size(document_.project())), 0) + ")"));
    }
    set_role(state_, "muted");
    state_->setText(filter_->text().isEmpty()
                        ? "Paste cells from a spreadsheet with Ctrl+V."
                        : qs(counted(model_.rowCount(), "row matches.", "rows match.")));
}

void ElementTables::follow_selection() {
    if (is_passing_ || !isVisible())
        return;
    QScopedValueRollback const guard{is_passing_, true};
    Selection const& selection = document_.selection();
    if (int const index = selection.size() == 1 ? lists_->findData(qs(selection[0].list)) : -1; index >= 0)
        lists_->setCurrentIndex(index);
    std::set<ElementRef> const selected{selection.begin(), selection.end()};
    QItemSelection rows;
    for (int first = 0, end = 0; first < model_.rowCount() && !selected.empty(); first = ++end) {
        while (end < model_.rowCount() && selected.contains(model_.element(end)))
            ++end;
        if (end > first)
            rows.select(model_.index(first, 0), model_.index(end - 1, model_.columnCount() - 1));
    }
    if (!rows.isEmpty())
        view_->selectionModel()->setCurrentIndex(rows.front().topLeft(), QItemSelectionModel::NoUpdate);
    view_->selectionModel()->select(rows, QItemSelectionModel::ClearAndSelect);
}

void ElementTables::pass_selection() {
    if (is_passing_)
        return;
    QScopedValueRollback const guard{is_passing_, true};
    Selection selection;
    for (int const row : rows_and_columns(view_->selectionModel()->selection()).first)
        selection.push_back(model_.element(row));
    document_.select(selection);
    if (selection.size() == 1)
        emit element_picked(selection.front());
}

void ElementTables::attempt(QString const& what, std::function<void(Edit&)> const& action) {
    try {
        QScopedValueRollback const guard{is_passing_, true};
        document_.edit(what, action);
    } catch (InputError const& error) {
        was_refused_ = true;
        set_role(state_, "error");
        state_->setText(error.what());
    }
}

/// What is typed goes to the selected cells of its own column.
void ElementTables::fill_selection(QString const& text, QModelIndex const& typed_in) {
    QModelIndexList cells = view_->selectionModel()->selectedIndexes();
    if (typed_in.isValid() && (!cells.contains(typed_in) || typed_in.column() == 0))
        cells = {typed_in};
    attempt("Change " + qs(model_.list().title).toLower(), [&](Edit& edit) {
        for (auto const& cell : cells)
            if ((!typed_in.isValid() || cell.column() == typed_in.column()) &&
                model_.flags(cell).testFlag(Qt::ItemIsEditable))
                enter_cell(edit, model_.list(), model_.index_of(cell.row()), model_.field(cell.column()),
                           text);
    });
}

/// Whole rows come under their headings.
void ElementTables::copy() const {
    auto const [rows, columns] = rows_and_columns(view_->selectionModel()->selection());
    OutputTable table;
    if (std::ssize(columns) == model_.columnCount())
        for (auto& headings = table.rows.emplace_back(); int const column : columns)
            headings.emplace_back(
                model_.headerData(column, Qt::Horizontal, Qt::DisplayRole).toString().toStdString());
    for (int const row : rows) {
        for (auto& cells = table.rows.emplace_back(); int const column : columns) {
            Value const value = model_.value(model_.index_of(row), model_.field(column));
            cells.push_back(std::holds_alternative<double>(value) ? value
                                                                  : shown_text(model_.field(column), value));
        }
    }
    QApplication::clipboard()->setText(qs(write_tab_separated(table)));
}

void ElementTables::paste() {
    auto const cells = clipboard_cells();
    auto const [rows, columns] = rows_and_columns(view_->selectionModel()->selection());
    if (cells.size() == 1 && cells[0].size() == 1 && !rows.empty())
        fill_selection(cells[0][0]);
    else if (!rows.empty() && (*rows.rbegin() - *rows.begin() >= std::ssize(rows) ||
                               *columns.rbegin() - *columns.begin() >= std::ssize(columns)))
        attempt({}, [](Edit&) {
            throw InputError{"The selection has gaps. Select the cell where the block begins."};
        });
    else
        attempt("Paste " + qs(model_.list().title).toLower(),
                [&, corner = rows.empty() ? QPoint{0, model_.rowCount()}
                                          : QPoint{*columns.begin(), *rows.begin()}](Edit& edit) {
                    paste_cells(edit, model_, cells, corner);
                    place_new_nodes(edit);
                });
}

void ElementTables::delete_or_clear() {
    auto const [rows, columns] = rows_and_columns(view_->selectionModel()->selection());
    if (view_->selectionModel()->selectedRows().size() < std::ssize(rows)) {
        fill_selection({});
        return;
    }
    Selection doomed;
    for (int const row : rows)
        doomed.push_back(model_.element(row));
    attempt("Delete", [&](Edit& edit) { remove_elements(edit, doomed); });
}

bool ElementTables::eventFilter(QObject* watched, QEvent* event) {
    auto const* key = event->type() == QEvent::ShortcutOverride || event->type() == QEvent::KeyPress
                          ? static_cast<QKeyEvent*>(event)
                          : nullptr;
    if (!key || !(key->matches(QKeySequence::Delete) || key->matches(QKeySequence::SelectAll)))
        return QWidget::eventFilter(watched, event);
    // Here these keys are the table's, and not the drawing's.
    event->accept();
    if (event->type() == QEvent::KeyPress)
        key->matches(QKeySequence::Delete) ? delete_or_clear() : view_->selectAll();
    return true;
}

} // namespace islet::ui
