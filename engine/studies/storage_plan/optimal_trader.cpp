#include "studies/storage_plan/optimal_trader.hpp"

#include "optimise/expression.hpp"

#include <array>
#include <numeric>

namespace islet {

struct OptimalTrader::Planned {
    std::vector<Market::Band> bands;
    std::vector<std::vector<double>> p_kw;
    std::vector<double> bought_kw, generated_kw;
};

OptimalTrader::OptimalTrader(Market const& market, FeederRecord const& record, Feeder const& unlimited)
    : market_{market}, record_{record}, headroom_{record, unlimited},
      export_limit_kw_{record.feeder.grid().export_limit_kw.value_or(infinity)},
      has_errors_{market.forecast_kw != market.net_kw}, may_curtail_(market.net_kw.size(), 1),
      trust_(market.net_kw.size(), 1) {
    std::vector<int> paid_to_curtail;
    for (int t = 0; t < std::ssize(trust_); ++t) {
        mending_price_ = std::max(
            {mending_price_, 1e3 * std::abs(market.buy_price[t]), 1e3 * std::abs(market.sell_price[t])});
        if (std::min({market.buy_price[t], market.sell_price[t], market.shortfall_price[t],
                      market.surplus_price[t]}) < -market.curtailment_price[t])
            paid_to_curtail.push_back(t);
    }
    for (auto const& type : unlimited.project().equipment_types)
        mending_price_ = std::max(mending_price_, type.capital_per_kwh.value_or(1));
    unlimited.network().solve_batch(
        static_cast<int>(paid_to_curtail.size()),
        [&](int index, auto kw, auto kvar) {
            record.fill(paid_to_curtail[index], market.renewable_kw[paid_to_curtail[index]], 0, kw, kvar);
        },
        [&](int index, IslandFlow const* flow) {
            may_curtail_[paid_to_curtail[index]] = worst_breach(flow) ? 0 : 1;
        });
    std::erase_if(paid_to_curtail, [&](int t) {
        return may_curtail_[t] == 0 ||
               std::min(market.buy_price[t], market.shortfall_price[t]) >= -market.curtailment_price[t];
    });
    headroom_.allow_curtailing(record, unlimited, paid_to_curtail, market.renewable_kw);
}

void OptimalTrader::restart(bool mends) {
    mends_ = mends;
    std::ranges::fill(trust_, common_trust_ = 1);
}

void OptimalTrader::distrust(int period) {
    trust_[period] = std::max(0.0, 1 - 2 * (1.005 - trust_[period]));
}

void OptimalTrader::distrust_all() {
    common_trust_ = std::max(0.0, 1 - 1.5 * (1.005 - common_trust_));
    for (double& trust : trust_)
        trust = std::min(trust, common_trust_);
}

inline OptimalTrader::Left OptimalTrader::left_in(std::size_t t, double net_kw) const {
    return {net_kw, record_.forced_kw[t], trust_[t], trust_[t],
            mends_ && headroom_.at(0)[t].needed_kw > 0 ? 1 / std::max(0.5, trust_[t]) : 0};
}

// Shares of several buses' rooms that add up to 1 keep every linear limit.
inline void OptimalTrader::take(Left& left, std::size_t t, Room const& room, double p_kw) const {
    left.net_kw -= p_kw;
    if (p_kw < 0) {
        left.charge_share += p_kw / std::max(1e-9F, room.charge_kw);
        left.forced_kw += trust_[t] * room.relief * p_kw;
    } else if (p_kw > 0) {
        left.discharge_share -= p_kw / std::max(1e-9F, room.discharge_kw);
        left.unmended -= left.unmended > 0 ? p_kw / room.needed_kw : 0;
    }
}

inline std::pair<double, double> OptimalTrader::range_kw(Left const& left, Room const& room,
                                                         Market::Band const& band) const {
    auto const share_of = [](double share, double kw) { return share > 0 ? share * kw : 0; };
    // Discharging must not be what pushes an export past its limit.
    return {-std::min(band.charge_kw, share_of(left.charge_share, room.charge_kw)),
            std::min({band.discharge_kw, share_of(left.discharge_share, room.discharge_kw),
                      std::max(0.0, left.net_kw + std::max(0.0, left.forced_kw) + export_limit_kw_)})};
}

/// The least that the limits allow, unless a price pays for more. The prices are those of taking more, and
/// less, than `bought_kw`.
inline double OptimalTrader::curtailed_kw(std::size_t t, Left const& left, double renewable_kw,
                                          double bought_kw, double price_above, double price_below) const {
    double wanted_kw = std::max({0.0, left.forced_kw, -export_limit_kw_ - left.net_kw});
    if (double const own_price = market_.curtailment_price[t];
        price_above + own_price < 0 && may_curtail_[t] != 0)
        wanted_kw = renewable_kw;
    else if (price_below + own_price < 0 && may_curtail_[t] != 0)
        wanted_kw = std::max(wanted_kw, bought_kw - left.net_kw);
    return std::min(wanted_kw, renewable_kw);
}

inline double OptimalTrader::planned_curtailment_kw(std::size_t t, Left const& left) const {
    return curtailed_kw(t, left, market_.renewable_forecast_kw[t], 0, market_.buy_price[t],
                        market_.sell_price[t]);
}

inline double OptimalTrader::planned_generation_kw(std::size_t t, double net_kw) const {
    double total_kw = 0;
    record_.for_each_trading(t, record_.tradable_kw[t], [&](auto const& unit, double kw) {
        total_kw += std::clamp(net_kw - total_kw + (unit.cost < market_.sell_price[t] ? export_limit_kw_ : 0),
                               0.0, kw);
    });
    return total_kw;
}

inline double OptimalTrader::fuel_cost(std::size_t t, double generated_kw) const {
    double cost = 0;
    record_.for_each_trading(t, generated_kw, [&](auto const& unit, double kw) { cost += unit.cost * kw; });
    return cost;
}

void OptimalTrader::add_offers(Arbitrage& path, std::size_t t, Left const& left, Room const& room,
                               Market::Band const& band, double wear_price) const {
    auto const [least_kw, most_kw] = range_kw(left, room, band);
    double const relief = trust_[t] * room.relief,
                 needed_kw = left.unmended > 0 ? left.unmended * room.needed_kw : 0;
    auto const cost_at = [&](double p_kw) {
        Left const after{left.net_kw - p_kw, left.forced_kw + relief * std::min(0.0, p_kw)};
        double const given_up_kw = planned_curtailment_kw(t, after),
                     generated_kw = planned_generation_kw(t, after.net_kw + given_up_kw);
        return market_.day_ahead_cost(t, after.net_kw + given_up_kw - generated_kw) +
               fuel_cost(t, generated_kw) + market_.curtailment_price[t] * given_up_kw -
               (std::isfinite(needed_kw) ? mending_price_ * std::clamp(p_kw, 0.0, needed_kw) : 0);
    };
    // Past this many, the dearest generators' steps are smoothed over.
    constexpr std::size_t most_corners = 24;
    // The powers at which the cost's slope may change, from the most discharge down.
    std::array<double, most_corners>
        corners; // NOLINT(cppcoreguidelines-pro-type-member-init): this loop is the study's time
    std::size_t count = 0;
    corners[count++] = most_kw;
    auto const add = [&, least_kw = least_kw, most_kw = most_kw](double p_kw) {
        if (std::isnan(p_kw) || p_kw <= least_kw || p_kw >= most_kw || count + 1 == most_corners)
            return;
        std::size_t at = count++;
        for (; corners[at - 1] < p_kw; --at)
            corners[at] = corners[at - 1];
        corners[at] = p_kw;
    };
    add(0);
    add(left.net_kw);
    if (needed_kw > 0)
        add(needed_kw);
    if (double const renewable_kw = market_.renewable_forecast_kw[t]; renewable_kw > 0) {
        add(left.net_kw + export_limit_kw_);
        if (market_.buy_price[t] + market_.curtailment_price[t] < 0 ||
            market_.sell_price[t] + market_.curtailment_price[t] < 0)
            add(left.net_kw + renewable_kw);
        if (left.forced_kw > 0) {
            add(left.net_kw + left.forced_kw);
            add(-left.forced_kw / relief);
            add((left.net_kw + left.forced_kw) / (1 - relief));
            add((left.net_kw + left.forced_kw + export_limit_kw_) / (1 - relief));
        }
    }
    if (record_.tradable_kw[t] > 0) {
        double beyond_kw = left.net_kw;
        add(beyond_kw + export_limit_kw_);
        record_.for_each_trading(t, record_.tradable_kw[t], [&](auto const&, double kw) {
            add(beyond_kw -= kw);
            add(beyond_kw + export_limit_kw_);
        });
    }
    corners[count++] = least_kw;

    // At a negative price it would pay to charge and discharge at once. Pooling such offers forbids that.
    struct Piece {
        double kwh, cost;
    };
    std::array<Piece, most_corners> pieces; // NOLINT(cppcoreguidelines-pro-type-member-init)
    std::size_t kept = 0;
    double const step_h = market_.step_h();
    double last_cost = cost_at(most_kw);
    for (std::size_t index = 1; index < count; ++index) {
        double const kwh = band.drawn_kwh(corners[index - 1]) - band.drawn_kwh(corners[index]);
        if (kwh < roundoff)
            continue;
        double const cost = cost_at(corners[index]);
        Piece piece{kwh, step_h * (cost - last_cost) + (corners[index] < 0 ? wear_price : -wear_price) * kwh};
        last_cost = cost;
        for (; kept > 0 && pieces[kept - 1].cost * piece.kwh >= piece.cost * pieces[kept - 1].kwh; --kept)
            piece = {piece.kwh + pieces[kept - 1].kwh, piece.cost + pieces[kept - 1].cost};
        pieces[kept++] = piece;
    }
    path.begin_period(band.drawn_kwh(most_kw));
    for (auto const& piece : std::span{pieces}.first(kept))
        path.offer(piece.kwh, piece.cost / piece.kwh);
    path.end_period();
}

OptimalTrader::Planned OptimalTrader::plan(StorageUnits const& units) const {
    std::size_t const periods = trust_.size();
    Planned planned{market_.bands_of(units), {}, std::vector<double>(periods), std::vector<double>(periods)};
    std::vector<Left> lefts;
    lefts.reserve(periods);
    for (std::size_t t = 0; t < periods; ++t)
        lefts.push_back(left_in(t, market_.forecast_kw[t]));
    for (std::size_t index = 0; index < units.size(); ++index) {
        Market::Band& band = planned.bands[index];
        auto const rooms = headroom_.at(units[index].place);
        // A trace of wear keeps a perfect battery from cycling for nothing.
        double const wear_price = market_.wear_price(units[index]) + roundoff * mending_price_ / 1e3;
        auto const path_from = [&](std::size_t first, std::size_t count) {
            Arbitrage path{band.size_kwh, band.held_kwh, count};
            for (std::size_t step = 0, t = first; step < count; ++step, t = t + 1 == periods ? 0 : t + 1)
                add_offers(path, t, lefts[t], rooms[t], band, wear_price);
            return path.finish(band.held_kwh);
        };
        // The record repeats, so it starts with what its last days would leave for its first. Errors of
        // forecast could keep a battery from ending there, so with those it starts empty.
        if (!has_errors_) {
            std::size_t const lead =
                std::min<std::size_t>(periods, 3 * static_cast<std::size_t>(market_.periods_a_day()));
            std::vector<double> const stored_kwh = path_from(periods - lead, 2 * lead);
            band.held_kwh =
                std::clamp(std::accumulate(stored_kwh.begin(),
                                           stored_kwh.begin() + static_cast<std::ptrdiff_t>(lead), 0.0),
                           0.0, band.size_kwh);
        }
        std::vector<double>& p_kw = planned.p_kw.emplace_back(path_from(0, periods));
        for (std::size_t t = 0; t < periods; ++t) {
            p_kw[t] = std::abs(p_kw[t]) < roundoff
                          ? 0
                          : -p_kw[t] * (p_kw[t] > 0 ? band.kw_per_stored_kwh : band.kw_per_drawn_kwh);
            take(lefts[t], t, rooms[t], p_kw[t]);
        }
    }
    for (std::size_t t = 0; t < periods; ++t) {
        double const net_kw = lefts[t].net_kw + planned_curtailment_kw(t, lefts[t]);
        planned.generated_kw[t] = planned_generation_kw(t, net_kw);
        planned.bought_kw[t] = net_kw - planned.generated_kw[t];
    }
    return planned;
}

Trading OptimalTrader::settle(StorageUnits const& units, Planned const& planned, bool corrects) const {
    std::vector<Market::Band> bands = planned.bands;
    Trading trading{planned.p_kw, planned.bought_kw, std::vector<double>(trust_.size()),
                    planned.generated_kw};
    for (auto const& band : bands)
        trading.start_kwh.push_back(band.held_kwh);
    double day_ahead = 0, imbalance = 0, curtailment = 0, fuel = 0;
    for (std::size_t t = 0; t < trust_.size(); ++t) {
        // Generators keep to their plan, unless that would pass the export limit.
        double const bought_kw = planned.bought_kw[t], covered_kw = bought_kw + planned.generated_kw[t];
        auto const curtailed_on_the_day = [&](Left const& left) {
            return has_errors_ ? curtailed_kw(t, left, market_.renewable_kw[t], covered_kw,
                                              market_.shortfall_price[t], market_.surplus_price[t])
                               : planned_curtailment_kw(t, left);
        };
        Left left = left_in(t, market_.net_kw[t]);
        double short_kw = 0;
        if (corrects) {
            Left as_planned = left;
            for (std::size_t index = 0; index < bands.size(); ++index)
                take(as_planned, t, headroom_.at(units[index].place)[t], planned.p_kw[index][t]);
            short_kw = as_planned.net_kw + curtailed_on_the_day(as_planned) - covered_kw;
        }
        for (std::size_t index = 0; index < bands.size(); ++index) {
            Room const& room = headroom_.at(units[index].place)[t];
            double& p_kw = trading.p_kw[index][t];
            if (has_errors_) {
                auto const [least_kw, most_kw] = range_kw(left, room, bands[index]);
                double const wanted_kw = p_kw + short_kw;
                p_kw = std::min({std::max({wanted_kw, least_kw, bands[index].least_kw()}), most_kw,
                                 bands[index].most_kw()});
                short_kw = wanted_kw - p_kw;
            }
            bands[index].give(p_kw);
            take(left, t, room, p_kw);
        }
        double const given_up_kw = trading.curtailed_kw[t] = curtailed_on_the_day(left);
        double const generated_kw = trading.generated_kw[t] =
            std::clamp(left.net_kw + given_up_kw + export_limit_kw_, 0.0, planned.generated_kw[t]);
        fuel += fuel_cost(t, generated_kw);
        day_ahead += market_.day_ahead_cost(t, bought_kw);
        imbalance +=
            has_errors_ ? market_.imbalance_cost(t, left.net_kw + given_up_kw - generated_kw - bought_kw) : 0;
        curtailment += market_.curtailment_price[t] * given_up_kw;
        trading.unmended +=
            left.unmended > row_tolerance ? left.unmended / static_cast<double>(trust_.size()) : 0;
    }
    trading.costs.day_ahead = market_.period_weight() * day_ahead;
    trading.costs.imbalance = market_.period_weight() * imbalance;
    trading.costs.fuel = market_.period_weight() * fuel;
    trading.costs.curtailment = market_.period_weight() * curtailment;
    for (std::size_t index = 0; index < units.size(); ++index)
        market_.add_ownership(units[index], bands[index], trading);
    return trading;
}

Trading OptimalTrader::trade(StorageUnits const& units) const {
    Planned const planned = plan(units);
    Trading kept = settle(units, planned, false);
    if (!has_errors_ || units.empty())
        return kept;
    // Correcting errors wears a battery and upsets its plan. An owner would do whichever pays over the years.
    Trading corrected = settle(units, planned, true);
    return std::pair{corrected.unmended, corrected.costs.total()} <
                   std::pair{kept.unmended, kept.costs.total()}
               ? std::move(corrected)
               : std::move(kept);
}

} // namespace islet
