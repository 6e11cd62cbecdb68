#pragma once

#include "studies/cluster_schedule/leavers.hpp"
#include "studies/cluster_schedule/sharing.hpp"

namespace islet {

/// What the microgrids owe under a plan. They trade with the network at the grid's prices.
class Settlement {
public:
    Settlement(Cluster const& cluster, Result const& plan);

    /// Each member's bill if these share among themselves only.
    std::vector<double> bills(std::vector<int> const& members) const;
    std::vector<double> bills_unshared() const;

    /// The microgrids' series, and the tables of bills and, if they share, of transfers and coalitions.
    void store(bool shares, std::vector<Coalition> const& leavers, Result& result) const;

private:
    void add_own_costs(Result const& plan);
    std::vector<Transfer> transfers(std::vector<int> const& members, int period) const;
    Table coalition_table(std::vector<double> const& in_cluster, std::vector<Coalition> const& leavers,
                          Result& result) const;

    Cluster const& cluster_;
    std::vector<double> buy_price_, sell_price_;
    /// By period and microgrid.
    std::vector<std::vector<Position>> positions_;
    /// Of running its equipment, with emissions.
    std::vector<double> own_costs_;
};

} // namespace islet
