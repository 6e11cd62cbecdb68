#pragma once

#include "optimise/solver.hpp"

// One party's share of the augmented Lagrangian of ADMM: for each shared quantity x, a price on x and ρ/2·(x
// − the other party's)². The square is made of straight pieces that grow in length, so that the model stays
// linear and is re-solved warm.
namespace islet {

class Consensus {
public:
    explicit Consensus(Model& model) : model_{model} {}

    /// `range` bounds how far the parties can differ, and `finest` is the shortest piece.
    void add(Scope const& scope, int period, Expr const& quantity, double range, double finest);

    void set(std::size_t index, double price, double other, double penalty);
    double value(std::size_t index, std::vector<double> const& values) const {
        return values[shared_[index].own.column];
    }

private:
    struct Piece {
        Var above, below;
        double middle;
    };
    struct Shared {
        Var own, other;
        std::vector<Piece> pieces;
    };

    Model& model_;
    std::vector<Shared> shared_;
};

} // namespace islet
