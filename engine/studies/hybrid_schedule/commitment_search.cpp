#include "studies/hybrid_schedule/commitment_search.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

/// Some periods of one unit, to be turned on if they are off and off if they are on.
struct Flip {
    std::size_t first, end;
    /// How far the relaxed agreement is from them as they are, on average.
    double promise = 0;
};

std::vector<Flip> flips_of(std::vector<double> const& on, std::vector<double> const& relaxed,
                           std::size_t periods) {
    std::vector<Flip> flips;
    for (std::size_t first = 0, end = 0; first < on.size(); first = end) {
        for (end = first + 1; end % periods != 0 && on[end] == on[first];)
            ++end;
        flips.push_back({first, end});
        if (end - first > 1)
            flips.insert(flips.end(), {{first, first + 1}, {end - 1, end}});
        // Within a run, each stretch that the relaxed agreement would have otherwise.
        for (std::size_t from = first, to = first; from < end; from = to + 1) {
            for (to = from; to < end && std::abs(relaxed[to] - on[to]) > 0.3;)
                ++to;
            if (to > from)
                flips.push_back({from, to});
        }
    }
    for (auto& [first, end, promise] : flips)
        for (std::size_t i = first; i < end; ++i)
            promise += std::abs(relaxed[i] - on[i]) / static_cast<double>(end - first);
    std::ranges::stable_sort(flips, std::greater{}, &Flip::promise);
    return flips;
}

} // namespace

double CommitmentSearch::move_runs(Agreement const& root, Agreement best, std::size_t periods) const {
    auto const gains = [&](std::vector<double> const& on) {
        double const cost = offer(on);
        if (cost >= best.cost)
            return false;
        best = {cost, on};
        return true;
    };
    auto const is_done = [&] { return should_stop() || root.cost + gap * std::abs(root.cost) >= best.cost; };
    for (double const least : {0.5, 0.2, 0.02}) {
        std::vector<double> on = root.values;
        std::ranges::transform(on, on.begin(), [&](double share) { return share >= least ? 1 : 0; });
        if (!is_done())
            gains(on);
    }
    for (bool has_gained = true; has_gained && !is_done();) {
        has_gained = std::ranges::any_of(flips_of(best.values, root.values, periods), [&](Flip const& flip) {
            std::vector<double> on = best.values;
            for (std::size_t i = flip.first; i < flip.end; ++i)
                on[i] = 1 - on[i];
            return !is_done() && gains(on);
        });
    }
    return best.cost;
}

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
