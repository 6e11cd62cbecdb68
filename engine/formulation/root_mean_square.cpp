#include "formulation/root_mean_square.hpp"

namespace islet {
namespace {

/// The root F is at least the mean of the parts x²/F. Tangents to each part close in far sooner than tangents
/// to the whole.
class RootMeanSquare : public Refiner {
public:
    RootMeanSquare(Scope const& scope, int period, std::vector<Expr> values, double price)
        : scope_{scope}, period_{period}, price_{price},
          root_{scope.variable("root_mean_square", period, {})}, values_{std::move(values)} {
        Expr sum;
        for (std::size_t i = 0; i < values_.size(); ++i) {
            if (values_[i].terms.size() > 1) {
                Var const value = scope.variable("deviation", period, {-infinity, infinity});
                scope.require("deviation", period, value == values_[i]);
                values_[i] = value;
            }
            sum += parts_.emplace_back(scope.variable("square_over_root", period, {}));
            add_tangent(i, -1);
            add_tangent(i, 1);
        }
        scope.require("root_mean_square", period, static_cast<double>(values_.size()) * root_ >= sum);
    }

    Var root() const { return root_; }

    Misfit refine(RefineRequest const& request) override {
        auto const values = values_at(values_, request.solution.values);
        double const exact = root_of(values), missing = exact - request.solution[root_];
        for (std::size_t i = 0; i < values.size() && missing > convergence + least_shown * exact; ++i)
            if (values[i] * values[i] / exact > request.solution[parts_[i]] + missing / 2)
                add_tangent(i, values[i] / exact);
        return {.cost = price_ * std::max(0.0, missing)};
    }

    bool approximates() const override { return true; }
    void make_exact(std::vector<double>& values) const override {
        values[root_.column] = root_of(values_at(values_, values));
    }

private:
    static double root_of(std::vector<double> const& values) {
        double squares = sum_of(values, [&](double const value) { return value * value; });
        return std::sqrt(squares / static_cast<double>(values.size()));
    }

    void add_tangent(std::size_t i, double ratio) {
        scope_.require("square_tangent", period_,
                       parts_[i] >= 2 * ratio * values_[i] - ratio * ratio * root_);
    }

    Scope scope_;
    int period_;
    double price_;
    Var root_;
    std::vector<Expr> values_;
    std::vector<Var> parts_;
};

} // namespace

void add_root_mean_square_cost(Operation& operation, Scope const& scope, std::string const& heading,
                               int period, std::vector<Expr> values, double price) {
    if (price > 0)
        operation.pay(heading, std::max(0, period),
                      price * operation
                                  .add_refiner(std::make_unique<RootMeanSquare>(scope, period,
                                                                                std::move(values), price))
                                  .root());
}

} // namespace islet
