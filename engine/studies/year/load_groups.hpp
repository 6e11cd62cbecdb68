#pragma once

#include "devices/operation.hpp"

// Which loads are shed together. A few loads are each on their own. Many share a few pools, and more of them
// only in the periods in which it may matter where load is shed.
namespace islet {

/// What a kWh that is not served costs.
inline double shedding_price(Load const& load) {
    return load.interruption_cost.value_or(0) + load.tariff;
}

/// The members of each pool that may be shed, as places in a list of loads.
using LoadGroups = std::vector<std::vector<int>>;

struct Grouping {
    LoadGroups coarse, fine;
    /// By period: whether it takes the fine groups.
    std::vector<bool> is_tight;
};

/// `loads` are the members of the operation's pooled demand, which has its scales already.
Grouping group_loads(Operation const& operation, Topology const& topology,
                     std::vector<Load const*> const& loads);

} // namespace islet
