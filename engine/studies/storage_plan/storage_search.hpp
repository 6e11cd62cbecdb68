#pragma once

#include "optimise/time_budget.hpp"
#include "studies/storage_plan/appraiser.hpp"

namespace islet {

/// What a plan may choose among.
struct StorageOptions {
    std::vector<EquipmentType const*> types;
    /// In the tree's order, so that neighbours here are mostly neighbours on the feeder.
    std::vector<int> places;
    double most_kwh = 0;
    /// Under optimal operation with no price for reserve, the whole depth trades.
    bool is_optimal = false, sells_reserve = false;
    /// For each type, the wear share that a search starts from.
    std::map<EquipmentType const*, double> wear_shares;
};

struct Exploration {
    Strategy strategy = Strategy::fast_ipop_cma_es;
    Appraisal best;
    int restarts = 0;
    /// After each generation: the evaluations so far, and the best saving among those that keep the limits.
    std::vector<std::pair<int, double>> savings;
    int evaluations = 0;
    /// Once the local search has run from its best.
    double refined_saving = 0;
};

/// Every step ends early once the time budget is spent, and returns the best that it has.
class StorageSearch {
public:
    StorageSearch(Appraiser const& appraiser, StorageOptions const& options, TimeBudget& budget,
                  RunControl const& control)
        : appraiser_{appraiser}, options_{options}, budget_{budget}, control_{control} {}

    Exploration explore(Strategy strategy, int batteries, int evaluations, std::uint64_t seed) const;

    /// Gives each of so many batteries in turn every chemistry and every bus, and drops those that do not
    /// pay.
    Appraisal refine(Appraisal best, std::size_t batteries) const;
    /// The best for a battery of middling size near the grid.
    double wear_share_for(EquipmentType const& type) const;
    /// A battery of this type with its whole depth trading.
    StorageUnit unit_of(EquipmentType const& type, int place, double capacity_kwh) const;

    /// The plan with one battery at each candidate bus.
    std::vector<Appraisal> at_every_place(StorageUnits const& units, std::size_t index) const;
    /// The plan with one battery of this type, at the best size and depth that a local search finds.
    Appraisal as_type(StorageUnits units, std::size_t index, EquipmentType const& type) const;

private:
    StorageUnit within_bounds(StorageUnit unit) const;
    StorageUnits decode(Point const& point) const;
    Appraisal best_of(std::vector<StorageUnits> const& plans, Appraisal best) const;
    Appraisal tune(Appraisal best, std::size_t index) const;

    Appraiser const& appraiser_;
    StorageOptions const& options_;
    TimeBudget& budget_;
    RunControl const& control_;
};

} // namespace islet
