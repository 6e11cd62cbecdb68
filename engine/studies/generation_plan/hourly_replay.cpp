#include "studies/generation_plan/hourly_replay.hpp"

// Each hour in merit order and the exact power flow; one that breaks a limit is dispatched again.
namespace islet {
namespace {

void fill_demand(Portfolio const& portfolio, int period, PlantDispatch const& dispatch, std::span<double> kw,
                 std::span<double> kvar) {
    for (auto const& [load, place, series] : portfolio.demands) {
        kw[place] += load->p_kw * portfolio.record[series][period];
        kvar[place] += load->q_kvar * portfolio.record[series][period];
    }
    for (std::size_t index = 0; index < dispatch.size(); ++index) {
        kw[portfolio.plants[index].place] -= dispatch[index].real();
        kvar[portfolio.plants[index].place] -= dispatch[index].imag();
    }
}

/// A period that pays more for sales than for purchases is dispatched as if it paid the same.
Terms terms_in(Portfolio const& portfolio, GenerationModel const& model, int period) {
    return model.terms(portfolio.buy_price[period],
                       std::min(portfolio.buy_price[period], portfolio.sell_price[period]));
}

class MeritOrder {
public:
    MeritOrder(Portfolio const& portfolio, Point const& choice)
        : portfolio_{portfolio}, choice_{choice}, load_kw_(portfolio.periods()) {
        for (std::size_t index = 0; index < portfolio.plants.size(); ++index)
            if (portfolio.plants[index].units(choice) > 0)
                order_.push_back(index);
        std::ranges::stable_sort(order_, {},
                                 [&](std::size_t index) { return portfolio.plants[index].marginal_cost(); });
        for (auto const& driver : portfolio.drivers)
            if (driver.load_kw != 0)
                add_to(load_kw_, driver.values, driver.load_kw);
    }

    /// Gives `take` each plant's number and output, and returns the load that is left for the grid.
    template <class Take>
    double run(int period, Take const& take) const {
        Grid const& grid = portfolio_.feeder.grid();
        double const buy_price = portfolio_.buy_price[period],
                     sell_price = std::min(buy_price, portfolio_.sell_price[period]);
        double left_kw = load_kw_[period];
        for (std::size_t const index : order_) {
            Plant const& plant = portfolio_.plants[index];
            double wanted_kw = left_kw;
            if (plant.marginal_cost() <= sell_price)
                wanted_kw += grid.export_limit_kw.value_or(infinity);
            else if (plant.marginal_cost() > buy_price)
                wanted_kw -= grid.import_limit_kw.value_or(infinity);
            double const share = plant.series < 0 ? 1 : portfolio_.record[plant.series][period];
            double const kw = std::clamp(wanted_kw, 0.0, plant.units(choice_) * plant.rating_kw * share);
            take(index, kw);
            left_kw -= kw;
        }
        return left_kw;
    }

private:
    Portfolio const& portfolio_;
    Point const& choice_;
    std::vector<double> load_kw_;
    std::vector<std::size_t> order_;
};

class Replay {
public:
    Replay(Portfolio const& portfolio, GenerationModel const& model, Point const& choice,
           RunControl const& control)
        : portfolio_{portfolio}, model_{model}, choice_{choice}, control_{control},
          hours_(portfolio.periods()), merit_order_{portfolio, choice} {}

    std::vector<ReplayedHour> run() {
        std::vector<Trial> trials(hours_.size());
        for (int period = 0; period < std::ssize(trials); ++period) {
            trials[period] = {period, in_merit_order(period)};
            hours_[period].breach = {Breach::Kind::collapse, infinity};
        }
        trials = failed(std::move(trials));
        // Reactive power is free, so where it is enough the merit order stands, and no program need be
        // solved.
        for (double const share : {0.25, 0.5, 1.0}) {
            for (auto& trial : trials)
                add_reactive_power(trial, share);
            trials = failed(std::move(trials));
        }
        if (!trials.empty())
            redispatch(std::move(trials));
        return std::move(hours_);
    }

private:
    struct Trial {
        int period = 0;
        PlantDispatch dispatch;
        std::vector<double> margins;
        /// Its margins came from a quite different dispatch, so it may keep further from a limit than it
        /// must.
        bool is_rough = false;
    };

    PlantDispatch in_merit_order(int period) const {
        PlantDispatch dispatch(portfolio_.plants.size());
        merit_order_.run(period, [&](std::size_t index, double kw) { dispatch[index] = kw; });
        return dispatch;
    }

    void add_reactive_power(Trial& trial, double share) const {
        for (std::size_t index = 0; index < trial.dispatch.size(); ++index) {
            auto const [lowest, highest] =
                reactive_range(portfolio_.plants[index], choice_, trial.dispatch[index].real());
            trial.dispatch[index].imag(
                share * (hours_[trial.period].breach.kind == Breach::Kind::high_voltage ? lowest : highest));
        }
    }

    /// Keeps each trial that does no worse than its period has so far, and returns those that still break a
    /// limit or are rough.
    std::vector<Trial> failed(std::vector<Trial> trials, bool with_margins = false) {
        control_.throw_if_stopped();
        std::vector<Trial> left;
        portfolio_.feeder.network().solve_batch(
            static_cast<int>(trials.size()),
            [&](int index, auto kw, auto kvar) {
                fill_demand(portfolio_, trials[index].period, trials[index].dispatch, kw, kvar);
            },
            [&](int index, IslandFlow const* flow) {
                Trial& trial = trials[index];
                Breach const breach = worst_breach(flow);
                if (breach.excess <= hours_[trial.period].breach.excess)
                    hours_[trial.period] = {trial.dispatch, breach, flow ? flow->supply_kw() : 0};
                if (!breach && !trial.is_rough)
                    return;
                if (flow && with_margins)
                    trial.margins = model_.margins(choice_, sample_at(portfolio_.record, trial.period),
                                                   trial.dispatch, *flow);
                left.push_back(std::move(trial));
            });
        return left;
    }

    void redispatch(std::vector<Trial> all) {
        // In lots, which bounds the memory that margins take.
        constexpr std::ptrdiff_t lot = 256;
        constexpr int most_rounds = 6; // Margins that have not settled by then never do.
        RecourseSolver solver{model_.problem().recourse, terms_in(portfolio_, model_, all.front().period),
                              [&] { return control_.stop.stop_requested(); }};
        for (std::ptrdiff_t first = 0; first < std::ssize(all); first += lot) {
            control_.report(
                {"Replaying every hour", static_cast<double>(first) / static_cast<double>(all.size())});
            auto trials =
                failed({all.begin() + first, all.begin() + std::min(first + lot, std::ssize(all))}, true);
            for (int round = 0; round < most_rounds && !trials.empty(); ++round) {
                std::vector<Trial> hopeful, hopeless;
                for (auto& trial : trials) {
                    Terms terms = terms_in(portfolio_, model_, trial.period);
                    terms.margins = std::move(trial.margins);
                    Response const response =
                        solver.respond(choice_, sample_at(portfolio_.record, trial.period), terms);
                    Trial next{trial.period, model_.dispatch(choice_, response)};
                    next.is_rough = !is_alike(next.dispatch, trial.dispatch);
                    // Margins taken at much the same dispatch would say the same again.
                    (response.excess > 0 && !next.is_rough ? hopeless : hopeful).push_back(std::move(next));
                }
                failed(std::move(hopeless));
                trials = failed(std::move(hopeful), true);
            }
        }
    }

    bool is_alike(PlantDispatch const& a, PlantDispatch const& b) const {
        return std::ranges::equal(a, b, [&](Complex x, Complex y) {
            return std::abs(x - y) <= negligible_share * portfolio_.peak_load_kw;
        });
    }

    Portfolio const& portfolio_;
    GenerationModel const& model_;
    Point const& choice_;
    RunControl const& control_;
    std::vector<ReplayedHour> hours_;
    MeritOrder merit_order_;
};

} // namespace

std::vector<ReplayedHour> replay_hours(Portfolio const& portfolio, GenerationModel const& model,
                                       Point const& choice, RunControl const& control) {
    return Replay{portfolio, model, choice, control}.run();
}

double merit_order_cost(Portfolio const& portfolio, Point const& choice) {
    MeritOrder const order{portfolio, choice};
    double cost = 0;
    for (int t = 0; t < portfolio.periods(); ++t) {
        double const grid_kw = order.run(
            t, [&](std::size_t index, double kw) { cost += portfolio.plants[index].marginal_cost() * kw; });
        cost += grid_kw * (grid_kw > 0 ? portfolio.buy_price[t] : portfolio.sell_price[t]);
    }
    return cost / portfolio.periods();
}

RobustCase case_for_hour(Portfolio const& portfolio, GenerationModel const& model, Point const& choice,
                         int period, ReplayedHour const& hour) {
    RobustCase added{
        {.vertices = {sample_at(portfolio.record, period)}}, terms_in(portfolio, model, period), -1};
    portfolio.feeder.network().solve_batch(
        1, [&](int, auto kw, auto kvar) { fill_demand(portfolio, period, hour.dispatch, kw, kvar); },
        [&](int, IslandFlow const* flow) {
            if (flow)
                added.terms.margins = model.margins(choice, added.set.vertices.front(), hour.dispatch, *flow);
        });
    return added;
}

void add_running_costs(std::map<std::string, double>& costs, double hours, Portfolio const& portfolio,
                       Point const& choice, Point const& outcome, ReplayedHour const& hour,
                       std::pair<double, double> buy_and_sell_price) {
    double fuel = 0, emissions = 0, renewables = 0, curtailment = 0, tariff = 0;
    for (std::size_t index = 0; index < portfolio.plants.size(); ++index) {
        Plant const& plant = portfolio.plants[index];
        double const kw = hour.dispatch[index].real();
        (plant.kind == Technology::generator ? fuel : renewables) += plant.energy_cost * kw;
        emissions += plant.emission_cost * kw;
        curtailment += plant.curtailment_cost * (plant.available_kw(choice, outcome) - kw);
    }
    for (auto const& demand : portfolio.demands)
        tariff -= demand.load->tariff * demand.load->p_kw * outcome[demand.series];
    for (auto const& [heading, amount] :
         {std::pair{"fuel", fuel},
          {"emissions", emissions},
          {"renewables", renewables},
          {"curtailment", curtailment},
          {"tariff", tariff},
          {"grid", buy_and_sell_price.first * std::max(0.0, hour.grid_kw)},
          {"export", buy_and_sell_price.second * std::min(0.0, hour.grid_kw)}})
        costs[heading] += hours * amount;
}

} // namespace islet
