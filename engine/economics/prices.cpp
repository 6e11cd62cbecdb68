#include "economics/prices.hpp"

#include "model/given_series.hpp"
#include "model/limits.hpp"
#include "model/rate.hpp"
#include "model/rows.hpp"
#include "model/sampler.hpp"

#include <cmath>
#include <numeric>

namespace islet {
namespace {

/// The horizon in steps within which no rate begins or ends.
Horizon between_changes(Horizon horizon, std::vector<Rate> const& rates) {
    int step_min = std::gcd(std::gcd(60, horizon.step_min), horizon.moment(0).minute_of_day);
    for (auto const& rate : rates)
        for (double const hour : {rate.from_h, rate.to_h})
            step_min = std::gcd(step_min, static_cast<int>(std::lround(60 * hour)));
    limits::require_memory(100 * horizon.hours() * 60 / step_min, "The tariff's prices");
    horizon.periods *= horizon.step_min / step_min;
    horizon.step_min = step_min;
    return horizon;
}

void spell_out_rates(Project& project, Grid& grid, Horizon const& studied) {
    auto const rates = rows_of<Rate>(Rate::fields(), grid.rates);
    Horizon const horizon = between_changes(studied, rates);
    auto buy = Sampler{project, horizon}.values(grid.buy_price),
         sell = Sampler{project, horizon}.values(grid.sell_price);
    for (int t = 0; t < horizon.periods; ++t) {
        Moment const when = horizon.moment(t);
        bool const is_weekend = !horizon.start_date.empty() && horizon.is_weekend(t);
        for (auto const& rate : rates) {
            if (rate.covers(when.month, is_weekend, when.minute_of_day)) {
                buy[t] = rate.buy_price.value_or(buy[t]);
                sell[t] = rate.sell_price.value_or(sell[t]);
            }
        }
    }
    grid.buy_price = add_series(project, horizon, buy);
    grid.sell_price = add_series(project, horizon, sell);
    grid.rates.clear();
}

} // namespace

std::optional<Project> with_plain_prices(Project const& project, Horizon const& horizon) {
    if (std::ranges::all_of(project.grids, [](Grid const& grid) { return grid.rates.empty(); }) &&
        std::ranges::all_of(project.generators, [](Generator const& unit) { return unit.fuel_price == 0; }))
        return std::nullopt;
    Project plain = project;
    for (auto& grid : plain.grids)
        if (!grid.rates.empty())
            spell_out_rates(plain, grid, horizon);
    for (auto& unit : plain.generators) {
        unit.energy_cost += unit.fuel_price * unit.fuel_l_per_kwh;
        unit.no_load_cost += unit.fuel_price * unit.fuel_l_per_h;
        unit.fuel_price = 0;
    }
    return plain;
}

} // namespace islet
