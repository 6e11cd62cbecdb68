#include "studies/chance_schedule/confidence.hpp"

#include "audit/reserve_audit.hpp"
#include "formulation/devices.hpp"
#include "formulation/reserve.hpp"
#include "model/parallel.hpp"
#include "model/text.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/common/time_shares.hpp"

#include <fmt/format.h>

#include <ranges>
#include <set>

namespace islet {
namespace {

/// The highest confidence is found to this many parts of 1.
constexpr int resolution = 100'000;

struct Attempt {
    double confidence = 0;
    std::optional<double> cost;
    bool is_impossible = false;
    double mean_reserve_kw = 0;
    bool is_cut_short = false;
};

/// With `any_plan`, the first plan will do.
Attempt attempt(StudyInput const& input, NetLoad const& net_load, double confidence, bool any_plan,
                double time_limit_s) {
    RunControl const quiet = input.control.quiet();
    auto const required_kw = net_load.required_kw(confidence);
    Attempt outcome{.confidence = confidence,
                    .mean_reserve_kw = sum_of(required_kw) / static_cast<double>(required_kw.size()),
                    .is_cut_short = true};
    if (time_limit_s <= 0 || quiet.stop.stop_requested())
        return outcome;
    OperatingProblem problem = reserve_problem({input.project, input.study, quiet}, required_kw);
    problem.options.gap = any_plan ? 1e6 : problem.options.gap;
    problem.options.time_limit_s = time_limit_s;
    Result result{.horizon = Horizon::of(input.project.info, input.study)};
    try {
        Ending const ending = plan_reserve(problem, required_kw, result);
        outcome.is_cut_short = ending == Ending::out_of_time || ending == Ending::stopped;
        outcome.is_impossible =
            !result.has_plan() && (ending == Ending::infeasible || ending == Ending::exhausted);
    } catch (Stopped const&) {
        return outcome;
    }
    if (result.has_plan() && audit_chance_schedule(input.project, input.study, result).empty())
        outcome.cost = result.objective;
    return outcome;
}

/// A requirement only grows with the confidence, so this is a bisection. `possible` has a plan.
std::optional<double> highest_between(StudyInput const& input, NetLoad const& net_load, double possible,
                                      double impossible, TimeBudget& time) {
    auto low = static_cast<int>(std::floor(possible * resolution)),
         high = static_cast<int>(std::ceil(impossible * resolution));
    auto const share = [](int parts) { return static_cast<double>(parts) / resolution; };
    while (high - low > 1) {
        int const middle = (low + high) / 2;
        auto const required_kw = net_load.required_kw(share(middle));
        bool has_plan = required_kw == net_load.required_kw(share(low));
        if (!has_plan && required_kw != net_load.required_kw(share(high))) {
            input.control.report({"Finding the highest confidence"});
            Attempt const tried = attempt(input, net_load, share(middle), true, time.remaining_s());
            if (!tried.cost && !tried.is_impossible)
                return std::nullopt;
            has_plan = tried.cost.has_value();
        }
        (has_plan ? low : high) = middle;
    }
    return share(low);
}

std::string confidence_text(double confidence) {
    return fmt::format("{:g}%", tidy(100 * confidence));
}

void show_curve(std::vector<Attempt> const& points, double confidence, Result& result) {
    Table table = script_table("confidence_curve", "Cost against confidence",
                               {{"Confidence", "%", 3, "confidence_percent"},
                                {"Mean reserve", "kW", 2, "mean_reserve_kw"},
                                {"Cost", result.currency, 2, "cost"},
                                {"Note", "", 0, "note"}});
    Chart chart = xy_chart("confidence_curve", table.title, "Cost", result.currency, "Confidence (%)",
                           {{"Cheapest plan", Tone::grid, TraceStyle::step},
                            {"This study", Tone::generator, TraceStyle::marks}});
    for (auto const& point : points) {
        std::string note = point.confidence == confidence ? "This study" : "";
        if (!point.cost)
            note = point.is_impossible ? "Cannot be met" : "Not solved in time";
        else if (point.is_cut_short)
            note = "Not proven the cheapest in time";
        else if (auto const highest = result.metrics.find("highest_confidence");
                 highest != result.metrics.end() && highest->second == point.confidence)
            note = "The highest possible";
        table.rows.push_back({tidy(100 * point.confidence), point.mean_reserve_kw,
                              point.cost ? Cell{*point.cost} : Cell{}, note});
        for (auto& trace :
             std::span{chart.traces}.first(point.cost ? (point.confidence == confidence ? 2 : 1) : 0)) {
            trace.across.push_back(100 * point.confidence);
            trace.values.push_back(*point.cost);
        }
    }
    std::erase_if(chart.traces, [](Trace const& trace) { return trace.values.empty(); });
    result.page.tables.push_back(std::move(table));
    if (!chart.traces.empty())
        result.page.charts.push_back(std::move(chart));
}

} // namespace

OperatingProblem reserve_problem(StudyInput const& input, std::vector<double> required_kw) {
    SearchOptions options = search_options(input.study);
    options.dives = !input.project.trucks.empty();
    auto formulate = [required_kw = std::move(required_kw), &study = input.study](Operation& operation) {
        formulate_devices(operation);
        keep_islands_formed(operation, study);
        auto const held_kw = hold_spinning_reserve(operation);
        Scope const scope = operation.scope({});
        Shortfall missing{{},
                          "Reserve falls short of what the confidence requires",
                          "kW",
                          "Add a generator or storage, or lower the confidence."};
        for (int t = 0; t < operation.periods; ++t) {
            // Cheaper than missing power, which would otherwise be shed to make room for reserve.
            missing.amounts[t] = operation.slack(scope, "missing_reserve_kw", t, 0.01 * operation.step_h);
            scope.require("reserve", t, held_kw[t] + missing.amounts[t] >= required_kw[t]);
        }
        operation.shortfalls.push_back(std::move(missing));
    };
    return {input, normal_topologies(input.project, input.study), std::move(formulate), options};
}

Ending plan_reserve(OperatingProblem const& problem, std::vector<double> const& required_kw, Result& result) {
    Ending const ending = operate(problem, result);
    if (result.has_plan())
        result.series.set({"system", "reserve", "required_kw"}, required_kw);
    return ending;
}

void add_highest_confidence(StudyInput const& input, NetLoad const& net_load, double confidence,
                            Result& result) {
    TimeBudget time{input.control};
    if (!attempt(input, net_load, 0, true, time.remaining_s()).cost)
        return;
    auto const highest = highest_between(input, net_load, 0, confidence, time);
    if (!highest || *highest == 0)
        return;
    result.metrics["highest_confidence"] = *highest;
    lead_with(result.messages,
              {.severity = Severity::error,
               .text = fmt::format("A confidence of {} cannot be met. The highest that can is {}.",
                                   confidence_text(confidence), confidence_text(*highest)),
               .fix = {"Use " + confidence_text(*highest), "confidence", {{ref_of(input.study), *highest}}}});
}

void add_confidence_curve(StudyInput const& input, NetLoad const& net_load, double confidence,
                          Result& result) {
    TimeBudget time{input.control};
    std::set<double> levels{confidence};
    for (int percent = 50; percent <= 100; percent += 5)
        levels.insert(percent / 100.0);
    auto points = mapped<Attempt>(levels, [&](double const level) { return Attempt{level}; });
    input.control.report({"Tracing cost against confidence"});
    in_parallel(static_cast<int>(points.size()), core_count(), [&](int i) {
        // A hard point must not take the time of those after it.
        double const turns_left = std::ceil(static_cast<double>(std::ssize(points) - i) / core_count());
        points[i] = attempt(input, net_load, points[i].confidence, false, time.remaining_s() / turns_left);
    });

    if (auto const first_impossible = std::ranges::find(points, true, &Attempt::is_impossible);
        first_impossible != points.begin() && first_impossible != points.end()) {
        double const possible = std::prev(first_impossible)->confidence;
        if (auto const highest =
                highest_between(input, net_load, possible, first_impossible->confidence, time)) {
            result.metrics["highest_confidence"] = *highest;
            if (*highest > possible)
                points.insert(first_impossible,
                              attempt(input, net_load, *highest, false, time.remaining_s()));
        }
    }
    // A plan for one confidence serves every lower one, so the gap of a search cannot make the curve fall.
    std::optional<double> cheapest_above;
    for (auto& point : points | std::views::reverse)
        if (point.cost)
            point.cost = cheapest_above = std::min(*point.cost, cheapest_above.value_or(infinity));
    show_curve(points, confidence, result);
    if (std::ranges::any_of(points, &Attempt::is_cut_short))
        report_unfinished(input, "the cost curve was complete", result);
}

} // namespace islet
