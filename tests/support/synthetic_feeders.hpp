#pragma once

#include "model/project.hpp"

namespace islet::test {

/// A 12.47 kV substation with one circuit for every 300 buses. Each 300 buses have about 4.9 MW of load that
/// may be shed, 4 generators, 20 PV plants, 5 batteries and 6 open ties. With nothing running, the peak load
/// keeps every limit.
Project synthetic_feeder(int buses, unsigned seed);

/// The kinds of study that take a network.
std::vector<std::string> const& network_study_kinds();

/// That feeder with one study of this kind, and with what the kind needs in the same proportion: faults and
/// trucks, DC areas, microgrids, sites or candidates.
Project synthetic_study(std::string const& kind, int buses, unsigned seed = 1);

} // namespace islet::test
