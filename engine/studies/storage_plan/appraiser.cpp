#include "studies/storage_plan/appraiser.hpp"

#include "model/parallel.hpp"

#include <numeric>

namespace islet {
namespace {

double curtailed_in(Trading const& trading, std::size_t period) {
    return trading.curtailed_kw.empty() ? 0 : trading.curtailed_kw[period];
}

double generated_in(Trading const& trading, std::size_t period) {
    return trading.generated_kw.empty() ? 0 : trading.generated_kw[period];
}

} // namespace

int RecordedFlows::broken_periods() const {
    return static_cast<int>(std::ranges::count_if(breaches, &Breach::operator bool));
}

int RecordedFlows::worst_period() const {
    return static_cast<int>(std::ranges::max_element(breaches, {}, &Breach::excess) - breaches.begin());
}

Appraiser::Appraiser(Feeder const& feeder, Market& market, StorageSettings const& settings,
                     Horizon const& horizon, RunControl const& control)
    : feeder_{feeder}, market_{market}, record_{feeder, horizon} {
    if (settings.operation == StorageOperation::optimal) {
        Project open = feeder.project();
        open.grids.front().export_limit_kw.reset();
        Feeder const unlimited{open};
        record_.relieve(unlimited, market.buy_price, control);
        for (auto* kw : {&market.net_kw, &market.forecast_kw})
            add_to(*kw, record_.extra_generation_kw(), -1);
        control.throw_if_stopped();
        optimal_.emplace(market, record_, unlimited);
    }
    idle_ = trade({});
    unaided_ = flow_record({}, idle_);
    nothing_ = costs(idle_, unaided_.loss_kw);
    control.throw_if_stopped();
    find_marginal_losses();
}

void Appraiser::find_marginal_losses() {
    std::size_t const size = feeder_.size();
    int const periods = static_cast<int>(market_.net_kw.size());
    marginal_loss_.assign(size, std::vector<double>(periods));
    loss_of_curtailing_.resize(periods);
    Evaluator network = feeder_.own_network(Losses::exact);
    StateWeight const supply{.p = 1};
    for (int t = 0; t < periods; ++t) {
        std::vector<double> kw(size), kvar(size), shares(size);
        record_.fill(t, curtailed_in(idle_, t), generated_in(idle_, t), kw, kvar);
        if (!network.solve(kw, kvar))
            continue;
        record_.add_renewable_shares(t, 1, shares);
        Sensitivity const slopes = network.sensitivity({&supply, 1});
        for (std::size_t place = 0; place < size; ++place) {
            marginal_loss_[place][t] = slopes.per_demand_kw[place] - 1;
            loss_of_curtailing_[t] += shares[place] * marginal_loss_[place][t];
        }
    }
}

void Appraiser::choose_scenarios(int count, MixtureOptions const& options, RunControl const& control) {
    int const length = market_.periods_a_day();
    std::vector<double> error_kw = market_.net_kw, premium = market_.shortfall_price,
                        day_losses(error_kw.size() / length);
    add_to(error_kw, market_.forecast_kw, -1);
    add_to(premium, market_.buy_price, -1);
    for (std::size_t t = 0; t < error_kw.size(); ++t)
        day_losses[t / length] += unaided_.loss_kw[t] * market_.loss_price[t];
    scenarios_ = daily_scenarios({market_.net_kw, error_kw, market_.buy_price, premium}, day_losses, count,
                                 options, control);
    for (auto const& scenario : scenarios_)
        for (int t = scenario.day * length; t < (scenario.day + 1) * length; ++t)
            snapshots_.push_back({t, scenario.weight * static_cast<double>(day_losses.size()) *
                                         market_.period_weight() * market_.loss_price[t]});
}

bool Appraiser::guard_day_of(int period) {
    if (std::ranges::count(snapshots_, period, &Snapshot::period) > 0)
        return false;
    int const first = period - period % market_.periods_a_day();
    for (int t = first; t < first + market_.periods_a_day(); ++t)
        snapshots_.push_back({t, 0});
    return true;
}

void Appraiser::hold_to_limits(bool mends) {
    mends_ = mends;
    snapshots_.resize(scenarios_.size() * market_.periods_a_day());
    if (optimal_)
        optimal_->restart(mends);
    else if (mends)
        guard_day_of(unaided_.worst_period());
}

double Appraiser::excess_in(int period, Breach const& breach) const {
    double const excess = breach.excess - (mends_ ? 0 : unaided_.breaches[period].excess);
    return excess > row_tolerance ? excess : 0;
}

bool Appraiser::passes_limits(RecordedFlows const& flows) const {
    for (int t = 0; t < std::ssize(flows.breaches); ++t)
        if (excess_in(t, flows.breaches[t]) > 0)
            return true;
    return false;
}

bool Appraiser::learn_from(RecordedFlows const& flows, int round) {
    constexpr int rounds_by_period = 3; // By then, single periods are not the trouble.
    if (optimal_ && round >= rounds_by_period)
        optimal_->distrust_all();
    int worst = 0;
    for (int t = 0; t < std::ssize(flows.breaches); ++t) {
        if (optimal_ && excess_in(t, flows.breaches[t]) > 0)
            optimal_->distrust(t);
        worst = excess_in(t, flows.breaches[t]) > excess_in(worst, flows.breaches[worst]) ? t : worst;
    }
    return optimal_ || guard_day_of(worst);
}

Trading Appraiser::trade(StorageUnits const& units) const {
    return optimal_ ? optimal_->trade(units) : market_.trade_by_rule(units);
}

void Appraiser::flow(std::vector<int> const& periods, StorageUnits const& units, Trading const& trading,
                     Visit const& visit) const {
    feeder_.network().solve_batch(
        static_cast<int>(periods.size()),
        [&](int index, std::span<double> kw, std::span<double> kvar) {
            record_.fill(periods[index], curtailed_in(trading, periods[index]),
                         generated_in(trading, periods[index]), kw, kvar);
            for (std::size_t unit = 0; unit < units.size(); ++unit)
                kw[units[unit].place] -= trading.p_kw[unit][periods[index]];
        },
        [&](int index, IslandFlow const* flow) {
            double net_kw = market_.net_kw[periods[index]] + curtailed_in(trading, periods[index]) -
                            generated_in(trading, periods[index]);
            for (auto const& p_kw : trading.p_kw)
                net_kw -= p_kw[periods[index]];
            visit(index, flow ? flow->supply_kw() - net_kw : 0, worst_breach(flow));
        });
}

RecordedFlows Appraiser::flow_record(StorageUnits const& units, Trading const& trading) const {
    std::vector<int> periods(market_.net_kw.size());
    std::iota(periods.begin(), periods.end(), 0);
    RecordedFlows flows;
    flow(periods, units, trading, [&](int, double loss_kw, Breach const& breach) {
        flows.loss_kw.push_back(loss_kw);
        flows.breaches.push_back(breach);
    });
    return flows;
}

StorageCosts Appraiser::costs(Trading const& trading, std::vector<double> const& loss_kw) const {
    StorageCosts all = trading.costs;
    all.losses = market_.period_weight() *
                 std::inner_product(loss_kw.begin(), loss_kw.end(), market_.loss_price.begin(), 0.0);
    return all;
}

inline double Appraiser::marginal_loss_kw(StorageUnits const& units, Trading const& trading,
                                          std::size_t period) const {
    double kw = (curtailed_in(trading, period) - curtailed_in(idle_, period)) * loss_of_curtailing_[period];
    for (std::size_t unit = 0; unit < units.size(); ++unit)
        kw -= trading.p_kw[unit][period] * marginal_loss_[units[unit].place][period];
    if (generated_in(trading, period) != generated_in(idle_, period))
        for (auto const& [sign, of] : {std::pair{-1.0, &trading}, {1.0, &idle_}})
            record_.for_each_trading(period, generated_in(*of, period),
                                     [&, sign = sign](auto const& unit, double unit_kw) {
                                         kw += sign * unit_kw * marginal_loss_[unit.place][period];
                                     });
    return kw;
}

Appraisal Appraiser::appraise(StorageUnits const& units) const {
    Trading const trading = trade(units);
    double lost = 0;
    for (std::size_t t = 0; t < market_.loss_price.size(); ++t)
        lost += marginal_loss_kw(units, trading, t) * market_.loss_price[t];
    Appraisal appraisal{units, idle_.costs.total() - trading.costs.total() - market_.period_weight() * lost,
                        trading.unmended};
    // Where the batteries rest and no limit is passed, nothing differs from building nothing.
    std::vector<Snapshot const*> changed;
    std::vector<int> periods;
    for (auto const& snapshot : snapshots_) {
        if (excess_in(snapshot.period, unaided_.breaches[snapshot.period]) > 0 ||
            std::ranges::any_of(
                trading.p_kw, [&](auto const& p_kw) { return std::abs(p_kw[snapshot.period]) > roundoff; })) {
            changed.push_back(&snapshot);
            periods.push_back(snapshot.period);
        }
    }
    flow(periods, units, trading, [&](int index, double loss_kw, Breach const& breach) {
        auto const& [period, loss_cost] = *changed[index];
        appraisal.saving +=
            loss_cost * (unaided_.loss_kw[period] + marginal_loss_kw(units, trading, period) - loss_kw);
        // Optimal operation is kept inside the limits when the plan is replayed.
        if (!optimal_ || breach.kind == Breach::Kind::collapse)
            appraisal.excess = std::max(appraisal.excess, excess_in(period, breach));
    });
    return appraisal;
}

std::vector<Appraisal> Appraiser::appraise(std::vector<StorageUnits> const& plans) const {
    std::vector<Appraisal> appraisals(plans.size());
    int const count = static_cast<int>(plans.size());
    in_parallel(count, std::min(core_count(), count / 2),
                [&](int index) { appraisals[index] = appraise(plans[index]); });
    return appraisals;
}

} // namespace islet
