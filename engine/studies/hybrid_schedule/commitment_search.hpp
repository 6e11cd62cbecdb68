#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace islet {

/// For each start or stop: 0 or 1 where it is decided, and nothing where it is free to be a share.
using Decisions = std::vector<std::optional<double>>;

/// What the areas agree on under some decisions.
struct Agreement {
    /// Infinite if they do not.
    double cost = 0;
    std::vector<double> values;
};

struct CommitmentSearch {
    /// With the free decisions relaxed, which bounds the cost of every way to make them.
    std::function<Agreement(Decisions const&)> relax;
    /// Tries a whole commitment, and returns the least cost of any so far.
    std::function<double(std::vector<double> const&)> offer;
    std::function<bool()> should_stop;
    /// A branch is left once it cannot gain this share.
    double gap = 0;

    /// Moves the ends of a commitment's runs, and drops or adds whole ones, for as long as that gains. Each
    /// unit has `periods` values in a row. Returns the least cost.
    double move_runs(Agreement const& root, Agreement best, std::size_t periods) const;

    /// Branch and bound, depth first, from the agreement with everything free.
    void run(Agreement const& root, double best_cost) const;
};

} // namespace islet
