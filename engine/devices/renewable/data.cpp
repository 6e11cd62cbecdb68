#include "devices/renewable/data.hpp"

#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"

namespace islet {

using namespace tables;

Fields Renewable::fields() {
    using R = Renewable;
    Table table = at_bus();
    table.require(&R::kind, "kind", "Kind", "", "Its source of energy.", any,
                  {{"pv", "PV"}, {"wind", "Wind"}});
    table.require(&R::rating_kw, "rating_kw", "Rating", "kW", "Output where the profile is 1.", from_zero);
    table.add(&R::profile, "profile", "Profile", "", "The share of its rating that is available.", {0, 2});
    table.optional(
        "what is available", &R::forecast, "forecast", "Forecast", "",
        "The share of its rating that was expected a day ahead, in studies that set a plan against what "
        "happened.",
        {0, 2});
    table.add(&R::power_factor, "power_factor", "Power factor", "",
              "The lowest power factor at which it may run; 1 allows no reactive power.", factor);
    table.add(&R::grid_forming, "grid_forming", "Grid-forming", "", grid_forming_help);
    table.add(&R::forecast_error, "forecast_error", "Forecast error", "", forecast_error_help, {0, 10});
    table.group("Costs");
    table.add(&R::energy_cost, "energy_cost", "Energy cost", "¤/kWh", "Paid for each kWh produced.");
    table.add(&R::curtailment_cost, "curtailment_cost", "Curtailment cost", "¤/kWh",
              "Paid for each kWh available and not produced.");
    table.add(&R::om_per_kw_h, "om_per_kw_h", "O&M", "¤/kW·h", upkeep_help);
    table.group("Fuzzy error, in a hybrid schedule");
    table.add(&R::fuzzy_above, "fuzzy_above", "Mean above", "",
              "The mean error, as a share, when wind speed or sunlight exceeds its forecast.", {0, 10});
    table.add(&R::fuzzy_below, "fuzzy_below", "Mean below", "",
              "The mean error, as a share, when it falls short of its forecast.", {0, 10});
    table.group("Power curve",
                [](Element const& element) { return static_cast<R const&>(element).kind == Resource::wind; });
    table.optional("use the profile", &R::wind_speed, "wind_speed", "Wind speed", "m/s",
                   "Mean speed at the hub. It takes the place of the profile.", speed_ms);
    table.optional(
        "the wind speed", &R::wind_forecast, "wind_forecast", "Wind forecast", "m/s",
        "The speed that was expected a day ahead, in studies that set a plan against what happened.",
        speed_ms);
    table.optional("steady wind", &R::weibull_shape, "weibull_shape", "Weibull shape", "",
                   "Spread of the speed about its mean; the output is the expectation.", {0.5, 20});
    table.optional("not given", &R::cut_in_ms, "cut_in_ms", "Cut-in speed", "m/s",
                   "Output rises in a straight line from this speed.", speed_ms);
    table.optional("not given", &R::rated_ms, "rated_ms", "Rated speed", "m/s",
                   "Output reaches the rating at this speed.", speed_ms);
    table.optional("not given", &R::cut_out_ms, "cut_out_ms", "Cut-out speed", "m/s",
                   "The turbine stops from this speed.", speed_ms);
    return table.drawn();
}

void check_power_curve(ElementCheck& check, double cut_in_ms, double rated_ms, double cut_out_ms) {
    if (cut_in_ms >= rated_ms || rated_ms > cut_out_ms)
        check.report("rated_ms",
                     "The rated speed must lie above the cut-in speed and not above the cut-out speed.");
}

void check_figures(ElementCheck& check, Renewable const& unit) {
    check.forbid_on_dc(unit, unit.power_factor != 1, "power_factor", "1");
    if (unit.wind_forecast && (unit.forecast || !unit.wind_speed))
        check.report(
            "wind_forecast",
            "A wind forecast needs a wind speed, and no other forecast. Remove one or add the other.");
    if (!unit.wind_speed)
        return;
    if (unit.kind != Resource::wind)
        check.report("wind_speed", "Only a wind turbine takes a wind speed. Remove it or change the kind.");
    if (unit.profile != Renewable{}.profile)
        check.report("profile", "Both a profile and a wind speed are given; keep one.");
    if (!unit.cut_in_ms || !unit.rated_ms || !unit.cut_out_ms)
        check.report("wind_speed",
                     "A wind speed needs a power curve: give cut_in_ms, rated_ms and cut_out_ms.");
    else
        check_power_curve(check, *unit.cut_in_ms, *unit.rated_ms, *unit.cut_out_ms);
}

} // namespace islet
