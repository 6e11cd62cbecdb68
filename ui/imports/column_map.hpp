#pragma once

#include "io/notes.hpp"

#include <QTreeWidget>

namespace islet::ui {

/// Shows what an import makes of each of a file's columns.
class ColumnMap : public QTreeWidget {
public:
    ColumnMap();

    /// Hides itself if there are none.
    void show_uses(ColumnUses const& columns);
};

/// Shows how the tables of a network are read. Returns whether to go on.
bool confirm_columns(QString const& file, ColumnUses const& columns, Notes const& notes, QWidget* parent);

} // namespace islet::ui
