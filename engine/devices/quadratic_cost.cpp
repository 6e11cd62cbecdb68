#include "devices/quadratic_cost.hpp"

namespace islet {
namespace {

constexpr int first_tangents = 5; // Few, since the search adds more where it lands.
constexpr int chords = 12;        // Each takes a binary in every period.

class QuadraticCost : public Refiner {
public:
    QuadraticCost(Operation& operation, Scope const& scope, double per_kw2, Bounds range_kw,
                  std::vector<Expr> p_kw, std::vector<Expr> on, std::string const& heading)
        : scope_{scope}, per_kw2_{per_kw2}, range_kw_{range_kw}, p_kw_{std::move(p_kw)}, on_{std::move(on)} {
        for (int t = 0; t < std::ssize(p_kw_); ++t) {
            squares_.push_back(scope.variable("p_squared_over_max", t, {0, range_kw.upper}));
            operation.pay(heading, t, per_kw2 * range_kw.upper * squares_[t]);
            if (per_kw2 < 0)
                add_chords(t);
            for (int i = 0; per_kw2 > 0 && i < first_tangents; ++i)
                add_tangent(t, point_kw(i, first_tangents - 1));
        }
    }

    Misfit refine(RefineRequest const& request) override { return {.cost = *cut_near(request.solution)}; }

    std::optional<double> cut_near(Solution const& solution) override {
        double understated = 0;
        for (int t = 0; per_kw2_ > 0 && t < std::ssize(p_kw_); ++t) {
            double const on = on_[t].at(solution.values);
            if (on < solver_tolerance)
                continue;
            double const running_kw = p_kw_[t].at(solution.values) / on;
            double const missing = on * running_kw * running_kw / range_kw_.upper - solution[squares_[t]];
            if (missing > row_tolerance * range_kw_.upper + solver_tolerance) {
                understated += scope_.model().columns[squares_[t].column].cost * missing;
                add_tangent(t, running_kw);
            }
        }
        return understated;
    }

    bool approximates() const override { return true; }

    void make_exact(std::vector<double>& values) const override {
        for (std::size_t t = 0; t < p_kw_.size(); ++t)
            values[squares_[t].column] = p_kw_[t].at(values) * p_kw_[t].at(values) / range_kw_.upper;
    }

    void spell_out() override {
        constexpr int intervals = 64; // An exported model gets no more cuts, so it gets many.
        for (int t = 0; per_kw2_ > 0 && t < std::ssize(p_kw_); ++t)
            for (int i = 0; i < intervals; ++i)
                if (i % (intervals / (first_tangents - 1)) != 0)
                    add_tangent(t, point_kw(i, intervals));
    }

private:
    double point_kw(int index, int intervals) const {
        return range_kw_.lower + (range_kw_.upper - range_kw_.lower) * index / intervals;
    }

    /// Scaling the intercept by `on` keeps the relaxation tight when a unit is partly on.
    void add_tangent(int t, double at_kw) {
        scope_.require("fuel_tangent", t,
                       squares_[t] >= at_kw / range_kw_.upper * (2 * p_kw_[t] - at_kw * on_[t]));
    }

    /// Each piece may fill only once the one before it is full.
    void add_chords(int t) {
        Expr output = range_kw_.lower * on_[t];
        Expr square = range_kw_.lower * range_kw_.lower * on_[t];
        Expr may_fill = on_[t];
        for (int i = 0; i < chords; ++i) {
            double const from = point_kw(i, chords), to = point_kw(i + 1, chords);
            Var const filled = Operation::gated(scope_, "fuel_piece", t, 1, may_fill);
            output += (to - from) * filled;
            square += (to * to - from * from) * filled;
            if (i + 1 < chords) {
                may_fill = scope_.binary("fuel_piece_full", t);
                scope_.require("fuel_piece_order", t, may_fill <= filled);
            }
        }
        scope_.require("fuel_pieces", t, p_kw_[t] == output);
        scope_.require("fuel_chords", t, squares_[t] == 1 / range_kw_.upper * square);
    }

    Scope scope_;
    double per_kw2_;
    Bounds range_kw_;
    std::vector<Expr> p_kw_, on_;
    /// p² over the maximum output, which keeps it in the scale of a power.
    std::vector<Var> squares_;
};

} // namespace

void add_quadratic_cost(Operation& operation, Scope const& scope, double per_kw2, Bounds range_kw,
                        std::vector<Expr> const& p_kw, std::vector<Expr> const& on,
                        std::string const& heading) {
    if (per_kw2 != 0 && range_kw.upper > 0 && operation.purpose != Purpose::diagnosis)
        operation.add_refiner(
            std::make_unique<QuadraticCost>(operation, scope, per_kw2, range_kw, p_kw, on, heading));
}

} // namespace islet
