#pragma once

#include "devices/operation.hpp"

#include <array>

// The branch-flow equations written out, with a variable for every flow and squared voltage, so that switches
// can be decisions. Without losses it allows the same plans as RadialNetwork, which is far smaller but needs
// the switches known. For `ac` it is the convex relaxation, bounded by tangents to each branch's cone: good
// for choosing, but not exact.
namespace islet {

class BranchFlow : public Refiner {
public:
    struct Options {
        /// 1 where a branch is closed.
        std::function<Expr(int branch, int period)> closed;
        /// Whether a bus that may be dead must then be at zero volts, and draw nothing through its shunts.
        bool dead_buses_lose_voltage = false;
        /// Charged on each kWh lost, where the relaxation would otherwise invent losses. It voids the bound.
        double loss_penalty = 0;
    };

    /// Call after the devices are formulated.
    BranchFlow(Operation& operation, Options options);

    Misfit refine(RefineRequest const& request) override;
    bool approximates() const override { return has_losses_; }
    bool cuts_are_proven() const override { return options_.loss_penalty == 0; }
    void spell_out() override;

    /// From now on, solutions get no new tangents.
    void freeze_losses() { has_frozen_losses_ = true; }

private:
    struct Flow {
        int branch, period;
        Var p_kw, q_kvar;
        /// The impedance's size times the squared current.
        Var loss_kva;
        Expr near_w;
        /// What enters at each end.
        std::array<Injection, 2> ends;
        std::vector<RowId> tangents;
    };
    struct Period {
        std::vector<Expr> w;
        std::vector<Injection> surplus;
        Complex most_kva;
    };

    std::vector<Expr> squared_voltages(int period);
    void add_branch(int index, int period, Period& state);
    void add_period(int period);
    void require_rating(int branch);
    Expr const& end_w(Flow const& flow, std::size_t end) const;
    void limit_current(Flow const& flow, std::size_t end, Complex normal, double v_pu);
    bool keeps_current(Flow const& flow, Solution const& solution);
    double refine_losses(Flow& flow, Solution const& solution);

    Operation& operation_;
    Options options_;
    bool has_losses_;
    bool has_frozen_losses_ = false;
    std::vector<Flow> flows_;
    std::vector<std::vector<Expr>> w_;
    /// Few ratings ever bind, so a branch gets its rows when a solution first overloads it.
    std::vector<bool> has_rating_rows_;
    /// Active and reactive, by period and bus.
    std::vector<std::vector<std::pair<RowId, RowId>>> balances_;
};

} // namespace islet
