#pragma once

#include "network/network_solution.hpp"
#include "results/result.hpp"

// Converters in a power flow.
namespace islet {

/// Has the converter that forms an island supply it, sharing by rating with the grid-forming ones in
/// parallel, and adds what they draw to the demand at their other end.
void supply_through_converters(Project const& project, Circuit const& circuit, Source const& source,
                               std::vector<double> const& supply_kw, std::vector<double> const& supply_kvar,
                               SeriesSet& series, BusDemand& demand);

} // namespace islet
