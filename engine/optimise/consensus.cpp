#include "optimise/consensus.hpp"

#include <utility>

namespace islet {

void Consensus::add(Scope const& scope, int period, Expr const& quantity, double range, double finest) {
    constexpr double growth = 2.5; // A few pieces then span the range, and stay fine near agreement.
    Shared shared{scope.variable("shared", period, {-range, range}),
                  scope.variable("agreed", period, {0, 0})};
    scope.require("shared", period, shared.own == quantity);
    Expr distance;
    double from = 0, to = finest;
    while (from < 2 * range) {
        Piece const& piece = shared.pieces.emplace_back(Piece{scope.variable("above", period, {0, to - from}),
                                                              scope.variable("below", period, {0, to - from}),
                                                              (from + to) / 2});
        distance += piece.above - piece.below;
        from = std::exchange(to, growth * to);
    }
    scope.require("distance", period, shared.own - shared.other == distance);
    shared_.push_back(std::move(shared));
}

void Consensus::set(std::size_t index, double price, double other, double penalty) {
    Shared const& shared = shared_[index];
    model_.columns[shared.own.column].cost = price;
    model_.columns[shared.other.column].bounds = {other, other};
    // Priced from the agreed value, the term is nothing at agreement, and leaves a search's gap its meaning.
    model_.columns[shared.other.column].cost = -price;
    for (auto const& piece : shared.pieces)
        model_.columns[piece.above.column].cost = model_.columns[piece.below.column].cost =
            penalty * piece.middle;
}

} // namespace islet
