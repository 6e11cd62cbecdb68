#include "studies/study_kind.hpp"

#include "audit/design_audit.hpp"

#include "model/text.hpp"
#include "studies/lifecycle_design/design_report.hpp"
#include "studies/lifecycle_design/design_settings.hpp"
#include "studies/planning/finishing.hpp"

#include <fmt/format.h>

#include <utility>

namespace islet {
namespace {

Project without_limits(Project project) {
    for (auto& bus : project.buses) {
        bus.v_min_pu = 0.5;
        bus.v_max_pu = 1.5;
    }
    for (auto& line : project.lines)
        line.rating_kva = line.rating_a = std::nullopt;
    for (auto& transformer : project.transformers)
        if (auto const rating_kva = std::exchange(transformer.rating_kva, std::nullopt);
            !transformer.base_kva)
            transformer.base_kva = rating_kva;
    for (auto& grid : project.grids)
        grid.import_limit_kw.reset();
    for (auto& unit : project.generators)
        unit.p_min_kw = 0;
    return project;
}

constexpr char const* baseline_stage = "Costing business as usual";

/// Without the candidates, unless that leaves no grid and no generator: the generators then stay.
YearSpec baseline_spec(YearSpec spec) {
    auto const is_generator = [&](Candidate const& candidate) {
        return find_by_id(spec.project.generators, candidate.element) != nullptr;
    };
    auto const generators = std::ranges::count_if(spec.candidates, is_generator);
    bool const needs_generators =
        spec.project.grids.empty() && generators > 0 && generators == std::ssize(spec.project.generators);
    std::erase_if(spec.candidates, [&](Candidate const& candidate) {
        if (needs_generators && is_generator(candidate))
            return false;
        resize(spec.project, candidate.element, {});
        return true;
    });
    spec.renewable_share.reset();
    spec.outage.reset();
    return spec;
}

/// Throws Stopped if it is cut short, since a baseline that is too dear would flatter the design.
YearPlan plan_in_full(YearSpec const& spec, Retries retries, RunControl const& control) {
    if (control.is_spent())
        throw Stopped{};
    YearPlan plan = YearPlanner{spec, control}.plan({baseline_stage, {}, retries});
    if (is_cut_short(plan.ending) || plan.was_hurried)
        throw Stopped{};
    return plan;
}

Baseline plan_baseline(YearSpec const& asked, RunControl const& control, Messages& notes) {
    YearSpec spec = baseline_spec(asked);
    bool const needs_generators = !spec.candidates.empty();
    Baseline baseline{YearPlan{spec.finance}, needs_generators ? "generators alone" : "business as usual"};
    if (spec.project.grids.empty() &&
        std::ranges::none_of(spec.project.generators,
                             [](Generator const& unit) { return unit.p_max_kw > 0; }) &&
        !needs_generators) {
        add_note(notes, "Without the candidates there is no grid and no generator, so there is "
                        "nothing to compare the design with.");
        return baseline;
    }
    baseline.plan = plan_in_full(spec, Retries::first_try, control);
    baseline.keeps_limits = baseline.plan.exists();
    if (baseline.keeps_limits)
        return baseline;
    spec.project = without_limits(std::move(spec.project));
    for (auto& candidate : spec.candidates)
        candidate.max_kw = candidate.capital_per_kw > 0 ? std::nullopt : candidate.max_kw;
    baseline.plan = plan_in_full(spec, Retries::until_met, control);
    if (!baseline.plan.exists() && spec.most_unserved_share) {
        spec.most_unserved_share.reset();
        baseline.plan = plan_in_full(spec, Retries::until_met, control);
    }
    notes.push_back(
        {.text = baseline.plan.exists()
                     ? fmt::format("The case of {} cannot keep every limit. For the comparison it is costed "
                                   "without voltage limits, ratings and minimum outputs{}.",
                                   baseline.name,
                                   baseline.plan.year.metrics.at("not_served_kwh") > 0.005
                                       ? ", and leaves " +
                                             percent(baseline.plan.year.metrics.at("unserved_share")) +
                                             " unserved"
                                       : "")
                     : "Without the candidates the load cannot be served, so there is nothing to compare the "
                       "design with."});
    return baseline;
}

void propose(YearPlan const& design, Result& result) {
    result.resizes = true;
    auto const take = [&](auto const& units, auto& proposed) {
        for (auto const& unit : units) {
            if (!design.sizes.contains(unit.id))
                continue;
            proposed.emplace_back().id = unit.id;
            proposed.back().bus = unit.bus;
            resize(result.additions, unit.id, design.sizes.at(unit.id));
        }
    };
    take(design.project.generators, result.additions.generators);
    take(design.project.renewables, result.additions.renewables);
    take(design.project.batteries, result.additions.batteries);
    for (auto& unit : result.additions.renewables)
        unit.kind = find_by_id(design.project.renewables, unit.id)->kind;
}

void set_design_status(Study const& study, YearPlan const& design, Result& result) {
    double const cost = design.cash.present_cost(), allowed_gap = search_options(study).gap;
    if (design.bound && relative_gap(cost, *design.bound) < 0.5)
        result.bound = std::min(*design.bound, cost);
    auto const gap = result.gap();
    result.status = gap && *gap <= allowed_gap ? Status::optimal : Status::feasible;
    result.metrics["relaxed_cost"] = design.relaxed_cost;
    result.metrics["replay_difference"] = cost - design.relaxed_cost;
    std::vector<std::string> reasons;
    if (design.ending == Ending::out_of_time)
        reasons.push_back(fmt::format("The time limit of {:g} s ended the sizing.", study.time_limit_s));
    if (design.ending == Ending::stopped)
        reasons.emplace_back("Stopped early. These are the best sizes found so far.");
    if (design.was_hurried)
        reasons.emplace_back("To end in time, some days were run with less care for their cost.");
    if (double const share = relative_gap(cost, design.relaxed_cost); share > allowed_gap / 2)
        reasons.push_back(
            fmt::format("Sizing lets generators run in part, and found {}. Replayed under all the rules of a "
                        "schedule, the design costs {} more, and that is the cost shown.",
                        result.money(design.relaxed_cost, 0),
                        percent(cost / design.relaxed_cost > 1 ? cost / design.relaxed_cost - 1 : share)));
    if ((!gap && !is_cut_short(design.ending)) || reasons.empty())
        reasons.emplace_back(
            design.sheds_by_pools
                ? "Loads are shed in groups, and shedding each on its own might cost less."
                : "The model is not convex here (an upper voltage limit, wasted power, or exports "
                  "that earn more than imports cost), so the design was found by local steps.");
    if (result.status == Status::optimal)
        return;
    reasons.push_back(gap ? fmt::format("No design is more than {} cheaper.", percent(*gap))
                          : "It is valid, but not proven the cheapest.");
    lead_with(result.messages, {.text = fmt::format("{}", fmt::join(reasons, " "))});
}

/// Within the gap, or where the sizing was cut short, a design may cost more than building nothing.
bool is_nothing_cheaper(YearSpec const& spec, Baseline const& baseline, YearPlan const& design) {
    return !spec.outage && !spec.renewable_share && baseline.keeps_limits && baseline.plan.sizes.empty() &&
           std::ranges::all_of(spec.candidates,
                               [](Candidate const& each) { return each.min_kw + each.min_kwh == 0; }) &&
           baseline.plan.cash.present_cost() < design.cash.present_cost();
}

void build_nothing(YearSpec const& spec, RunControl const& control, YearPlan& design) {
    // The baseline was only costed, and has no flows to show.
    YearPlan nothing =
        YearPlanner{baseline_spec(spec), control}.plan({baseline_stage, {}, Retries::first_try, true});
    if (!nothing.exists() || nothing.cash.present_cost() > design.cash.present_cost())
        return;
    design.year = std::move(nothing.year);
    design.project = std::move(nothing.project);
    design.cash = nothing.cash;
    design.relaxed_cost = std::min(design.relaxed_cost, nothing.relaxed_cost);
    for (auto& [id, size] : design.sizes)
        size = {};
}

void report_design(StudyInput const& input, YearSpec const& spec, YearPlan design, Baseline const& baseline,
                   Result& result) {
    result.messages.insert(result.messages.begin(), design.year.messages.begin(), design.year.messages.end());
    result.metrics = design.year.metrics;
    result.costs = design.cash.present_costs();
    result.objective = design.cash.present_cost();
    set_design_status(input.study, design, result);
    report_economics(spec, design, baseline, result);
    report_outage(design, result);
    propose(design, result);
    append(result.messages, year_input_notes(input.project, result.horizon));
    result.series = std::move(design.year.series);
}

void solve_design(StudyInput const& input, Result& result) {
    YearSpec const spec = spec_of(input.project, input.study);
    RunControl const control = with_time_to_finish(input);
    Baseline baseline{YearPlan{spec.finance}};
    PlanRequest request{.stage = "Sizing", .is_main = true};
    if (input.preview) {
        request.on_interim = [&](YearPlan const& plan) {
            Result interim = result;
            report_design(input, spec, plan, baseline, interim);
            interim.status = Status::feasible;
            interim.messages = {{.text = "This design is valid, and the study is still at work."}};
            input.preview(std::move(interim));
        };
    }
    std::optional<YearPlanner> planner{std::in_place, spec, control};
    YearPlan design = planner->plan(request);
    if (!design.exists()) {
        explain_missing_year(design, !spec.candidates.empty(), result);
        return;
    }
    bool const ranks_mixes = DesignSettings::of(input.study).rank_mixes;
    if (!ranks_mixes)
        planner.reset();
    if (!spec.candidates.empty()) {
        if (request.on_interim && !control.is_spent() && (ranks_mixes || control.deadline.elapsed_s() > 5))
            request.on_interim(design);
        try {
            baseline = plan_baseline(spec, control, result.messages);
            if (is_nothing_cheaper(spec, baseline, design))
                build_nothing(spec, control, design);
        } catch (Stopped const&) {
            if (!baseline.plan.exists())
                result.messages.push_back(
                    {Severity::warning, cut_short_text(input.study, control) +
                                            " before business as usual was costed, so the design is not "
                                            "compared with it, and building nothing may cost less."});
        }
    }
    if (ranks_mixes)
        rank_mixes(*planner, spec, design, control, result);
    planner.reset();
    report_design(input, spec, std::move(design), baseline, result);
    if (control.stop.stop_requested())
        result.status = Status::cancelled;
}

Project as_built(Project project, Result const& result) {
    for (auto const& [unit, size] : sizes_in(result.additions))
        resize(project, unit.id, size);
    return project;
}

Messages audit_lifecycle(Project const& project, Study const& study, Result const& result) {
    DesignSettings const settings = DesignSettings::of(study);
    DesignClaim claim{settings.years,
                      settings.discount_rate,
                      settings.grid_escalation,
                      settings.fuel_escalation,
                      {},
                      settings.renewable_share.value_or(0),
                      settings.max_unserved_share.value_or(1)};
    for (auto const& candidate : settings.candidate_rows()) {
        auto const [kw, kwh] = size_of(result.additions, candidate.element).value_or(Size{-1, -1});
        if (kw < candidate.min_kw || kw > candidate.max_kw.value_or(kw) || kwh < candidate.min_kwh ||
            kwh > candidate.max_kwh.value_or(kwh))
            return {{Severity::error, in_quotes(candidate.element) + " has a size outside its range."}};
        claim.purchases.push_back({kw * candidate.capital_per_kw + kwh * candidate.capital_per_kwh,
                                   kw * candidate.om_per_kw_year + kwh * candidate.om_per_kwh_year,
                                   candidate.life_years.value_or(settings.years), candidate.incentive,
                                   candidate.replacement_share});
    }
    return audit_design(as_built(project, result), study, result, claim);
}

} // namespace

StudyKind lifecycle_design_kind() {
    return {
        .key = "lifecycle_design",
        .label = "Lifecycle design",
        .help =
            "What to buy and what it saves: sizes chosen over a whole year, at the least net present cost.",
        .fields = study_fields<DesignSettings>(DesignSettings::table(), year_fields()),
        .devices = DeviceUse::of_ac_network().taking<FlexibleLoad, DumpLoad>(),
        .validate = validate_design,
        .solve = solve_design,
        .audit = audit_lifecycle,
        .present = [](Project const& project, Study const& study,
                      Result const& result) { return design_page(as_built(project, result), study, result); },
        .model =
            [](StudyInput const& input) {
                return YearPlanner{spec_of(input.project, input.study), input.control}.model();
            },
        .extra_runs = {{"Rank the mixes", "rank_mixes", true, "mixes",
                        [](Study const& study) { return DesignSettings::of(study).candidates.size() > 1; }}},
        .usual_hours = 8760,
        .builds = true,
        .settles_bills = true};
}

} // namespace islet
