#include "studies/storage_plan/market.hpp"

#include "model/sampler.hpp"
#include "results/series.hpp"

#include <numeric>
#include <span>

namespace islet {

std::vector<std::pair<std::string, double>> StorageCosts::by_heading() const {
    return {{"investment", investment},
            {"om", om},
            {"losses", losses},
            {"day_ahead", day_ahead},
            {"imbalance", imbalance},
            {"residual_value", residual_value},
            {"fast_reserve", fast_reserve},
            {"curtailment", curtailment},
            {"fuel", fuel}};
}

Market::Market(Project const& feeder, StorageSettings const& settings, Horizon const& horizon)
    : net_kw(horizon.periods), forecast_kw(horizon.periods), renewable_kw(net_kw),
      renewable_forecast_kw(net_kw), curtailment_price(net_kw), settings_{settings},
      step_h_{horizon.step_h()}, annuity_{settings.annuity()},
      period_weight_{8760 * annuity_ / horizon.periods},
      periods_a_day_{static_cast<int>(minutes_a_day) / horizon.step_min} {
    Sampler const sampler{feeder, horizon};
    auto const sampled = [&](Varying const& quantity) {
        return sampler.values(inputs.emplace_back(quantity));
    };
    for (auto const& load : feeder.loads) {
        add_to(net_kw, sampled(load.profile), load.p_kw);
        add_to(forecast_kw, sampled(load.forecast.value_or(load.profile)), load.p_kw);
    }
    for (auto const& unit : feeder.generators) {
        add_to(net_kw, sampled(unit.p_set_kw), -1);
        add_to(forecast_kw, sampled(unit.p_set_kw), -1);
    }
    for (auto const& unit : feeder.renewables) {
        add_to(renewable_kw, sampler.available_kw(unit));
        add_to(curtailment_price, sampler.available_kw(unit), unit.curtailment_cost - unit.energy_cost);
        add_to(renewable_forecast_kw, sampler.forecast_kw(unit));
        inputs.insert(inputs.end(), {unit.wind_speed.value_or(unit.profile),
                                     unit.forecast.value_or(unit.wind_forecast.value_or(Varying{}))});
    }
    add_to(net_kw, renewable_kw, -1);
    add_to(forecast_kw, renewable_forecast_kw, -1);
    for (std::size_t t = 0; t < renewable_kw.size(); ++t)
        curtailment_price[t] /= std::max(roundoff, renewable_kw[t]);
    Grid const& grid = feeder.grids.front();
    buy_price = sampled(grid.buy_price);
    sell_price = sampled(grid.sell_price);
    shortfall_price = sampled(grid.imbalance_buy_price.value_or(grid.buy_price));
    surplus_price = sampled(grid.imbalance_sell_price.value_or(grid.sell_price));
    loss_price = settings.loss_price ? sampled({*settings.loss_price}) : buy_price;
    add_shifts();
}

void Market::add_shifts() {
    shift_kw_.resize(buy_price.size());
    for (std::size_t first = 0; first < buy_price.size(); first += periods_a_day_) {
        auto const prices = std::span{buy_price}.subspan(first, periods_a_day_);
        double const mean = std::accumulate(prices.begin(), prices.end(), 0.0) / periods_a_day_;
        // Written so that the bounds keep their order on a day whose mean is negative.
        double const low = mean - (1 - settings_.cheap_below) * std::abs(mean),
                     high = mean + (settings_.dear_above - 1) * std::abs(mean);
        double cheap = 0, dear = 0;
        for (double const price : prices) {
            cheap += std::max(0.0, low - price);
            dear += std::max(0.0, price - high);
        }
        if (std::min(cheap, dear) <= fine_roundoff * std::abs(mean))
            continue;
        for (std::size_t t = 0; t < prices.size(); ++t)
            shift_kw_[first + t] =
                (std::max(0.0, low - prices[t]) / cheap - std::max(0.0, prices[t] - high) / dear) / step_h_;
    }
}

std::vector<Market::Band> Market::bands_of(StorageUnits const& units) const {
    std::vector<Band> bands;
    bands.reserve(units.size());
    for (auto const& [type, place, capacity_kwh, depth, wear_share] : units) {
        bool const keeps_power =
            settings_.operation == StorageOperation::rule || depth < type->depth_of_discharge;
        Storage const store{capacity_kwh, type->charge_rate * capacity_kwh / type->charge_efficiency,
                            type->discharge_rate * capacity_kwh * type->discharge_efficiency *
                                (keeps_power ? 1 - settings_.reserve_power_share : 1),
                            type->charge_efficiency, type->discharge_efficiency};
        bands.push_back({{store, step_h_}, depth * capacity_kwh});
    }
    double later_kwh = 0;
    for (std::size_t index = bands.size(); index-- > 0;) {
        later_kwh += bands[index].size_kwh;
        bands[index].share = later_kwh > 0 ? bands[index].size_kwh / later_kwh : 0;
    }
    return bands;
}

inline double Market::shifted_kw(std::vector<Band> const& bands, std::size_t period) const {
    double kw = forecast_kw[period];
    for (auto const& band : bands)
        kw += std::min(std::max(shift_kw_[period] * band.size_kwh, -band.discharge_kw), band.charge_kw);
    return kw;
}

Trading Market::trade_by_rule(StorageUnits const& units) const {
    std::vector<Band> bands = bands_of(units);
    Trading trading{std::vector(units.size(), std::vector<double>(net_kw.size())),
                    std::vector<double>(net_kw.size())};
    trading.start_kwh.resize(units.size());
    double day_ahead = 0, imbalance = 0;
    for (std::size_t t = 0; t < net_kw.size(); ++t) {
        double const bought_kw = trading.day_ahead_kw[t] = shifted_kw(bands, t);
        double short_kw = net_kw[t] - bought_kw;
        // Each takes its share, and then whoever still can takes what is left.
        for (int pass = 0; pass < (bands.size() > 1 ? 2 : 1); ++pass) {
            for (std::size_t index = 0; index < bands.size(); ++index) {
                Band const& band = bands[index];
                double& p_kw = trading.p_kw[index][t];
                double const next_kw =
                    std::min(std::max(p_kw + (pass == 0 ? band.share : 1) * short_kw, band.least_kw()),
                             band.most_kw());
                short_kw -= next_kw - p_kw;
                p_kw = next_kw;
            }
        }
        for (std::size_t index = 0; index < bands.size(); ++index)
            bands[index].give(trading.p_kw[index][t]);
        day_ahead += day_ahead_cost(t, bought_kw);
        imbalance += imbalance_cost(t, short_kw);
    }
    trading.costs.day_ahead = period_weight_ * day_ahead;
    trading.costs.imbalance = period_weight_ * imbalance;
    for (std::size_t index = 0; index < units.size(); ++index)
        add_ownership(units[index], bands[index], trading);
    return trading;
}

double Market::wear_price(StorageUnit const& unit) const {
    EquipmentType const& type = *unit.type;
    return type.cycle_life ? unit.wear_share * type.capital_per_kwh.value_or(0) / (2 * *type.cycle_life) : 0;
}

void Market::add_ownership(StorageUnit const& unit, Band const& band, Trading& trading) const {
    EquipmentType const& type = *unit.type;
    double const years_recorded = static_cast<double>(net_kw.size()) * step_h_ / 8760;
    double const called =
        settings_.reserve_price > 0 ? settings_.reserve_calls * (type.depth_of_discharge - unit.depth) : 0;
    double const cycles = trading.cycles_a_year.emplace_back(
        unit.capacity_kwh > 0 ? called + band.throughput_kwh / (2 * unit.capacity_kwh * years_recorded) : 0);
    double const lives_a_year =
        std::max(type.cycle_life ? cycles / *type.cycle_life : 0, type.life_years ? 1 / *type.life_years : 0);
    Finance const finance = settings_.finance();
    CashFlow flow{finance};
    flow.buy(type.capital_per_kwh.value_or(0) * unit.capacity_kwh, {1 / lives_a_year});
    trading.replacements.push_back(purchases_within(finance, 1 / lives_a_year) - 1);
    StorageCosts& costs = trading.costs;
    for (auto const& payment : flow.payments())
        (payment.heading == "salvage" ? costs.residual_value : costs.investment) +=
            flow.present_value(payment);
    costs.om += type.om_per_kwh_year * unit.capacity_kwh * annuity_;
    costs.fast_reserve -=
        settings_.reserve_price * (type.depth_of_discharge - unit.depth) * unit.capacity_kwh * 365 * annuity_;
}

} // namespace islet
