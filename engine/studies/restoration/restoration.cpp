#include "studies/restoration/restoration.hpp"

#include "audit/audit.hpp"
#include "devices/operation.hpp"
#include "model/field_binding.hpp"
#include "model/limits.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/operate.hpp"
#include "studies/common/side_job.hpp"
#include "studies/restoration/restore.hpp"

#include "model/ratings.hpp"
#include <fmt/format.h>

namespace islet {
namespace {

Field const& comparison_field() {
    static Field const field =
        study_setting({.key = "compare_measures",
                       .label = "Compare measures",
                       .help = "Also runs without switching, without trucks and without soft open points, "
                               "and tabulates what each is worth.",
                       .group = "Extra runs",
                       .affects_results = false,
                       .type = FieldType::flag,
                       .default_value = false});
    return field;
}

Field const& trade_off_field() {
    static Field const field = study_setting({.key = "trade_off_points",
                                              .label = "Trade-off points",
                                              .help = "Also runs this many outage weights from 0 to 1, for "
                                                      "the curve of normal cost against outage cost.",
                                              .range = {2, 101},
                                              .when_absent = "no curve",
                                              .group = "Extra runs",
                                              .affects_results = false,
                                              .type = FieldType::whole_number,
                                              .optional = true});
    return field;
}

using Changes = std::vector<std::pair<Field const*, Value>>;

/// Reruns a study with something changed. Every load may then be shed, so that there is always a plan to
/// show.
class Variants {
public:
    Variants(StudyInput const& input, Result const& plan)
        : input_{input}, plan_{plan}, project_{input.project},
          firm_loads_{price_firm_loads(input.project).values} {
        constexpr double last_resort = 100;
        for_each_device(project_, [&](Consumer auto& load) {
            if (auto const firm =
                    std::ranges::find(firm_loads_, load.id, [](auto const& each) { return each.first.id; });
                firm != firm_loads_.end())
                load.interruption_cost = last_resort * firm->second;
        });
    }

    /// Nothing if there is no plan, or it fails the audit.
    std::optional<Result> run(std::string const& stage, Changes const& changes) const {
        return run(changes, input_.control.relayed([&](Progress const&) { report(stage); }));
    }

    void report(std::string const& stage) const {
        input_.control.report({stage, {}, plan_.objective, plan_.gap()});
    }

    /// This one may run while the plan is still being made.
    std::optional<Result> run(Changes const& changes, RunControl const& control) const {
        Study study = input_.study;
        for (auto const& [field, value] : changes)
            field->set(study, value);
        Result result = blank_result(project_, study);
        try {
            if (control.is_spent())
                return std::nullopt;
            restore({project_, study, control}, false, result);
        } catch (Stopped const&) {
            return std::nullopt;
        }
        if (!result.has_plan() || result.status == Status::cancelled ||
            !audit_plan(project_, study, result).empty())
            return std::nullopt;
        return result;
    }

    /// Its cost then rests on an interruption cost that the user did not give.
    bool sheds_firm_load(Result const& result) const {
        return std::ranges::any_of(firm_loads_, [&](auto const& firm) {
            return sum_of(result.series.at(firm.first, "demand_kw")) -
                       sum_of(result.series.at(firm.first, "p_kw")) >
                   negligible_kw;
        });
    }

private:
    StudyInput const& input_;
    Result const& plan_;
    Project project_;
    std::vector<std::pair<ElementRef, double>> firm_loads_;
};

/// The measures that this study has at hand, each with the changes that take it away.
std::vector<std::pair<std::string, Changes>> measures_of(Project const& project, Study const& study) {
    OutageFields const& fields = outage_fields();
    auto const is_used = [&](Field const& use) { return std::get<bool>(use.get(study)); };
    bool const has_switches = std::ranges::any_of(Circuit{project}.branches(), [](Branch const& branch) {
        return branch.switch_state != Switch::none;
    });
    std::vector<std::pair<std::string, Changes>> measures;
    if (has_switches &&
        (is_used(fields.use_switching) || fields.pinned.get(study) != fields.pinned.default_value))
        measures.push_back({"switching", {{&fields.use_switching, false}, {&fields.pinned, Records{}}}});
    if (!project.trucks.empty() && is_used(fields.use_trucks))
        measures.push_back({"trucks", {{&fields.use_trucks, false}}});
    if (!project.soft_open_points.empty() && is_used(fields.use_soft_open_points))
        measures.push_back({"soft open points", {{&fields.use_soft_open_points, false}}});
    return measures;
}

void add_measure_row(Table& table, std::string const& name, std::optional<Result> const& variant,
                     Result const& plan, Variants const& variants) {
    auto& row = table.rows.emplace_back(table.columns.size());
    row.front() = name;
    row.back() = "No plan";
    if (!variant)
        return;
    auto const metric = [&](char const* key, double factor = 1) {
        return variant->metrics.contains(key) ? Cell{factor * variant->metrics.at(key)} : Cell{};
    };
    bool const has_cost = !variants.sheds_firm_load(*variant);
    double const cost = variant->objective.value_or(0);
    row = {name,
           has_cost ? Cell{cost} : Cell{},
           has_cost ? Cell{cost - plan.objective.value_or(0)} : Cell{},
           metric("critical_restored_share", 100),
           metric("other_restored_share", 100),
           metric("not_served_kwh"),
           variant->metrics.at("not_served_kwh") - plan.metrics.at("not_served_kwh"),
           metric(variant->metrics.contains("ac_losses_kwh") ? "ac_losses_kwh" : "losses_kwh"),
           has_cost ? status_label(variant->status) : "Sheds load that may not be shed"};
}

Changes doing_nothing(Project const& project, Study const& study) {
    Changes all;
    for (auto const& [name, changes] : measures_of(project, study))
        all.insert(all.end(), changes.begin(), changes.end());
    return all;
}

void compare(StudyInput const& input, Variants const& variants, std::optional<Result> const& nothing,
             Result& result) {
    auto const measures = measures_of(input.project, input.study);
    if (nothing) {
        result.series.set({"system", "doing_nothing", "served_kw"}, total_load(*nothing, "p_kw"));
        result.metrics["doing_nothing_restored_share"] = nothing->metrics.at("restored_share");
    }
    if (!std::get<bool>(comparison_field().get(input.study)))
        return;
    Table table = script_table("measures", "What each measure is worth",
                               {{"Plan", "", 0, "plan"},
                                {"Cost", result.currency, 2, "cost"},
                                {"More cost", result.currency, 2, "extra_cost"},
                                {"Critical", "%", 1, "critical_restored_percent"},
                                {"Other", "%", 1, "other_restored_percent"},
                                {"Not served", "kWh", 1, "not_served_kwh"},
                                {"More not served", "kWh", 1, "extra_not_served_kwh"},
                                {"Losses", "kWh", 1, "losses_kwh"},
                                {"Status", "", 0, "status"}});
    add_measure_row(table, "As planned", result, result, variants);
    for (auto const& [name, changes] : measures)
        add_measure_row(table, "Without " + name,
                        measures.size() == 1 ? nothing : variants.run("Running without " + name, changes),
                        result, variants);
    if (measures.size() > 1)
        add_measure_row(table, "Doing nothing", nothing, result, variants);
    result.page.tables.push_back(std::move(table));
}

void trace_trade_off(int points, Variants const& variants, Result& result) {
    Table table = script_table("trade_off", "Trade-off",
                               {{"Outage weight", "", 2, "outage_weight"},
                                {"Normal cost", result.currency, 2, "normal_cost"},
                                {"Outage cost", result.currency, 2, "outage_cost"},
                                {"Restored", "%", 1, "restored_percent"},
                                {"Trips", "", 0, "trips"},
                                {"Status", "", 0, "status"}});
    for (int point = 0; point < points; ++point) {
        double const weight = static_cast<double>(point) / (points - 1);
        auto const variant = variants.run(fmt::format("Trade-off, point {} of {}", point + 1, points),
                                          {{&outage_fields().outage_weight, weight}});
        if (variant && !variants.sheds_firm_load(*variant))
            table.rows.push_back({weight, variant->metrics.at("normal_cost"),
                                  variant->metrics.at("outage_cost"),
                                  100 * variant->metrics.at("restored_share"), variant->metrics.at("trips"),
                                  status_label(variant->status)});
        else
            table.rows.push_back({weight, "", "", "", "", "No plan"});
    }
    result.page.tables.push_back(std::move(table));
}

void require_whole_model_fits(StudyInput const& input) {
    // Unlike a schedule's, this model has columns for every bus and branch.
    constexpr double bytes_a_bus = 6000;
    int const periods = Horizon::of(input.project.info, input.study).periods;
    limits::require_memory(Operation::estimated_bytes(input.project, periods) +
                               bytes_a_bus * periods * static_cast<double>(input.project.buses.size()),
                           "The model of study " + in_quotes(input.study.id));
}

/// A planner who checks the plan by a power flow, which allows the whole rating, would otherwise be puzzled.
void name_binding_ratings(Result& result) {
    constexpr std::size_t most_named = 4;
    if (result.metrics.at("not_served_kwh") < 0.005 && result.metrics.at("switch_operations") < 2)
        return;
    std::vector<std::string> names;
    ElementRef first;
    for (auto const& [key, values, kind, labels] : result.series.all()) {
        if (key.quantity != "loading" || std::ranges::max(values) < octagon_share - negligible_share)
            continue;
        first = names.empty() ? ElementRef{key.list, key.element} : first;
        names.push_back(fmt::format("{} ({})", in_quotes(key.element), percent(std::ranges::max(values))));
    }
    if (!names.empty())
        add_note(result.messages,
                 "The plan is at or near the rating of {}. It keeps inside an "
                 "octagon, which allows from {} of a rating to "
                 "all of it, by the power factor. To use that margin, raise "
                 "the rating by 8% and check the loading.",
                 listed(names, most_named), percent(octagon_share))
            .at(first);
}

void solve(StudyInput const& given, Result& result) {
    Project const project = with_interruption_costs(given.project, given.study);
    StudyInput const input{project, given.study, given.control, given.preview};
    require_model_fits(project, input.study);
    Variants const variants{input, result};
    Changes const idle = doing_nothing(project, input.study);
    SideJob job{input.control, [&](RunControl const& quiet) {
                    return idle.empty() ? Result{} : variants.run(idle, quiet).value_or(Result{});
                }};
    restore(input, true, result);
    if (!result.has_plan())
        return;
    name_binding_ratings(result);
    variants.report("Comparing with doing nothing");
    Result nothing = idle.empty() ? result : job.take();
    auto const compared = nothing.has_plan() ? std::optional{std::move(nothing)} : std::nullopt;
    compare(input, variants, compared, result);
    if (Value const points = trade_off_field().get(input.study); std::holds_alternative<double>(points))
        trace_trade_off(static_cast<int>(std::get<double>(points)), variants, result);
    if (input.control.is_spent() && result.status != Status::cancelled)
        add_note(result.messages, "{} before the comparisons were complete. The plan itself is whole.",
                 input.control.stop.stop_requested() ? "Stopped" : "Time ran out");
}

bool is_joint(Study const& study) {
    return study.settings.contains(outage_fields().outage_after_h.key) ||
           study.settings.contains(outage_fields().outage_weight.key);
}

Problems validate(Project const& project, Study const& study) {
    Problems problems = validate_restoration(project, study);
    if (study.settings.contains(trade_off_field().key) && !is_joint(study))
        problems.push_back({Severity::error, ref_of(study), trade_off_field().key,
                            "A trade-off needs a normal day around the outage: set outage_after_h."});
    return problems;
}

} // namespace

StudyKind restoration_kind() {
    Fields fields = list_of("studies").fields;
    OutageFields const& own = outage_fields();
    fields.insert(fields.end(), {own.faults, own.pinned, own.switch_cost, own.interruption_cost,
                                 own.critical_interruption_cost, own.use_switching, own.use_trucks,
                                 own.use_soft_open_points, own.outage_after_h, own.outage_weight,
                                 comparison_field(), trade_off_field()});
    return {"restoration",
            "Restoration",
            "The switching, truck routes and dispatch that restore the most valuable load after faults.",
            std::move(fields),
            DeviceUse::of_ac_network().taking<Truck, FlexibleLoad, DumpLoad>(),
            validate,
            solve,
            [](Project const& project, Study const& study, Result const& result) {
                return audit_plan(with_interruption_costs(project, study), study, result);
            },
            present_restoration,
            [](StudyInput const& input) {
                Project const project = with_interruption_costs(input.project, input.study);
                require_whole_model_fits(input);
                return restoration_model({project, input.study, input.control});
            },
            {{"What is each measure worth?", comparison_field().key, true, "measures"},
             {"Trace the trade-off", trade_off_field().key, 6.0, "trade_off", is_joint}}};
}

} // namespace islet
