#include "optimise/anchors.hpp"

namespace islet {

Anchors::Anchors(Model& model, std::vector<Preference> anchored)
    : model_{model}, anchored_{std::move(anchored)}, anchors_(anchored_.size()) {}

void Anchors::price_row(std::size_t index, double centre, double price) {
    auto const& [name, expression, weight] = anchored_[index];
    Anchor& anchor = anchors_[index];
    if (!anchor.row && price == 0)
        return;
    if (!anchor.row) {
        anchor.above = model_.add_column({name.owner, "above_anchor", name.period}, {});
        anchor.below = model_.add_column({name.owner, "below_anchor", name.period}, {});
        anchor.row = model_.add_row(name, expression == anchor.above - anchor.below);
    }
    Row& row = model_.rows[anchor.row.index];
    row.active = price > 0;
    row.constraint.lower = row.constraint.upper = centre - expression.constant;
    for (Var const distance : {anchor.above, anchor.below}) {
        model_.columns[distance.column].cost = price * weight;
        model_.columns[distance.column].bounds.upper = price > 0 ? infinity : 0;
    }
}

void Anchors::restore_costs() {
    for (; !tilted_.empty(); tilted_.pop_back())
        model_.columns[tilted_.back().first].cost = tilted_.back().second;
}

void Anchors::set_price(double price) {
    restore_costs();
    for (std::size_t index = 0; index < anchors_.size(); ++index)
        price_row(index, 0, price);
}

void Anchors::hold(std::span<double const> values, double price) {
    restore_costs();
    for (std::size_t index = 0; index < anchors_.size(); ++index) {
        auto const& [name, expression, weight] = anchored_[index];
        double const centre = expression.at(values);
        Bounds const range = model_.range_of(expression);
        double const inward =
            centre <= range.lower + roundoff ? 1 : (centre >= range.upper - roundoff ? -1 : 0);
        if (RowId const row = anchors_[index].row; inward == 0 || (row && model_.rows[row.index].active)) {
            price_row(index, centre, price);
            continue;
        }
        for (auto const& [column, coefficient] : expression.terms) {
            tilted_.emplace_back(column, model_.columns[column].cost);
            model_.columns[column].cost += inward * price * weight * coefficient;
        }
    }
}

} // namespace islet
