#pragma once

#include "results/result.hpp"

#include <QTableView>

namespace islet::ui {

/// One table of a result. Its columns sort, and Ctrl+C copies the selection, or all of it, for a spreadsheet.
class TableView : public QTableView {
    Q_OBJECT
public:
    TableView(std::shared_ptr<Result const> result, Table const& table);

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void copy() const;

    std::shared_ptr<Result const> result_;
};

} // namespace islet::ui
