#pragma once

#include "optimise/model.hpp"

namespace islet {

/// A price on how far expressions lie from their centres. While it is zero, their rows are out of the model.
class Anchors {
public:
    Anchors(Model& model, std::vector<Preference> anchored);

    /// Centres them on zero.
    void set_price(double price);
    /// Centres them on a solution. Most then sit at an end of their range, where the price needs no row.
    void hold(std::span<double const> values, double price);

private:
    struct Anchor {
        Var above, below;
        RowId row;
    };

    void price_row(std::size_t index, double centre, double price);
    void restore_costs();

    Model& model_;
    std::vector<Preference> anchored_;
    /// Each is built when first needed.
    std::vector<Anchor> anchors_;
    /// Columns whose cost carries a price, with what it was before.
    std::vector<std::pair<int, double>> tilted_;
};

} // namespace islet
