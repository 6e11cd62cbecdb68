#pragma once

#include "model/project.hpp"

namespace islet {

/// A device whose size a plan may choose.
template <class D>
concept Sizable = requires(D const& unit) { rated_size(unit); };

/// "250 kW, 1,000 kWh".
std::string size_text(Size size);

/// Of the generator, renewable or battery with this id; nothing if there is none.
std::optional<Size> size_of(Project const& project, std::string const& id);

/// Makes it a larger or smaller unit of the same design: its limits and its hourly costs scale with it.
void resize(Project& project, std::string const& id, Size size);

/// Each generator, renewable and battery, with its size.
std::vector<std::pair<Equipment, Size>> sizes_in(Project const& project);

} // namespace islet
