#include "studies/hybrid_schedule/hybrid_schedule.hpp"

namespace islet {
namespace {

Fields make_table() {
    using S = HybridSettings;
    tables::Table table;
    table.group("Forecast");
    table.add(&S::forecast_model, "forecast_model", "Model", "", "How wind and PV are foreseen a day ahead.",
              tables::any,
              {{"deterministic", "Deterministic"},
               {"stochastic", "Stochastic"},
               {"fuzzy_stochastic", "Fuzzy-stochastic"},
               {"perfect", "Perfect foresight"}});
    table.add(&S::membership_weight, "membership_weight", "Membership weight", "",
              "An error of the mean size has a membership of 1 over 1 plus this.", {0, 1000, true});
    table.add(&S::largest_error, "largest_error", "Largest error", "",
              "The bound on a fuzzy error, as a share of the forecast.", {0, 10});
    table.group("Real time");
    table.add(&S::real_time_price, "real_time_price", "Extra purchases", "",
              "What energy beyond the plan costs, as a multiple of the day-ahead price.", {1, 100});
    table.add(&S::credit_share, "credit_share", "Purchases given up", "",
              "What energy below the plan earns, as a share of the day-ahead price. At 1, a forecast of no "
              "wind and no sun wins.",
              tables::share);
    table.add(&S::correction, "correction", "Costs", "",
              "What the correction takes fuel and wear to cost. Its result is priced exactly either way.",
              tables::any, {{"linearised", "Linearised at the plan"}, {"exact", "Exact"}});
    table.group("Method");
    table.add(&S::method, "method", "Coordination", "",
              "By ADMM each AC and DC area plans for itself, and only converter power and prices pass "
              "between them.",
              tables::any, {{"central", "Central"}, {"admm", "ADMM"}});
    table.group("Method", [](Element const& settings) {
        return static_cast<S const&>(settings).method == Coordination::admm;
    });
    table.add(&S::admm_tolerance, "admm_tolerance", "Tolerance", "",
              "On both residuals, as shares of the converters' rating and of the dearest price.",
              {1e-6, 0.1});
    table.count(&S::admm_iterations, "admm_iterations", "Iterations", "",
                "The most for each choice of which generators run.", {1, 1e5});
    table.group("Extra runs");
    table.add(&S::compare_forecasts, "compare_forecasts", "Compare forecasts", "",
              "Also plans and corrects the day under the other models and with perfect foresight.");
    table.cosmetic();
    return table.unnamed();
}

} // namespace

Fields const& HybridSettings::table() {
    static Fields const fields = make_table();
    return fields;
}

Choice const& choice_of(ForecastModel model) {
    return find_field(HybridSettings::table(), "forecast_model")->choices[static_cast<std::size_t>(model)];
}

} // namespace islet
