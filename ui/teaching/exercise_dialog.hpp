#pragma once

#include "teaching/exercise.hpp"

#include <QDialog>

class QLabel;
class QListWidget;
class QTableWidget;
class QTableWidgetItem;
class QVBoxLayout;

namespace islet::ui {

/// "Try it yourself": a table of every unit's power, which is checked as it is typed.
class ExerciseDialog : public QDialog {
    Q_OBJECT
public:
    /// `dispatch` holds the student's work between visits, and starts simple if it is empty.
    ExerciseDialog(Exercise exercise, Dispatch& dispatch, QWidget* parent);

private:
    void make_table();
    QLayout* make_buttons();
    void take_typed(QTableWidgetItem const& item);
    void paste();
    /// An InputError from `change` is shown, and leaves the dispatch as it was.
    void edit(std::function<void(Dispatch&)> const& change);
    void mark();
    void fill_table();
    void draw_chart();

    Exercise exercise_;
    Dispatch& dispatch_;
    std::vector<Dispatch> history_;
    Marking marking_;
    QTableWidget* table_;
    QLabel *verdict_, *refusal_;
    QListWidget* violations_;
    QVBoxLayout* chart_place_;
};

} // namespace islet::ui
