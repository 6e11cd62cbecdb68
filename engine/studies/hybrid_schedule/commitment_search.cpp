#include "studies/hybrid_schedule/commitment_search.hpp"

#include <algorithm>
#include <cmath>

namespace islet {

void CommitmentSearch::run(Agreement const& root, double best_cost) const {
    constexpr double whole = 0.01;
    struct Node {
        Decisions decisions;
        double bound;
    };
    auto const can_gain = [&](double bound) {
        return std::isfinite(bound) && bound + gap * std::abs(bound) < best_cost;
    };
    std::vector<Node> open{{Decisions(root.values.size()), root.cost}};
    for (bool is_root = true; !open.empty() && !should_stop(); is_root = false) {
        Node node = std::move(open.back());
        open.pop_back();
        if (!can_gain(node.bound))
            continue;
        auto [cost, values] = is_root ? root : relax(node.decisions);
        if (!can_gain(cost))
            continue;
        // The least whole; among whole ones, a unit that runs, since it may run only by wasting power.
        auto const doubt = [&, &values = values](std::size_t i) {
            double const off = std::abs(values[i] - std::round(values[i]));
            return node.decisions[i] ? -1 : (off > whole ? 1 + off : std::round(values[i]));
        };
        std::size_t chosen = 0;
        for (std::size_t i = 1; i < values.size(); ++i)
            chosen = doubt(i) > doubt(chosen) ? i : chosen;
        if (doubt(chosen) <= 1) {
            std::vector<double> rounded_values = values;
            std::ranges::transform(values, rounded_values.begin(),
                                   [](double value) { return std::round(value); });
            best_cost = offer(rounded_values);
        }
        if (doubt(chosen) < 0)
            continue;
        double const nearer = std::round(values[chosen]);
        for (double const value : {1 - nearer, nearer}) {
            node.decisions[chosen] = value;
            open.push_back({node.decisions, cost});
        }
    }
}

} // namespace islet
