#pragma once

#include "ui/tables/element_model.hpp"

#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;
class QTableView;

namespace islet::ui {

/// Each kind of element as a table that sorts, filters, copies and pastes, and shares the selection.
class ElementTables : public QWidget {
    Q_OBJECT
public:
    explicit ElementTables(Document& document);

    /// Stores a cell that is being typed. False if it is refused.
    bool commit();
    /// Whole rows go; single cells return to their defaults.
    void delete_or_clear();

signals:
    void element_picked(islet::ElementRef const& element);

protected:
    void showEvent(QShowEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void choose_list();
    void follow_project();
    void follow_selection();
    void pass_selection();
    /// Runs an edit, and shows why it is refused.
    void attempt(QString const& what, std::function<void(Edit&)> const& action);
    void fill_selection(QString const& text, QModelIndex const& typed_in = {});
    void copy() const;
    void paste();

    Document& document_;
    ElementModel model_;
    QComboBox* lists_;
    QLineEdit* filter_;
    QLabel* state_;
    QTableView* view_;
    /// Whether a selection is being passed, so that it does not come back.
    bool is_passing_ = false;
    bool was_refused_ = false;
};

} // namespace islet::ui
