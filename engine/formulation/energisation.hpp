#pragma once

#include "formulation/switching.hpp"

// Decides which zones are live: only those joined by closed switches to a grid, a running grid-forming unit,
// or the end of a soft open point whose other end is live by one of those.
namespace islet {

class Energisation {
public:
    /// Before the devices, which it gates through Operation::live.
    Energisation(Operation& operation, Switching const& switching);

    /// After the devices.
    void require_sources();

    /// False where a live zone with nothing on is no different from a dead one. Liveness then follows from
    /// the other choices and needs no binaries, and a dead zone may keep a voltage in the model.
    bool is_a_choice() const { return is_a_choice_; }

    /// The islands that a solution makes in a period.
    Topology topology(int period, std::vector<double> const& values) const;

private:
    using ByZone = std::vector<Expr>;

    ByZone decide_zones(int period, std::vector<bool> const& always_formed);
    void require_reach(int period, ByZone const& wanted, ByZone const& supplied);
    void require_flow(int period, std::map<int, Expr> const& wanted, ByZone const& supplied);
    ByZone with_soft_open_points(int period, ByZone const& supplied);

    Operation& operation_;
    Switching const& switching_;
    bool is_a_choice_;
    std::vector<ByZone> live_;
};

} // namespace islet
