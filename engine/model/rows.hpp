#pragma once

#include "model/field.hpp"

// A table's row may be kept in a struct, which a field table describes as it would an element.
namespace islet {

/// Any cell may then be left out, unless its column is required.
inline Fields as_columns(Fields fields) {
    for (auto& field : fields)
        field.optional = !field.required;
    return fields;
}

template <class Row>
std::vector<Row> rows_of(Fields const& columns, Records const& records) {
    std::vector<Row> rows(records.size());
    for (std::size_t index = 0; index < rows.size(); ++index)
        for (auto const& column : columns)
            if (records[index].contains(column.key))
                column.set(rows[index], cell_of(records[index], column.key));
    return rows;
}

} // namespace islet
