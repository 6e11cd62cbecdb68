#pragma once

#include "devices/operation.hpp"

// Chooses the switches' states for each stage of the outage, so that closed lines form no loop and join no
// two grids.
namespace islet {

/// The network between two repairs: zones that always hold together, and the switches between them.
struct SwitchingStage {
    struct Tie {
        int branch, from_zone, to_zone;
    };
    /// For each branch: 1, 0, or the decision.
    std::vector<Expr> closed;
    std::vector<int> zone_of;
    std::vector<bool> has_grid;
    std::vector<Tie> ties;
    /// For each zone, the same number for all that ties could join it to.
    std::vector<int> part_of;

    int zone_count() const { return static_cast<int>(has_grid.size()); }
};

class Switching {
public:
    explicit Switching(Operation& operation);

    SwitchingStage const& at(int period) const { return stages_[outage_.stage_of(period)]; }
    /// How often a switch is opened or closed.
    Expr const& operations() const { return operations_; }

private:
    Outage const& outage_;
    std::vector<SwitchingStage> stages_;
    Expr operations_;
};

} // namespace islet
