#include "studies/study_kind.hpp"

#include "audit/planning_audit.hpp"
#include "model/limits.hpp"
#include "model/text.hpp"
#include "network/network_solution.hpp"
#include "studies/planning/finishing.hpp"
#include "studies/planning/record_notes.hpp"
#include "studies/storage_plan/storage_result.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

bool is_battery_on_offer(EquipmentType const& type) {
    return type.kind == Technology::battery && type.most_units > 0;
}

bool takes_batteries(Site const& site) {
    return site.most_units != 0.0;
}

/// A forecast that starts again before its series does would be compared with other days' values.
void check_forecast(Problems& problems, Project const& project, Study const& study, ElementRef const& element,
                    char const* field, std::optional<Varying> const& forecast, Varying const& actual) {
    double const forecast_h = forecast ? recorded_hours(project, *forecast) : 0,
                 actual_h = recorded_hours(project, actual);
    double const shorter_h = std::min(forecast_h, actual_h);
    if (shorter_h <= 7 * 24 || forecast_h == actual_h || study.start_h + study.hours <= shorter_h)
        return;
    if (std::ranges::count(problems, field, &Problem::field) == 0)
        problems.push_back(
            error_in(element, field,
                     fmt::format("The forecast covers {} hours and the actual series {}, so they fall "
                                 "out of step within study {}. Shorten the study to {} hours.",
                                 fixed(forecast_h, 0), fixed(actual_h, 0), in_quotes(study.id),
                                 fixed(24 * std::floor((shorter_h - study.start_h) / 24), 0))));
}

Problems validate(Project const& project, Study const& study) {
    auto const settings = StorageSettings::of(study);
    Problems problems = check_feeder(project, study, settings.grid);
    if (!problems.empty())
        return problems;
    auto const report = [&](char const* field, char const* text) {
        problems.push_back(error_in(study, field, text));
    };
    Project const feeder = feeder_project(project, settings.grid);
    if (std::fmod(minutes_a_day, study.step_min) != 0)
        report("step_min", "The market works day by day, so a day must be a whole number of steps. Take 15, "
                           "30 or 60 minutes.");
    if (std::fmod(study.hours, 24) != 0)
        report("hours", "The market works day by day. Give a multiple of 24 hours.");
    if (settings.only_at_sites && std::ranges::none_of(feeder.sites, takes_batteries))
        report("only_at_sites", "The feeder has no candidate site whose most_units is above 0. Place one, or "
                                "let the plan try every bus.");
    if (std::ranges::count(project.equipment_types, Technology::battery, &EquipmentType::kind) == 0)
        report(
            "",
            "The project has no type of battery to buy. Offer some to plans from the equipment catalogue.");
    else if (std::ranges::none_of(project.equipment_types, is_battery_on_offer))
        report("", "Every type of battery has most_units 0, which rules it out. Raise it for one of them.");
    for (auto const& type : project.equipment_types)
        if (is_battery_on_offer(type) && !type.capital_per_kwh)
            problems.push_back({Severity::error,
                                {"equipment_types", type.id},
                                "capital_per_kwh",
                                "A storage plan needs this figure. Give it, or set most_units to 0."});
    for (auto const& load : feeder.loads)
        check_forecast(problems, project, study, ref_of(load), "forecast", load.forecast, load.profile);
    for (auto const& unit : feeder.renewables) {
        check_forecast(problems, project, study, ref_of(unit), "forecast", unit.forecast,
                       unit.wind_speed.value_or(unit.profile));
        check_forecast(problems, project, study, ref_of(unit), "wind_forecast", unit.wind_forecast,
                       unit.wind_speed.value_or(unit.profile));
    }
    return problems;
}

StorageOptions options_of(Feeder const& feeder, Market const& market, StorageSettings const& settings) {
    double const peak_kw =
        std::abs(std::ranges::max(market.net_kw, {}, [](double kw) { return std::abs(kw); }));
    StorageOptions options{.most_kwh = settings.most_kwh.value_or(std::max(1.0, std::round(2 * peak_kw))),
                           .is_optimal = settings.operation == StorageOperation::optimal,
                           .sells_reserve = settings.reserve_price > 0};
    for (auto const& type : feeder.project().equipment_types)
        if (is_battery_on_offer(type))
            options.types.push_back(&type);
    for (int place = 0; place < feeder.size(); ++place)
        if (!settings.only_at_sites || std::ranges::any_of(feeder.project().sites, [&](Site const& site) {
                return site.bus == feeder.network().bus_at(place).id && takes_batteries(site);
            }))
            options.places.push_back(place);
    return options;
}

/// All of them or none, since one that is cut short would seem not to pay.
void add_alternatives_in_time(StorageRun const& run, StorageSearch const& search, TimeBudget& budget,
                              Result& result) {
    Page const page = result.page;
    Messages const messages = result.messages;
    if (!budget.spent())
        add_alternatives(run, search, result);
    if (!budget.spent())
        return;
    result.page = page;
    result.messages = messages;
    add_note(result.messages, "There was no time to compare other chemistries, sizes and buses.");
}

Messages market_notes(Project const& feeder, Market const& market, FeederRecord const& record,
                      bool is_optimal) {
    Messages notes;
    Grid const& grid = feeder.grids.front();
    if (market.forecast_kw == market.net_kw)
        add_note(notes, "No load or renewable has a forecast, so all are taken as known a "
                        "day ahead, and storage earns nothing by correcting errors.");
    else if (!grid.imbalance_buy_price || !grid.imbalance_sell_price)
        add_note(notes,
                 "Where the grid has no imbalance price, imbalances are settled at its buy and sell prices.")
            .at(ref_of(grid));
    if (int const periods = record.supported_periods(); periods > 0)
        add_note(notes,
                 "Generators must help to keep the limits for {} h, with or "
                 "without storage. That fuel is not counted.",
                 rounded(periods * market.step_h()));
    if (!feeder.generators.empty())
        notes.push_back(
            {.text = is_optimal ? "Generators run above their set points where they are cheaper than the "
                                  "grid, at their cost at "
                                  "full output. Their starts and minimum outputs are left out."
                                : "Generators keep to their set points, and their fuel is not counted."});
    return notes;
}

void solve(StudyInput const& input, Result& result) {
    limits::require_memory(1.5 * NetworkSolution::estimated_bytes(input.project, result.horizon.periods),
                           "Study " + in_quotes(input.study.id));
    auto const settings = StorageSettings::of(input.study);
    auto const seed = static_cast<std::uint64_t>(input.study.seed);
    Project const project = feeder_project(input.project, settings.grid);
    Feeder const feeder{project};
    Market market{project, settings, result.horizon};
    Appraiser appraiser{feeder, market, settings, result.horizon, input.control};
    input.control.report({"Fitting the mixture"});
    // The days do not follow the seed, so that every seed values a plan alike.
    appraiser.choose_scenarios(static_cast<int>(settings.scenario_days),
                               {.weight_threshold = settings.weight_threshold}, input.control);
    StorageOptions options = options_of(feeder, market, settings);
    // The rest is for the exact flows of the result.
    TimeBudget budget{input.control,
                      input.control.deadline.remaining_s() - 1.5 * finishing_s(project, input.study)};
    StorageSearch const search{appraiser, options, budget, input.control};
    for (auto const* type : options.types)
        if (options.is_optimal && type->cycle_life)
            options.wear_shares[type] = search.wear_share_for(*type);
    StoragePlan const plan = plan_storage(appraiser, options, settings, seed, budget, input.control);
    result.status = budget.stopped() ? Status::cancelled : Status::feasible;
    if (plan.was_hurried || budget.spent())
        add_warning(result.messages, "The search was cut short, so a better plan may well exist.");
    if (plan.gave_up)
        add_warning(
            result.messages,
            "A plan that would save more passed a limit in the exact power flow, and could not be put "
            "right. A smaller battery may pay: lower the largest size.");
    StorageRun const run{feeder, market, appraiser, options, settings, plan};
    store_storage(run, input.project, result);
    if (!result.has_plan())
        return;
    if (input.preview && !budget.spent() && input.control.deadline.elapsed_s() > 3)
        input.preview(result);
    add_alternatives_in_time(run, search, budget, result);
    add_explorations(run, result);
    for (auto const& notes : {record_notes(project, result.horizon, market.inputs),
                              market_notes(project, market, appraiser.record(), options.is_optimal),
                              feeder_notes(input.project, project)})
        append(result.messages, notes);
}

Messages check(Project const& project, Study const& study, Result const& result) {
    auto const settings = StorageSettings::of(study);
    return audit_storage_plan(planned_feeder(project, study, result), study, result,
                              {settings.years, settings.discount_rate}, settings.loss_price);
}

} // namespace

StudyKind storage_plan_kind() {
    return {
        "storage_plan",
        "Storage plan",
        "Where to put batteries, of which chemistry and how large, to trade, correct forecast errors and "
        "hold reserve.",
        study_fields<StorageSettings>(StorageSettings::table(), planning_study_fields({"network", "gap"})),
        planning_devices(),
        validate,
        solve,
        check,
        [](Project const& project, Study const& study, Result const& result) {
            return present_storage(planned_feeder(project, study, result), StorageSettings::of(study),
                                   result);
        },
        nullptr,
        {{"Compare the three searches", "compare_searches", true, "searches"}},
        8760,
        true};
}

} // namespace islet
