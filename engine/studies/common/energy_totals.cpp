#include "studies/common/energy_totals.hpp"

namespace islet {

std::vector<double> total_of(Result const& result, std::string_view list, std::string_view quantity) {
    std::vector<double> total(result.horizon.periods);
    for (auto const& series : result.series.all())
        if (series.key.list == list && series.key.quantity == quantity)
            add_to(total, series.values);
    return total;
}

std::vector<double> total_load(Result const& result, std::string_view quantity) {
    std::vector<double> total = total_of(result, Load::list.key, quantity);
    add_to(total, total_of(result, FlexibleLoad::list.key, quantity));
    return total;
}

void add_energy_metrics(Project const& project, Result& result) {
    auto const kwh = [&](std::vector<double> const& kw) { return sum_of(kw) * result.horizon.step_h(); };
    auto const energy_of = [&](char const* list, char const* quantity) {
        return kwh(total_of(result, list, quantity));
    };
    auto& metrics = result.metrics;
    for (char const* gas : {"co2_kg", "nox_kg", "so2_kg"})
        metrics.erase(gas);
    metrics["served_kwh"] = kwh(total_load(result, "p_kw"));
    if (!project.dump_loads.empty())
        metrics["dumped_kwh"] = energy_of(DumpLoad::list.key, "p_kw");
    if (!project.flexible_loads.empty()) {
        metrics["flexible_kwh"] = energy_of(FlexibleLoad::list.key, "p_kw");
        metrics["flexible_missed_kwh"] =
            std::max(0.0, energy_of(FlexibleLoad::list.key, "demand_kw") - metrics["flexible_kwh"]);
    }
    metrics["generated_kwh"] = energy_of("generators", "p_kw");
    metrics["renewable_kwh"] = energy_of("renewables", "p_kw");
    metrics["curtailed_kwh"] =
        std::max(0.0, energy_of("renewables", "available_kw") - metrics["renewable_kwh"]);

    if (!project.converters.empty())
        metrics["conversion_losses_kwh"] = energy_of("converters", "loss_kw");
    for (auto const& unit : project.generators)
        for (auto const& [metric, kg_per_kwh] : {std::pair{"co2_kg", unit.co2_kg_per_kwh},
                                                 {"nox_kg", unit.nox_kg_per_kwh},
                                                 {"so2_kg", unit.so2_kg_per_kwh}})
            if (kg_per_kwh > 0)
                metrics[metric] += kg_per_kwh * kwh(result.series.at(unit, "p_kw"));

    metrics["not_served_kwh"] = metrics["imported_kwh"] = metrics["exported_kwh"] = 0;
    for_each_device(project, [&](Consumer auto const& load) {
        std::vector<double> missing_kw = result.series.at(load, "demand_kw");
        add_to(missing_kw, result.series.at(load, "p_kw"), -1);
        metrics["not_served_kwh"] += kwh(positive_part(std::move(missing_kw)));
    });
    for (auto const& grid : project.grids) {
        auto const& p_kw = result.series.at(grid, "p_kw");
        metrics["imported_kwh"] += kwh(positive_part(p_kw));
        metrics["exported_kwh"] += kwh(positive_part(p_kw, -1));
    }
}

} // namespace islet
