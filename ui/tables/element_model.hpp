#pragma once

#include "ui/document/document.hpp"

#include <QAbstractTableModel>

namespace islet::ui {

/// One list of the project, with a column for each field. Rows are sorted and filtered when that is asked
/// for, and stay put while cells are edited.
class ElementModel : public QAbstractTableModel {
    Q_OBJECT
public:
    explicit ElementModel(Document& document);

    void show_list(ElementList const& list);
    /// Words that some cell must hold, or a comparison with a column such as "p_kw > 100".
    void filter(QString const& text);
    /// Call after each change of the project.
    void follow_project();

    ElementList const& list() const { return *list_; }
    Field const& field(int column) const { return *columns_[column]; }
    std::vector<Field const*> const& columns() const { return columns_; }
    /// A row's position in the project's list.
    std::size_t index_of(int row) const { return rows_[row]; }
    ElementRef element(int row) const { return {list_->key, list_->at(document_.project(), rows_[row]).id}; }
    /// Empty where the field does not apply.
    Value value(std::size_t index, Field const& field) const;

    int rowCount(QModelIndex const& parent = {}) const override {
        return parent.isValid() ? 0 : static_cast<int>(rows_.size());
    }
    int columnCount(QModelIndex const& parent = {}) const override {
        return parent.isValid() ? 0 : static_cast<int>(columns_.size());
    }
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    QVariant data(QModelIndex const& cell, int role) const override;
    Qt::ItemFlags flags(QModelIndex const& cell) const override;
    /// Only announces the text; the table knows what else is selected.
    bool setData(QModelIndex const& cell, QVariant const& text, int role) override;
    void sort(int column, Qt::SortOrder order) override;

signals:
    void typed(QModelIndex const& cell, QString const& text);

private:
    void choose_rows();
    std::function<bool(std::size_t)> filter_test() const;

    Document& document_;
    ElementList const* list_;
    std::vector<Field const*> columns_;
    std::vector<std::size_t> rows_;
    std::size_t listed_size_ = 0;
    QString filter_;
    int sort_column_ = -1;
    Qt::SortOrder sort_order_ = Qt::AscendingOrder;
};

/// "Active power (kW)". It is unique within a list.
std::string column_heading(ElementList const& list, Field const& field, std::string const& currency);

/// A value as a cell shows it.
std::string shown_text(Field const& field, Value const& value);

} // namespace islet::ui
