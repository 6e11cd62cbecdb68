#include "studies/generation_plan/generation_settings.hpp"

namespace islet {
namespace {

Fields make_table() {
    using S = GenerationSettings;
    auto const with_set = [](SetKind set) {
        return [set](Element const& settings) { return static_cast<S const&>(settings).set == set; };
    };
    tables::Table table = plan_settings_table();
    table.add(&S::islanding_share, "islanding_share", "Islanding share", "",
              "τ: the ratings of all generation must add up to this share of the peak load.", {0, 10});
    table.add(&S::cost_weight, "cost_weight", "Cost weight", "",
              "θ: investment and O&M count this many times. Below 1 it favours building.", {0, 1000});
    table.add(&S::emission_price, "emission_price", "Emission price", "¤/kg",
              "Paid on what new generators emit.", tables::from_zero);
    table.group("Uncertainty");
    table.add(&S::set, "set", "Set", "", "The shape of the load and weather that the plan must withstand.",
              tables::any, {{"mixture", "Mixture, from the data"}, {"box", "Box"}, {"budget", "Budget"}});
    table.add(&S::confidence, "confidence", "Confidence", "",
              "How far the set reaches, and the least share of the recorded hours in which a plan is to keep "
              "every limit.",
              {0.01, 0.9999});
    table.optional("chosen from the prices", &S::price_bands, "price_bands", "Price bands", "",
                   "Into how many bands of price the hours of each set are split. With 1, peak prices are "
                   "averaged away.",
                   {1, 24});
    table.whole();
    table.group("Uncertainty", with_set(SetKind::mixture));
    table.add(
        &S::worst_case, "worst_case", "Priced at", "",
        "Each component's worst hour for its share of the time, or the worst of all for the whole time.",
        tables::any,
        {{"each_component", "Each component's worst"}, {"single_hour", "The single worst hour"}});
    table.add(&S::vertices, "vertices", "Vertices", "",
              "Whether a set also reaches out where series move together, or only along its axes.",
              tables::any, {{"correlated", "Correlated"}, {"axes", "On the axes, as in the thesis"}});
    table.add(
        &S::norm, "norm", "Norm", "", "The shape of each component's set, from the smallest to the largest.",
        tables::any,
        {{"one", "1-norm, a hull"}, {"two", "2-norm, an ellipsoid"}, {"infinity", "∞-norm, a tilted box"}});
    add_weight_threshold(table);
    table.group("Uncertainty", with_set(SetKind::budget));
    table.optional("the root of their number", &S::budget, "budget", "Budget", "",
                   "Γ: how many series may be at their extremes at once.", {0, 1e6});
    table.whole();
    table.group("Method");
    table.add(&S::hold_every_hour, "hold_every_hour", "Hold in every hour", "",
              "Adds the recorded hours in which the exact power flow breaks a limit, and plans again.");
    table.group("Extra runs");
    table.add(&S::compare_sets, "compare_sets", "Compare sets", "",
              "Also plans with the other two kinds of set, and tabulates all three.");
    table.cosmetic();
    return table.unnamed();
}

} // namespace

Fields const& GenerationSettings::table() {
    static Fields const fields = make_table();
    return fields;
}

} // namespace islet
