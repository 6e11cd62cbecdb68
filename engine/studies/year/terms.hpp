#pragma once

#include "studies/year/load_pools.hpp"
#include "studies/year/year_spec.hpp"

#include <set>

// What ties the stretches of a year together, for sizing and for the replay alike.
namespace islet {

/// Periods whose imports and exports offset each other under net metering.
struct Netting {
    std::string grid;
    double buy_price = 0, sell_price = 0;
    std::vector<int> periods;
};

/// A grid with no net metering has none. Throws an InputError if its prices do not suit it.
std::vector<Netting> nettings_of(Project const& project, Grid const& grid, Horizon const& horizon);

/// A requirement, as an energy whose sum over the year may not be positive.
enum class Budget { non_renewable, unserved };

class YearTerms {
public:
    explicit YearTerms(YearSpec spec);

    YearSpec const spec;
    Horizon const horizon;
    /// The present value of 1 a year. Costs in the models are by the year.
    double const annuity;
    /// The project with its escalating prices levelled over its life. A grid with net metering has none.
    Project levelled;
    std::vector<Netting> nettings;
    std::vector<Budget> budgets;
    std::vector<double> demand_kw;
    /// Generators that must keep their island formed, whatever is built. The sizing counts their minimum
    /// output.
    std::set<std::string> forming_generators;

    /// Each lies within a month and lasts about `hours` or less. One begins where the outage does.
    std::vector<Stretch> stretches(double hours) const;

    /// In each period of a formulated stretch, in kWh.
    std::vector<Expr> use_of(Operation const& operation, LoadPools const& pools, Budget budget) const;

    /// Charges a stretch for its net import beyond `allotted`, and credits it for less. Summed over the
    /// stretches that is never less than the true bill, and equal to it for the right allotments.
    void pay_for_net(Operation& operation, Stretch stretch, Netting const& netting,
                     Expr const& allotted_kwh) const;
};

/// Those of a netting's periods that lie in the stretch.
std::span<int const> periods_in(Netting const& netting, Stretch stretch);

/// Charges a stretch only for its peak beyond `paid_kw`, which the month pays for anyway. Months count from
/// its first.
void discount_peak(Operation& operation, Grid const& grid, Expr const& paid_kw, std::size_t month = 0);

} // namespace islet
