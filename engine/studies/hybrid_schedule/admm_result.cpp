#include "studies/hybrid_schedule/admm_area.hpp"

#include "studies/hybrid_schedule/area_project.hpp"

namespace islet {
namespace {

Chart residual_chart(AdmmResiduals const& residuals, double tolerance) {
    Chart chart{.id = "admm",
                .title = "ADMM residuals",
                .kind = ChartKind::xy,
                .value_label = "Residual",
                .unit = "share",
                .traces = {{"Primal, of the rating", Tone::grid, TraceStyle::line},
                           {"Dual, of the price", Tone::generator, TraceStyle::line}},
                .across_label = "Iteration",
                .logarithmic = true};
    for (std::size_t iteration = 0; iteration < residuals.size(); ++iteration) {
        for (std::size_t kind = 0; kind < 2; ++kind) {
            chart.traces[kind].values.push_back(std::max(residuals[iteration].at(kind), tolerance / 100));
            chart.traces[kind].across.push_back(static_cast<double>(iteration + 1));
        }
    }
    chart.traces.push_back(xy_trace("Tolerance", Tone::load, TraceStyle::dashed,
                                    {1, static_cast<double>(residuals.size())}, std::vector(2, tolerance)));
    return chart;
}

} // namespace

Result joined_plan(StudyInput const& input, std::deque<AdmmArea> const& areas, AdmmResiduals const& residuals,
                   bool has_converged) {
    Result whole = blank_result(input.project, input.study);
    whole.status = Status::feasible;
    whole.objective = 0;
    for (auto const& area : areas) {
        Result own = blank_result(input.project, input.study);
        store_plan(area.problem, area.formulated, *area.plan, own);
        *whole.objective += *own.objective;
        for (auto const& [heading, cost] : own.costs)
            whole.costs[heading] += cost;
        for (auto const& [key, values, kind, labels] : own.series.all()) {
            auto const* converter =
                key.list == "converters" ? find_by_id(area.project.converters, key.element) : nullptr;
            bool const is_others = converter && is_interlink(input.project, *converter) &&
                                   (key.quantity == "q_kvar") != (area.side == 0);
            if (!is_others && !is_stand_in(area.project, key.list, key.element))
                whole.series.set(key, values, kind, labels);
        }
    }
    whole.metrics = {{"admm_iterations", static_cast<double>(residuals.size())},
                     {"admm_areas", static_cast<double>(areas.size())}};
    if (!residuals.empty())
        whole.page.charts.push_back(
            residual_chart(residuals, HybridSettings::of(input.study).admm_tolerance));
    if (!has_converged)
        add_warning(whole.messages, "ADMM reached its limit of iterations or time before its tolerance. The "
                                    "plan is valid, but may cost more than it need.");
    return whole;
}

} // namespace islet
