#include "optimise/expression.hpp"

#include <algorithm>
#include <cmath>

namespace islet {

Expr& Expr::add(Expr const& other, double factor) {
    if (factor == 0)
        return *this;
    for (auto const& term : other.terms)
        terms.push_back({term.column, factor * term.coefficient});
    constant += factor * other.constant;
    return *this;
}

double Expr::at(std::span<double const> values) const {
    double sum = constant;
    for (auto const& term : terms)
        sum += term.coefficient * values[term.column];
    return sum;
}

Expr operator+(Expr left, Expr const& right) {
    left += right;
    return left;
}

Expr operator-(Expr left, Expr const& right) {
    left -= right;
    return left;
}

Expr operator-(Expr const& operand) {
    return -1 * operand;
}

Expr operator*(double factor, Expr const& operand) {
    Expr product;
    product.add(operand, factor);
    return product;
}

Constraint between(double lower, Expr expression, double upper) {
    std::ranges::stable_sort(expression.terms, {}, &Term::column);
    Constraint constraint{{}, lower - expression.constant, upper - expression.constant};
    for (auto const& term : expression.terms) {
        if (!constraint.terms.empty() && constraint.terms.back().column == term.column)
            constraint.terms.back().coefficient += term.coefficient;
        else
            constraint.terms.push_back(term);
    }
    // What is left when terms cancel only harms the solver's scaling.
    std::erase_if(constraint.terms,
                  [](Term const& term) { return std::abs(term.coefficient) < 10 * fine_roundoff; });
    return constraint;
}

Constraint operator<=(Expr left, Expr const& right) {
    return between(-infinity, std::move(left) - right, 0);
}

Constraint operator>=(Expr left, Expr const& right) {
    return between(0, std::move(left) - right, infinity);
}

Constraint operator==(Expr left, Expr const& right) {
    return between(0, std::move(left) - right, 0);
}

std::vector<double> values_at(std::vector<Expr> const& series, std::span<double const> values) {
    return mapped<double>(series, [&](auto const& expression) { return expression.at(values); });
}

} // namespace islet
