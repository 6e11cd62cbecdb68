#pragma once

#include "studies/reserve_dispatch/real_time.hpp"

namespace islet {

/// How a day went.
struct Score {
    /// What real time adds to the day-ahead plan's cost.
    double deviation = 0, adjustment = 0, reserve = 0, risk = 0;
    /// Of both layers.
    double total_cost = 0;
    double fopp = 0, lnsp = 0, pnup = 0;
    /// Up and down together.
    double held_kwh = 0;
    double firm_shed_kwh = 0;

    double real_time_cost() const { return deviation + adjustment + reserve + risk; }
};

Score score_of(RealTime const& layer, Day const& day, Dispatch const& dispatch);

/// The day that is shown: its series at the dispatch step, both layers' costs, its indices and its warnings.
void store_day(RealTime const& layer, Day const& day, Dispatch dispatch, Score const& score,
               RunControl const& control, Result& result);

/// Both layers' costs, with a column for each rule.
Table layer_cost_table(std::vector<std::pair<RealTime const*, Score>> const& rules);

/// Runs both rules on the same sampled days, and adds their indices with confidence intervals.
void compare_rules(RealTime const& boundaries, RealTime const& fixed, RunControl const& control,
                   Result& result);

} // namespace islet
