#include "studies/reserve_dispatch/unit_path.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

/// Calls `visit(first, end)` for each stretch of equal values.
template <class Visit>
void for_each_run(std::vector<double> const& values, Visit visit) {
    for (int first = 0, end = 0; first < std::ssize(values); first = end) {
        while (end < std::ssize(values) && values[end] == values[first])
            ++end;
        visit(first, end);
    }
}

} // namespace

std::vector<double> ramped(std::vector<double> const& plan_kw, double ramp_kw, TieRoom const& room) {
    int const steps = static_cast<int>(plan_kw.size());
    std::vector<double> path_kw = plan_kw, floor_kw(steps, -HUGE_VAL);
    for (int after = 1; after < steps; ++after) {
        double const jump_kw = std::abs(plan_kw[after] - plan_kw[after - 1]);
        if (jump_kw <= ramp_kw)
            continue;
        int const high = plan_kw[after] > plan_kw[after - 1] ? after : after - 1, low = 2 * after - 1 - high;
        // The two steps that meet at the jump differ by one ramp, and share the rest of it.
        double const rest_kw = jump_kw - ramp_kw;
        double const lag_kw = std::clamp(std::max(rest_kw / 2, rest_kw - room.down_kw[low]), 0.0,
                                         std::min(rest_kw, room.up_kw[high]));
        double const middle_kw = plan_kw[high] - lag_kw - ramp_kw / 2;
        auto const reach =
            static_cast<int>(std::min<double>(steps, 1 + jump_kw / std::max(ramp_kw, roundoff)));
        for (int step = std::max(0, after - reach); step < std::min(steps, after + reach); ++step) {
            double const spread_kw = ramp_kw * std::abs(step + 0.5 - after);
            path_kw[step] = std::min(path_kw[step], middle_kw + spread_kw);
            floor_kw[step] = std::max(floor_kw[step], middle_kw - spread_kw);
        }
    }
    for (int step = 0; step < steps; ++step)
        path_kw[step] = std::max(path_kw[step], floor_kw[step]);
    return path_kw;
}

std::vector<double> stopping_ceiling_kw(Generator const& unit, std::vector<double> const& on, int step_min) {
    double const ramp_kw = ramp_kw_of(unit, step_min), start_kw = std::max(ramp_kw, unit.p_min_kw);
    std::vector<double> ceiling_kw(on.size(), unit.p_max_kw);
    for_each_run(on, [&](int first, int end) {
        for (int step = first; step < end && end < std::ssize(on); ++step)
            ceiling_kw[step] = std::min(unit.p_max_kw, start_kw + ramp_kw * (end - 1 - step));
    });
    return ceiling_kw;
}

GeneratorPath generator_path(Generator const& unit, std::vector<double> const& plan_kw,
                             std::vector<double> const& plan_on, int step_min, TieRoom const& room) {
    int const steps = static_cast<int>(plan_kw.size());
    double const ramp_kw = ramp_kw_of(unit, step_min), start_kw = std::max(ramp_kw, unit.p_min_kw);
    GeneratorPath path{ramped(plan_kw, ramp_kw, room), plan_on};
    int const least_rest =
        std::max(1, static_cast<int>(std::ceil(unit.min_down_h * 60 / step_min - roundoff)));
    // It stays on until it has ramped down from where it began.
    for (int step = 0;
         step < steps && unit.p_initial_kw.value_or(0) - step * ramp_kw > start_kw + solver_tolerance; ++step)
        path.on[step] = 1;
    for_each_run(plan_on, [&](int first, int end) {
        if (plan_on[first] != 0)
            return;
        bool const is_rest = (first > 0 || unit.initially_on) && end < steps;
        int spare = end - first - (is_rest ? least_rest : 0);
        for (; spare > 0 && end < steps && path.target_kw[end] > start_kw + solver_tolerance; --spare)
            path.on[--end] = 1;
        for (; spare > 0 && first > 0 && path.target_kw[first - 1] > start_kw + solver_tolerance; --spare)
            path.on[first++] = 1;
    });
    path.ceiling_kw = stopping_ceiling_kw(unit, path.on, step_min);
    for_each_run(path.on, [&](int first, int end) {
        for (int step = first; step < end; ++step) {
            double const most_kw =
                std::min(path.ceiling_kw[step], first > 0 ? start_kw + ramp_kw * (step - first) : HUGE_VAL);
            path.target_kw[step] = path.on[step] * std::clamp(path.target_kw[step], unit.p_min_kw, most_kw);
        }
    });
    return path;
}

double braking_limit_kw(double budget_kw, double ramp_kw) {
    if (budget_kw <= ramp_kw)
        return std::max(0.0, budget_kw);
    double const steps = std::floor(std::sqrt(2 * budget_kw / ramp_kw));
    auto const limit = [&](double count) { return budget_kw / count + ramp_kw * (count - 1) / 2; };
    return std::min(limit(steps), limit(steps + 1));
}

} // namespace islet
