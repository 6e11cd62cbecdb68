#include "model/text.hpp"
#include "studies/lifecycle_design/design_report.hpp"

namespace islet {
namespace {

/// A bit for each technology.
using Mix = unsigned;
constexpr std::array technology_names{"PV", "wind", "generator", "battery"};

Mix technology_of(Project const& project, std::string const& id) {
    if (auto const* unit = find_by_id(project.renewables, id))
        return unit->kind == Resource::pv ? 1 : 2;
    return find_by_id(project.generators, id) ? 4 : 8;
}

Mix mix_built(Project const& project, Sizes const& sizes) {
    Mix mix = 0;
    for (auto const& [id, size] : sizes)
        mix |= size.kw > 0 ? technology_of(project, id) : 0;
    return mix;
}

std::string mix_name(Mix mix) {
    std::vector<std::string> names;
    for (unsigned bit = 0; bit < technology_names.size(); ++bit)
        if ((mix >> bit & 1U) != 0)
            names.emplace_back(technology_names[bit]);
    return names.empty() ? "Nothing new" : capitalised(listed(names));
}

struct Ranked {
    Mix allowed = 0, built = 0;
    double cost = infinity;
    std::vector<Cell> figures;
};

Ranked ranked(YearSpec const& spec, Mix allowed, YearPlan const& plan) {
    if (!plan.exists())
        return {allowed, allowed};
    auto costs = plan.cash.present_costs();
    Ranked entry{allowed, mix_built(spec.project, plan.sizes), plan.cash.present_cost()};
    entry.figures = {entry.cost, costs["capital"] + costs["incentive"],
                     100 * plan.year.metrics.at("renewable_share")};
    for (auto const& candidate : spec.candidates) {
        entry.figures.emplace_back(plan.sizes.at(candidate.element).kw);
        if (find_by_id(spec.project.batteries, candidate.element))
            entry.figures.emplace_back(plan.sizes.at(candidate.element).kwh);
    }
    return entry;
}

/// Nothing if it is cut short, since it would then be ranked too low.
std::optional<YearPlan> plan_of_mix(YearPlanner& planner, PlanRequest const& request,
                                    RunControl const& control) {
    try {
        if (!control.is_spent())
            if (YearPlan plan = planner.plan(request); !is_cut_short(plan.ending) && !plan.was_hurried)
                return plan;
        return std::nullopt;
    } catch (Stopped const&) {
        return std::nullopt;
    }
}

Table mix_table(YearSpec const& spec, std::vector<Ranked> const& entries, std::string const& currency) {
    Table table = script_table("mixes", "Best design of each mix",
                               {{"Mix", "", 0, "mix"},
                                {"Net present cost", currency, 0, "cost"},
                                {"Up front", currency, 0, "upfront"},
                                {"Renewable", "%", 1, "renewable_percent"}});
    for (auto const& candidate : spec.candidates) {
        table.columns.push_back({candidate.element, "kW", 1, candidate.element + ".kw"});
        if (find_by_id(spec.project.batteries, candidate.element))
            table.columns.push_back({candidate.element, "kWh", 1, candidate.element + ".kwh"});
    }
    for (auto const& entry : entries) {
        auto& row = table.rows.emplace_back(
            std::vector<Cell>{mix_name(entry.built) + (entry.figures.empty() ? ": no design" : "")});
        row.insert(row.end(), entry.figures.begin(), entry.figures.end());
        row.resize(table.columns.size());
    }
    return table;
}

} // namespace

void rank_mixes(YearPlanner& planner, YearSpec const& spec, YearPlan const& design, RunControl const& control,
                Result& result) {
    Mix all = 0, required = 0;
    for (auto const& candidate : spec.candidates) {
        all |= technology_of(spec.project, candidate.element);
        required |=
            candidate.min_kw + candidate.min_kwh > 0 ? technology_of(spec.project, candidate.element) : 0;
    }
    std::vector<Ranked> entries{ranked(spec, all, design)};
    std::vector<std::string> untried;
    // Downward, so that a mix comes after all that contain it.
    for (Mix mix = all; mix-- > 0;) {
        auto const is_within = [](Mix part, Mix whole) { return (part & ~whole) == 0; };
        auto const settles_it = [&](Ranked const& wider) {
            return is_within(mix, wider.allowed) && is_within(wider.built, mix);
        };
        if (!is_within(mix, all) || !is_within(required, mix) ||
            (!is_cut_short(design.ending) && std::ranges::any_of(entries, settles_it)))
            continue;
        std::set<std::string> barred;
        for (auto const& candidate : spec.candidates)
            if (!is_within(technology_of(spec.project, candidate.element), mix))
                barred.insert(candidate.element);
        if (auto const plan = plan_of_mix(planner, {"Sizing " + mix_name(mix), barred}, control))
            entries.push_back(ranked(spec, mix, *plan));
        else
            untried.push_back(in_quotes(mix_name(mix)));
    }
    if (!untried.empty())
        add_warning(result.messages, "{} before every mix was sized. The ranking leaves out {}.",
                    cut_short_text(spec.study, control), listed(untried));
    std::ranges::stable_sort(entries, {}, &Ranked::cost);
    std::set<Mix> shown;
    std::erase_if(entries, [&](Ranked const& entry) { return !shown.insert(entry.built).second; });
    if (relative_gap(design.cash.present_cost(), entries.front().cost) > search_options(spec.study).gap)
        add_warning(result.messages,
                    "With whole generators, the mix \"{}\" is cheaper than this design, at {}. Remove "
                    "the other candidates to choose it.",
                    mix_name(entries.front().built), result.money(entries.front().cost, 0));
    result.page.tables.push_back(mix_table(spec, entries, result.currency));
}

} // namespace islet
