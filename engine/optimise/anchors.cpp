#include "optimise/anchors.hpp"

namespace islet {

Anchors::Anchors(Model& model, std::vector<Preference> anchored)
    : model_{model}, anchored_{std::move(anchored)} {}

void Anchors::set_price(double price) {
    if (anchors_.empty() && price > 0) {
        for (auto const& [name, expression, weight] : anchored_) {
            Var const above = model_.add_column({name.owner, "above_anchor", name.period}, {});
            Var const below = model_.add_column({name.owner, "below_anchor", name.period}, {});
            anchors_.push_back({above, below, model_.add_row(name, expression == above - below)});
        }
    }
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
        model_.rows[anchors_[i].row.index].active = price > 0;
        for (Var const distance : {anchors_[i].above, anchors_[i].below}) {
            model_.columns[distance.column].cost = price * anchored_[i].weight;
            model_.columns[distance.column].bounds.upper = price > 0 ? infinity : 0;
        }
    }
}

void Anchors::centre_on(std::span<double const> values) {
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
        Constraint& constraint = model_.rows[anchors_[i].row.index].constraint;
        constraint.lower = constraint.upper =
            anchored_[i].expression.at(values) - anchored_[i].expression.constant;
    }
}

} // namespace islet
