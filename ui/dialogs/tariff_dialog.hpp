#pragma once

#include "model/project.hpp"

#include <QDialog>

class QHBoxLayout;
class QLabel;
class QLineEdit;
class QPushButton;
class QTableWidget;

namespace islet::ui {

/// Edits a grid's rates, over maps of the buy price that they give.
class TariffDialog : public QDialog {
    Q_OBJECT
public:
    TariffDialog(Project const& project, Grid const& grid, QWidget* parent);

    Records const& rates() const { return draft_.grids.front().rates; }
    /// Rates by the day of the week need one.
    std::string const& start_date() const { return draft_.info.start; }

private:
    void add_row(Record const& rate);
    Record read_row(int row) const;
    void refresh();
    void show_prices();

    /// Only the grid, and what its prices depend on.
    Project draft_;
    QTableWidget* table_;
    QLineEdit* start_;
    QLabel* message_;
    QHBoxLayout* maps_;
    QPushButton* ok_ = nullptr;
};

} // namespace islet::ui
