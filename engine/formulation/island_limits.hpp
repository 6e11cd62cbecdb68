#pragma once

#include "formulation/operating_point.hpp"
#include "network/radial/tree_limits.hpp"
#include "results/result.hpp"

// An island's voltage limits, held voltages and ratings in one period. Few ever bind, so a limit gets rows
// only once a solution breaks it: a cut where its function is convex, and otherwise a local row.
namespace islet {

/// A limit that a diagnosis had to break, and by how much in that limit's own terms.
struct BrokenLimit {
    /// Limits of one kind, such as all lower voltage limits, are reported together.
    std::string kind;
    double amount = 0;
    Message message;
};

class IslandLimits {
public:
    explicit IslandLimits(IslandPeriod const& where);

    Misfit refine(IslandPeriod const& where, OperatingPoint const& point, RefineRequest const& request);
    void drop_local_rows(Model& model);

    /// Adds the limits' functions, each weighted by what tightening it would cost.
    void add_priced_functions(Solution const& solution, std::vector<StateWeight>& weights) const;

    std::vector<BrokenLimit> broken(IslandPeriod const& where, OperatingPoint const& point,
                                    std::vector<double> const& values) const;

private:
    enum class Kind { low_voltage, high_voltage, held_up, held_down, rating };

    struct Key {
        Kind kind;
        int place;
        /// Which hold.
        int which = 0;
        RatingSide side{};
        auto operator<=>(Key const&) const = default;
    };
    /// function ≤ most, in kVA or thousandths of squared voltage.
    struct Limit {
        std::vector<StateWeight> function;
        Expr most;
        std::vector<RowId> cuts;
        RowId local_row;
        Var overrun;
        double row_size = 1;
    };
    struct Breach {
        Key key;
        double excess;
    };

    void define(IslandPeriod const& where, TreeState const& state, Key const& key, Limit& limit) const;
    /// The worst in each stretch of the network: once those hold, their neighbours mostly do too.
    /// With `lenient`, what the diagnosis allows does not count.
    std::vector<Breach> breaches(IslandPeriod const& where, TreeState const& state,
                                 std::vector<double> const& values, bool lenient) const;
    void write_local_row(IslandPeriod const& where, Key const& key, Limit& limit, Tangent const& tangent,
                         double penalty);
    Expr allowance(Key const& key) const;
    static Name row_name(IslandPeriod const& where, Key const& key);

    std::map<Key, Limit> limits_;
    /// In a diagnosis: by how much the limits may be broken.
    std::map<Key, Expr> allowances_;
};

} // namespace islet
