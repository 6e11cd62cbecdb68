#include "studies/common/demand_interval.hpp"

#include "model/sampler.hpp"
#include "studies/common/one_feeder.hpp"

#include <fmt/format.h>

#include <numeric>

namespace islet {
namespace {

/// The shortest that divides the study's step, from the usual billing interval up, and that the data
/// resolves.
int billing_step_min(Project const& feeder, int step_min) {
    constexpr int usual_min = 15;
    double finest_min = step_min;
    auto const consider = [&](Varying const& quantity) {
        if (auto const* profile = find_by_id(feeder.profiles, quantity.profile))
            finest_min = std::min(finest_min, profile->step_min);
    };
    for (auto const& load : feeder.loads)
        consider(load.profile);
    for (auto const& unit : feeder.renewables)
        consider(unit.wind_speed.value_or(unit.profile));
    int fine_min = std::max(usual_min, static_cast<int>(finest_min));
    while (fine_min < step_min && step_min % fine_min != 0)
        ++fine_min;
    return std::min(fine_min, step_min);
}

} // namespace

void warn_of_hidden_peaks(Project const& operated, Result& result) {
    Horizon const& horizon = result.horizon;
    for (auto const& grid : operated.grids) {
        auto const* planned_kw = result.series.find(grid, "p_kw");
        if (grid.demand_charge <= 0 || !planned_kw)
            continue;
        Project const feeder = fed_by(operated, grid.id);
        Horizon fine = horizon;
        fine.step_min = billing_step_min(feeder, horizon.step_min);
        int const steps = horizon.step_min / fine.step_min;
        if (steps == 1)
            continue;
        fine.periods *= steps;
        Sampler const sampler{feeder, fine};
        std::vector<double> swing_kw(fine.periods);
        // What the plan sheds or curtails of a period, it takes off each of its steps alike.
        auto const add = [&](SeriesKey const& key, std::vector<double> const& kw, double sign) {
            auto const* used_kw = result.series.find(key);
            for (int t = 0; used_kw && t < horizon.periods; ++t) {
                auto const part = std::span{kw}.subspan(static_cast<std::size_t>(t) * steps, steps);
                double const mean_kw = std::accumulate(part.begin(), part.end(), 0.0) / steps;
                for (int step = 0; step < steps && mean_kw != 0; ++step)
                    swing_kw[t * steps + step] += sign * (*used_kw)[t] * (part[step] / mean_kw - 1);
            }
        };
        for (auto const& load : feeder.loads)
            add({"loads", load.id, "p_kw"}, sampler.values(load.profile, load.p_kw), 1);
        for (auto const& unit : feeder.renewables)
            add({"renewables", unit.id, "p_kw"}, sampler.available_kw(unit), -1);
        std::map<std::pair<int, int>, std::pair<double, double>> peaks_kw;
        for (int step = 0; step < fine.periods; ++step) {
            Moment const when = horizon.moment(step / steps);
            auto& [planned, billed] = peaks_kw[{when.year, when.month}];
            planned = std::max(planned, (*planned_kw)[step / steps]);
            billed = std::max(billed, (*planned_kw)[step / steps] + swing_kw[step]);
        }
        double counted_cost = 0, hidden_cost = 0;
        for (auto const& [month, peak_kw] : peaks_kw) {
            counted_cost += grid.demand_charge * peak_kw.first;
            hidden_cost += grid.demand_charge * (peak_kw.second - peak_kw.first);
        }
        if (hidden_cost <= std::max(0.005, negligible_share * counted_cost))
            continue;
        result.metrics["demand_charge_understated"] += hidden_cost;
        result.messages.push_back({Severity::warning,
                                   fmt::format("Steps of {} minutes hide peaks that are in the data. If the "
                                               "demand charge is billed on {} minutes, "
                                               "this plan pays about {} more than the {} counted in the "
                                               "hours studied. Set step_min to {} to plan for them.",
                                               horizon.step_min, fine.step_min, result.money(hidden_cost),
                                               result.money(counted_cost), fine.step_min),
                                   ref_of(grid),
                                   -1,
                                   {fmt::format("Use steps of {} minutes", fine.step_min),
                                    "step_min",
                                    {{{"studies", result.study}, static_cast<double>(fine.step_min)}}}});
    }
}

} // namespace islet
