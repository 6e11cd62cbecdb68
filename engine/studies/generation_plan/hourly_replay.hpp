#pragma once

#include "studies/generation_plan/generation_model.hpp"

namespace islet {

struct ReplayedHour {
    PlantDispatch dispatch;
    Breach breach;
    /// In the exact power flow.
    double grid_kw = 0;
};

/// Operates a choice in every recorded period under the exact power flow: in merit order where that keeps the
/// limits, and otherwise with reactive power, curtailment and dearer units. Periods that nothing mends keep
/// their breach.
std::vector<ReplayedHour> replay_hours(Portfolio const& portfolio, GenerationModel const& model,
                                       Point const& choice, RunControl const& control);

/// The mean cost of a recorded hour in merit order, with no network and without the loads' tariffs.
double merit_order_cost(Portfolio const& portfolio, Point const& choice);

/// A case that makes a plan meet this period as the exact power flow has it.
RobustCase case_for_hour(Portfolio const& portfolio, GenerationModel const& model, Point const& choice,
                         int period, ReplayedHour const& hour);

/// For one hour, by heading; revenue is negative.
void add_running_costs(std::map<std::string, double>& costs, double hours, Portfolio const& portfolio,
                       Point const& choice, Point const& outcome, ReplayedHour const& hour,
                       std::pair<double, double> buy_and_sell_price);

} // namespace islet
