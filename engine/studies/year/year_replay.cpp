#include "studies/year/year_replay.hpp"

#include "audit/design_audit.hpp"
#include "formulation/devices.hpp"
#include "model/parallel.hpp"
#include "studies/common/grid_forming.hpp"

#include <atomic>
#include <numeric>

namespace islet {
namespace {

/// The cost of a window's search grows faster than its length, and shorter ones gain nothing.
constexpr double window_h = 96;
/// Against the dearest kWh: what a window pays for using more of a requirement than it was allotted.
constexpr double overuse_price = 50;
/// Among plans of equal cost, a battery stays as full as it can. Per kWh, against 1 for its throughput.
constexpr double fullness_weight = 0.05;

/// How a generator left the window before.
struct History {
    bool on = false;
    double p_kw = 0;
    double hours_in_state = infinity;
};
using Histories = std::map<std::string, History>;

struct Window {
    Stretch stretch;
    Messages failure;
    Histories at_end;
};

double sum_over(std::vector<double> const& values, Stretch stretch) {
    return std::accumulate(values.begin() + stretch.first, values.begin() + stretch.end(), 0.0);
}

class YearReplay {
public:
    YearReplay(YearTerms const& terms, Sizing const& sizing, ReplayOptions options, RunControl const& control)
        : terms_{terms}, sizing_{sizing}, options_{options}, control_{control}, quiet_{control.quiet()},
          study_{terms.spec.study}, project_{with_sizes(terms.levelled, sizing.sizes)},
          pooled_{project_, study_.network}, dearest_{dearest_energy(project_, terms.spec.study)} {
        for (auto const& load : project_.loads)
            for (char const* quantity : {"p_kw", "q_kvar", "demand_kw"})
                series_.set({"loads", load.id, quantity}, {});
        for (auto const& netting : terms.nettings)
            dearest_ = std::max(dearest_, netting.buy_price);
        for (Stretch const stretch : terms.stretches(window_h))
            windows_.push_back({stretch});
        for (auto const& [grid, p_kw] : sizing.grid_kw) {
            for (int t = 0; t < terms.horizon.periods; ++t) {
                double& peak_kw = peaks_kw_[{grid, terms.horizon.moment(t).month}];
                peak_kw = std::max(peak_kw, p_kw[t]);
            }
        }
    }

    /// Makes it a quick trial, whose windows have their middles where the others meet.
    YearReplay& straddle() {
        std::vector<Window> shifted;
        int first = 0;
        for (auto const& window : windows_) {
            int const middle = window.stretch.first + window.stretch.count / 2;
            if (middle > first)
                shifted.push_back({{first, middle - first}});
            first = middle;
        }
        shifted.push_back({{first, terms_.horizon.periods - first}});
        windows_ = std::move(shifted);
        is_trial_ = true;
        if (study_.network == NetworkModel::ac)
            study_.network = NetworkModel::linear;
        return *this;
    }

    Replayed run(SolverPool& solvers) {
        Replayed replayed{{.currency = project_.info.currency, .horizon = terms_.horizon}};
        if (auto const outage = terms_.spec.outage) {
            replayed.outage = carry_through(*outage);
            if (!replayed.outage->has_plan()) {
                replayed.year.messages = replayed.outage->messages;
                return replayed;
            }
        }
        // Windows depend on each other only through generators and ramps, so chains of them run side by side.
        int const chains = is_chained() ? 6 : 12;
        workers_ = std::min(chains, core_count());
        solvers.run(chains, [&](int chain) {
            Histories histories;
            for (auto index = windows_.size() * chain / chains;
                 index < windows_.size() * (chain + 1) / chains && !has_failed_; ++index) {
                operate_window(index, histories);
                if (double const share = static_cast<double>(++done_) / static_cast<double>(windows_.size());
                    share < 1) {
                    std::scoped_lock const lock{mutex_};
                    control_.report({.stage = "Replaying the year", .share_done = share});
                }
            }
        });
        for (int chain = 1; chain < chains && is_chained() && !is_trial_; ++chain)
            join_chain(windows_.size() * chain / chains);
        for (auto const& window : windows_)
            if (replayed.year.messages.empty())
                replayed.year.messages = window.failure;
        if (!has_failed_)
            finish(replayed.year);
        replayed.was_hurried = was_hurried_;
        return replayed;
    }

private:
    bool is_chained() const {
        double const step_h = terms_.horizon.step_h();
        return std::ranges::any_of(project_.generators,
                                   [&](Generator const& unit) {
                                       return std::max(unit.min_up_h, unit.min_down_h) > step_h ||
                                              unit.ramp_kw_per_min.value_or(infinity) * 60 * step_h <
                                                  unit.p_max_kw;
                                   }) ||
               std::ranges::any_of(project_.batteries,
                                   [](Battery const& unit) { return unit.ramp_kw_per_min.has_value(); });
    }

    /// Whether the next window is bound alike by either.
    bool binds_alike(Histories const& a, Histories const& b) const {
        auto const ramps_alike = [&](auto const& unit) {
            return !unit.ramp_kw_per_min || std::abs(a.at(unit.id).p_kw - b.at(unit.id).p_kw) < row_tolerance;
        };
        return std::ranges::all_of(project_.batteries, ramps_alike) &&
               std::ranges::all_of(project_.generators, [&](Generator const& unit) {
                   History const &one = a.at(unit.id), &other = b.at(unit.id);
                   double const least_h = one.on ? unit.min_up_h : unit.min_down_h;
                   return one.on == other.on && ramps_alike(unit) &&
                          std::min(one.hours_in_state, least_h) == std::min(other.hours_in_state, least_h);
               });
    }

    /// A chain began with no history. Its windows are run again from the true one, until one ends as it did.
    void join_chain(std::size_t first) {
        for (std::size_t index = first; index > 0 && index < windows_.size() && !has_failed_; ++index) {
            Histories histories = windows_[index - 1].at_end;
            Histories const guessed = windows_[index].at_end;
            --done_;
            operate_window(index, histories);
            ++done_;
            if (!has_failed_ && binds_alike(histories, guessed))
                return;
        }
    }

    void set_charges(Project& project, int first, int end) const {
        for (auto& battery : project.batteries) {
            auto const soc_at = [&](int t) {
                double const share = battery.capacity_kwh > 0
                                         ? sizing_.stored_kwh.at(battery.id)[t] / battery.capacity_kwh
                                         : 0;
                return std::clamp(battery.soc_min + share, battery.soc_min, battery.soc_max);
            };
            battery.soc_initial = soc_at(first);
            battery.soc_final = soc_at(end);
        }
    }

    SearchOptions window_options() const {
        constexpr double longest_s = 30; // One hard window must not take the year's time.
        SearchOptions options = search_options(study_);
        options.gap /= 4;
        options.time_limit_s = longest_s;
        options.dives = true;
        options.first_plan_suffices = true;
        return options;
    }

    Result carry_through(Stretch outage) const {
        Project project = islanded(project_);
        set_charges(project, outage.first, outage.first);
        // A unit that burns fuel at no load must be able to stop, even if that fuel has no price.
        for (auto& unit : project.generators)
            if (unit.fuel_l_per_h > 0 && unit.no_load_cost == 0)
                unit.no_load_cost = negligible_share * dearest_;
        Study study = study_of(study_, outage);
        grid_forming_field().set(study, true);
        OperatingProblem const problem{{project, study, quiet_},
                                       normal_topologies(project, study),
                                       [&study](Operation& operation) {
                                           operation.binds_final_soc = false;
                                           operation.limits_fuel = true;
                                           formulate_devices(operation);
                                           keep_islands_formed(operation, study);
                                       },
                                       window_options()};
        Result result{.horizon = Horizon::of(project.info, study)};
        if (voltage_sources(project, Circuit{project}).empty()) {
            result.messages = {
                {Severity::error,
                 "In the outage no unit can form the grid. Allow a grid-forming generator or battery."}};
            return result;
        }
        operate(problem, result);
        if (!result.has_plan() && control_.is_spent())
            throw Stopped{};
        if (result.has_plan())
            require_no_faults(audit_outage(project, study, result));
        else
            result.messages = options_.explains_failure ? diagnose(problem) : Messages{};
        for (auto& message : result.messages)
            message = {message.severity, "In the outage: " + message.text, message.element};
        return result;
    }

    static void continue_from(Operation& operation, Generator const& unit, History const& before) {
        Scope const scope = operation.scope(unit);
        auto const &on = operation.output(unit, "on"), &p_kw = operation.output(unit, "p_kw");
        double const owed_h = (before.on ? unit.min_up_h : unit.min_down_h) - before.hours_in_state;
        for (int t = 0;
             t < operation.periods && t * operation.step_h < owed_h - roundoff && !on[t].is_constant(); ++t)
            scope.require("owed_state", t, on[t] == (before.on ? 1 : 0));
        if (!unit.ramp_kw_per_min)
            return;
        double const ramp_kw = *unit.ramp_kw_per_min * 60 * operation.step_h,
                     step_kw = std::max(ramp_kw, unit.p_min_kw);
        Expr const most_kw = before.on ? step_kw + (ramp_kw - step_kw) * on[0] : Expr{step_kw};
        scope.require("ramp_up", 0, p_kw[0] - before.p_kw <= most_kw);
        scope.require("ramp_down", 0, before.p_kw - p_kw[0] <= most_kw);
    }

    void tie_to_year(Operation& operation, LoadPools const& pools, Stretch stretch) const {
        std::array const months{terms_.horizon.moment(stretch.first).month,
                                terms_.horizon.moment(stretch.end() - 1).month};
        for (auto const& grid : operation.project.grids)
            for (std::size_t month = 0;
                 grid.demand_charge > 0 && month < operation.peaks_kw.at(grid.id).size(); ++month)
                discount_peak(operation, grid, peaks_kw_.at({grid.id, months.at(month)}), month);
        for (auto const& netting : terms_.nettings)
            if (!periods_in(netting, stretch).empty())
                terms_.pay_for_net(operation, stretch, netting, allotted_kwh(netting, stretch));
        for (auto const& [budget, planned_kwh] : sizing_.uses_kwh) {
            double const spare_kwh =
                std::max(0.0, -sum_of(planned_kwh)) * stretch.count / terms_.horizon.periods;
            Var const over_kwh = operation.scope({}).variable("overuse_kwh", 0, {});
            Expr used_kwh;
            for (auto const& kwh : terms_.use_of(operation, pools, budget))
                used_kwh += kwh;
            operation.scope({}).require("requirement", 0,
                                        used_kwh <= sum_over(planned_kwh, stretch) +
                                                        (sizing_.spends_spare ? spare_kwh : 0) + over_kwh);
            operation.pay(Operation::steering, 0, overuse_price * dearest_ * over_kwh);
        }
        for (auto const& battery : operation.project.batteries) {
            // A lossless battery could charge while it discharges, and the search would then fix its
            // direction.
            bool const is_lossless = battery.charge_efficiency * battery.discharge_efficiency == 1;
            for (auto const& state : operation.stores.at(battery.id)) {
                Expr const emptiness = -fullness_weight * operation.step_h * state.energy_kwh;
                operation.model.tie_break += emptiness;
                if (is_lossless)
                    operation.pay(Operation::steering, 0,
                                  convergence * dearest_ *
                                      (emptiness + state.charge_kw + state.discharge_kw));
            }
        }
    }

    double allotted_kwh(Netting const& netting, Stretch stretch) const {
        auto const planned_kwh = [&](std::span<int const> periods) {
            return sum_of(periods, [&](int const t) {
                return sizing_.grid_kw.at(netting.grid)[t] * terms_.horizon.step_h();
            });
        };
        // The whole's net is taken off in proportion, so that the price changes where the true one does.
        auto const own = periods_in(netting, stretch);
        return planned_kwh(own) - planned_kwh(netting.periods) * static_cast<double>(own.size()) /
                                      static_cast<double>(netting.periods.size());
    }

    /// A window first has twice its share of the time that is left, and all of its own limit only if that
    /// gives no plan.
    SearchResult search_in_time(OperatingProblem const& problem, std::optional<Formulated>& formulated) {
        SearchOptions options = problem.options;
        double const share_s = 2 * control_.deadline.remaining_s() * workers_ /
                               static_cast<double>(std::ssize(windows_) - done_);
        options.time_limit_s = std::clamp(share_s, 0.0, options.time_limit_s);
        SearchResult found = formulated.emplace(problem, Purpose::plan).search(options);
        control_.throw_if_stopped();
        if (!found.plan && found.ending == Ending::out_of_time && share_s < problem.options.time_limit_s)
            found = formulated.emplace(problem, Purpose::plan).search(problem.options);
        if (!found.plan && control_.is_spent())
            throw Stopped{};
        if (found.ending == Ending::out_of_time)
            was_hurried_ = true;
        return found;
    }

    void operate_window(std::size_t index, Histories& histories) {
        Window& window = windows_[index];
        Project project = pooled_.rest;
        set_charges(project, window.stretch.first, window.stretch.end());
        for (auto& unit : project.generators) {
            if (auto const before = histories.find(unit.id); before != histories.end())
                unit.initially_on = before->second.on;
            if (window.stretch.first > 0)
                unit.p_initial_kw.reset();
        }
        Study const study = study_of(study_, window.stretch);
        TopologySchedule const topologies = normal_topologies(project, study);
        std::optional<LoadPools> pools;
        auto const formulate_window = [&](Operation& operation) {
            pools.emplace(operation, *topologies.front(), pooled_.loads);
            for (auto const& [id, kwh] : sizing_.backlog_kwh)
                operation.backlogs_kwh[id] = {kwh[window.stretch.first], kwh[window.stretch.end()]};
            formulate_devices(operation);
            keep_islands_formed(operation, study_);
            tie_to_year(operation, *pools, window.stretch);
            for (auto const& unit : project.generators)
                if (auto const before = histories.find(unit.id); before != histories.end())
                    continue_from(operation, unit, before->second);
            for (auto const& unit : project.batteries)
                if (auto const before = histories.find(unit.id);
                    before != histories.end() && unit.ramp_kw_per_min) {
                    double const ramp_kw = *unit.ramp_kw_per_min * terms_.horizon.step_min;
                    operation.scope(unit).require(
                        "ramp", 0,
                        between(-ramp_kw, operation.output(unit, "p_kw")[0] - before->second.p_kw, ramp_kw));
                }
        };
        OperatingProblem const problem{
            {project, study, quiet_}, topologies, formulate_window, window_options()};
        std::optional<Formulated> formulated;
        SearchResult const found = search_in_time(problem, formulated);
        if (!found.plan) {
            has_failed_ = true;
            window.failure = options_.explains_failure ? diagnose(problem) : Messages{};
            for (auto& message : window.failure)
                message.period += message.period >= 0 ? window.stretch.first : 0;
            return;
        }
        SeriesSet series;
        pools->store(found.plan->values, series);
        store_outputs(formulated->operation, found.plan->values, series);
        std::optional<NetworkSolution> flows;
        if (formulated->network && options_.keeps_flows)
            flows = formulated->network->solve(found.plan->values, series);
        stitch(window.stretch, series, flows);
        remember(project, series, histories);
        window.at_end = histories;
    }

    void remember(Project const& project, SeriesSet const& series, Histories& histories) const {
        for (auto const& unit : project.generators) {
            History& history = histories.try_emplace(unit.id, History{unit.initially_on}).first->second;
            for (double const on : series.at(unit, "on")) {
                history.hours_in_state =
                    (history.on == (on == 1) ? history.hours_in_state : 0) + terms_.horizon.step_h();
                history.on = on == 1;
            }
            history.p_kw = series.at(unit, "p_kw").back();
        }
        for (auto const& unit : project.batteries)
            histories[unit.id].p_kw = series.at(unit, "p_kw").back();
    }

    /// Into the year's own series, so that no window is kept.
    void stitch(Stretch stretch, SeriesSet const& part, std::optional<NetworkSolution> const& flows) {
        std::scoped_lock const lock{mutex_};
        for (auto const& series : part.all()) {
            if (!series_.find(series.key))
                series_.set(series.key, {}, series.kind);
            auto& whole = series_.at(series.key);
            whole.resize(terms_.horizon.periods);
            std::ranges::copy(series.values, whole.begin() + stretch.first);
        }
        if (flows && !flows_)
            flows_.emplace(Circuit{project_}, terms_.horizon.periods);
        if (flows)
            flows_->place(*flows, stretch.first);
    }

    void finish(Result& year) {
        year.series = std::move(series_);
        TopologySchedule const topologies = normal_topologies(project_, study_);
        if (options_.keeps_flows)
            store_flows({project_, study_, quiet_}, Circuit{project_}, topologies, std::move(flows_), year);
        warn_of_unformed_islands(project_, *topologies.front(), year);
    }

    YearTerms const& terms_;
    Sizing const& sizing_;
    ReplayOptions options_;
    RunControl const& control_;
    RunControl const quiet_;
    Study study_;
    Project project_;
    PooledProject pooled_;
    double dearest_;
    /// By grid and month.
    std::map<std::pair<std::string, int>, double> peaks_kw_;
    std::vector<Window> windows_;
    std::atomic<bool> has_failed_{false}, was_hurried_{false};
    std::atomic<int> done_{0};
    int workers_ = 1;
    bool is_trial_ = false;
    /// For the reports, and for the year so far.
    std::mutex mutex_;
    SeriesSet series_;
    std::optional<NetworkSolution> flows_;
};

/// Many handovers cost the same to within the sizing's gap, but an outage feels the difference. So each is
/// read from the middle of a window that runs from the initial charge back to it. Nothing if that fails.
std::optional<Sizing> with_steady_handovers(YearTerms const& terms, Sizing sizing, SolverPool& solvers,
                                            RunControl const& control) {
    for (auto& [id, stored_kwh] : sizing.stored_kwh)
        std::ranges::fill(stored_kwh, double{stored_kwh.front()});
    Result const trial =
        YearReplay{terms, sizing, {.keeps_flows = false}, control}.straddle().run(solvers).year;
    if (!trial.has_plan())
        return std::nullopt;
    for (auto const& battery : terms.levelled.batteries)
        std::ranges::transform(trial.series.at(battery, "soc"), sizing.stored_kwh.at(battery.id).begin() + 1,
                               [&](double soc) { return (soc - battery.soc_min) * battery.capacity_kwh; });
    return sizing;
}

} // namespace

Replayed replay_year(YearTerms const& terms, Sizing const& sizing, ReplayOptions options, SolverPool& solvers,
                     RunControl const& control) {
    bool const wants_steady = terms.spec.keeps_initial_charge && !sizing.stored_kwh.empty();
    if (auto const steady =
            wants_steady ? with_steady_handovers(terms, sizing, solvers, control) : std::nullopt)
        if (Replayed replayed =
                YearReplay{terms, *steady, {.keeps_flows = options.keeps_flows}, control}.run(solvers);
            replayed.year.has_plan())
            return replayed;
    Replayed replayed = YearReplay{terms, sizing, options, control}.run(solvers);
    if (wants_steady && replayed.year.has_plan())
        add_warning(
            replayed.year.messages,
            "The batteries cannot return to their initial charge every few days, so their charge follows a "
            "plan for the whole year. Where several plans cost about the same, the chances depend on which "
            "was found; a smaller gap narrows that.");
    return replayed;
}

} // namespace islet
