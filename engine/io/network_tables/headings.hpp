#pragma once

#include "model/schema.hpp"

namespace islet {

/// What a column of a network table means.
struct ColumnHeading {
    /// A field of the table's list, or one of `helper_fields`.
    Field const* field = nullptr;
    /// From the column's unit to the field's.
    double factor = 1;
    /// It names a quantity that needs a unit, and gives none.
    bool lacks_unit = false;
};

/// Columns that are no field of the list but give one, such as a resistance for each km.
Fields const& helper_fields(ElementList const& list);

/// By key, label or usual name, in any case and with a unit after it: "r_ohm", "Resistance (mΩ)", "From bus".
ColumnHeading read_heading(ElementList const& list, std::string_view text);

/// "Lines", "branch" and "feeder-lines" all name the lines.
ElementList const* list_named(std::string_view name);

} // namespace islet
