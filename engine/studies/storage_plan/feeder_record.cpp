#include "studies/storage_plan/feeder_record.hpp"

#include "devices/generator/step.hpp"
#include "model/sampler.hpp"

namespace islet {

FeederRecord::FeederRecord(Feeder const& planned, Horizon const& horizon)
    : feeder{planned}, forced_kw(horizon.periods), tradable_kw(forced_kw), horizon_{horizon},
      demand_kw_(static_cast<std::size_t>(horizon.periods) * feeder.size()), demand_kvar_(demand_kw_.size()),
      renewable_kw_(forced_kw), held_back_kw_(forced_kw), kw_share_(forced_kw), kvar_share_(forced_kw) {
    Project const& project = feeder.project();
    Sampler const sampler{project, horizon};
    auto const add = [&](std::vector<double>& demand, Equipment const& element,
                         std::vector<double> const& values, double factor) {
        int const place = feeder.place_of(element.bus);
        for (std::size_t t = 0; t < values.size(); ++t)
            demand[t * feeder.size() + place] += factor * values[t];
    };
    for (auto const& load : project.loads) {
        add(demand_kw_, load, sampler.values(load.profile), load.p_kw);
        add(demand_kvar_, load, sampler.values(load.profile), load.q_kvar);
    }
    auto const spare = [&](Generator const& unit, Varying const& set_point, double most) {
        Source source{feeder.place_of(unit.bus), sampler.values(set_point)};
        for (double& value : source.values)
            value = std::max(0.0, most - value);
        return source;
    };
    for (auto const& unit : project.generators) {
        add(demand_kw_, unit, sampler.values(unit.p_set_kw), -1);
        add(demand_kvar_, unit, sampler.values(unit.q_set_kvar), -1);
        spare_kw_.push_back(spare(unit, unit.p_set_kw, unit.p_max_kw));
        spare_kw_.back().cost = full_output_cost(project.info, unit);
        merit_order_.push_back(merit_order_.size());
        spare_kvar_.push_back(spare(unit, unit.q_set_kvar, highest_kvar(unit)));
    }
    std::ranges::stable_sort(merit_order_, {}, [&](std::size_t unit) { return spare_kw_[unit].cost; });
    for (auto const& unit : project.renewables) {
        renewables_.push_back({feeder.place_of(unit.bus), sampler.available_kw(unit)});
        add(demand_kw_, unit, renewables_.back().values, -1);
        add_to(renewable_kw_, renewables_.back().values);
    }
}

void FeederRecord::add_renewable_shares(int period, double factor, std::span<double> by_place) const {
    if (factor != 0 && renewable_kw_[period] > 0)
        for (auto const& unit : renewables_)
            by_place[unit.place] += factor * unit.values[period] / renewable_kw_[period];
}

void FeederRecord::fill(int period, double curtailed_kw, double traded_kw, std::span<double> kw,
                        std::span<double> kvar) const {
    std::size_t const first = period * kw.size();
    for (std::size_t place = 0; place < kw.size(); ++place) {
        kw[place] += demand_kw_[first + place];
        kvar[place] += demand_kvar_[first + place];
    }
    add_renewable_shares(period, curtailed_kw, kw);
    for_each_trading(period, traded_kw,
                     [&](Source const& unit, double unit_kw) { kw[unit.place] -= unit_kw; });
    for (std::size_t unit = 0; unit < spare_kw_.size(); ++unit) {
        kw[spare_kw_[unit].place] -= kw_share_[period] * spare_kw_[unit].values[period];
        kvar[spare_kvar_[unit].place] -= kvar_share_[period] * spare_kvar_[unit].values[period];
    }
}

// By bisection, in all periods at once.
void FeederRecord::seek_least(Feeder const& unlimited, std::vector<double>& amounts,
                              std::vector<double> const& most, bool keeps_partial,
                              std::function<bool(Breach const&, IslandFlow const*)> const& is_for_it) {
    constexpr int halvings = 14; // To within a ten-thousandth of the range.
    auto const still_broken = [&](std::vector<int> const& periods) {
        std::vector<int> broken;
        unlimited.network().solve_batch(
            static_cast<int>(periods.size()),
            [&](int index, auto kw, auto kvar) {
                int const t = periods[index];
                fill(t, forced_kw[t], tradable_kw[t] - held_back_kw_[t], kw, kvar);
            },
            [&](int index, IslandFlow const* flow) {
                if (Breach const breach = worst_breach(flow); breach && is_for_it(breach, flow))
                    broken.push_back(periods[index]);
            });
        return broken;
    };
    std::vector<int> periods;
    for (int t = 0; t < horizon_.periods; ++t)
        if (most[t] > 0)
            periods.push_back(t);
    periods = still_broken(periods);
    for (int const t : periods)
        amounts[t] = most[t];
    std::vector<int> const hopeless = still_broken(periods);
    for (int const t : hopeless)
        amounts[t] = keeps_partial ? most[t] : 0;
    std::erase_if(periods, [&](int t) { return std::ranges::binary_search(hopeless, t); });
    for (int halving = 1; halving <= halvings; ++halving) {
        for (int const t : periods)
            amounts[t] -= std::ldexp(most[t], -halving);
        for (int const t : still_broken(periods))
            amounts[t] += std::ldexp(most[t], -halving);
    }
    // One step more keeps clear of the tolerance within which a limit counts as kept.
    for (int const t : periods)
        amounts[t] = std::min(most[t], amounts[t] + std::ldexp(most[t], -halvings));
}

void FeederRecord::relieve(Feeder const& unlimited, std::vector<double> const& buy_price,
                           RunControl const& control) {
    using enum Breach::Kind;
    auto const is_surplus = [](Breach const& breach, IslandFlow const* flow) {
        return breach.kind == high_voltage ||
               (breach.kind == overload && flow->arriving_kva(breach.place).real() < 0);
    };
    seek_least(unlimited, forced_kw, renewable_kw_, false, is_surplus);
    if (spare_kw_.empty())
        return;
    control.throw_if_stopped();
    std::vector<double> const all(forced_kw.size(), 1);
    seek_least(unlimited, kvar_share_, all, true,
               [](Breach const& breach, IslandFlow const*) { return breach.kind == low_voltage; });
    seek_least(unlimited, kw_share_, all, true,
               [&](Breach const& breach, IslandFlow const* flow) { return !is_surplus(breach, flow); });
    for (std::size_t t = 0; t < tradable_kw.size(); ++t)
        if (forced_kw[t] == 0)
            for_each_trading(t, HUGE_VAL, [&](Source const& unit, double kw) {
                tradable_kw[t] += unit.cost < buy_price[t] ? kw : 0;
            });
    seek_least(unlimited, held_back_kw_, tradable_kw, true, is_surplus);
    add_to(tradable_kw, held_back_kw_, -1);
}

std::vector<double> FeederRecord::set_points(Varying const& quantity) const {
    return Sampler{feeder.project(), horizon_}.values(quantity);
}

std::vector<double> FeederRecord::p_kw_of(Generator const& unit, std::vector<double> const& traded_kw) const {
    std::vector<double> values = set_points(unit.p_set_kw);
    for (std::size_t t = 0; t < values.size(); ++t)
        values[t] += kw_share_[t] * std::max(0.0, unit.p_max_kw - values[t]);
    Source const& own = spare_kw_[&unit - feeder.project().generators.data()];
    for (std::size_t t = 0; t < traded_kw.size(); ++t)
        for_each_trading(t, traded_kw[t],
                         [&](Source const& source, double kw) { values[t] += &source == &own ? kw : 0; });
    return values;
}

std::vector<double> FeederRecord::q_kvar_of(Generator const& unit) const {
    std::vector<double> values = set_points(unit.q_set_kvar);
    for (std::size_t t = 0; t < values.size(); ++t)
        values[t] += kvar_share_[t] * std::max(0.0, highest_kvar(unit) - values[t]);
    return values;
}

std::vector<double> FeederRecord::extra_generation_kw() const {
    std::vector<double> total_kw(kw_share_.size());
    for (auto const& source : spare_kw_)
        for (std::size_t t = 0; t < total_kw.size(); ++t)
            total_kw[t] += kw_share_[t] * source.values[t];
    return total_kw;
}

int FeederRecord::supported_periods() const {
    int count = 0;
    for (std::size_t t = 0; t < kw_share_.size(); ++t)
        count += kw_share_[t] > 0 || kvar_share_[t] > 0 ? 1 : 0;
    return count;
}

} // namespace islet
