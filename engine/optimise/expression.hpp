#pragma once

#include "model/ranges.hpp"
#include "model/tolerances.hpp"

#include <limits>
#include <span>
#include <vector>

// Linear algebra on a model's variables, so that a formulation reads like its equations.
namespace islet {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Var {
    int column = -1;
    explicit operator bool() const { return column >= 0; }
};

struct Term {
    int column;
    double coefficient;
};

struct Expr {
    std::vector<Term> terms;
    double constant = 0;

    Expr() = default;
    Expr(double value) : constant{value} {}
    Expr(Var variable) : terms{{variable.column, 1}} {}

    Expr& add(Expr const& other, double factor);
    Expr& operator+=(Expr const& other) { return add(other, 1); }
    Expr& operator-=(Expr const& other) { return add(other, -1); }
    bool is_constant() const { return terms.empty(); }
    bool is_zero() const { return terms.empty() && constant == 0; }
    double at(std::span<double const> values) const;
};

Expr operator+(Expr left, Expr const& right);
Expr operator-(Expr left, Expr const& right);
Expr operator-(Expr const& operand);
Expr operator*(double factor, Expr const& operand);

/// lower ≤ terms ≤ upper, with each column at most once.
struct Constraint {
    std::vector<Term> terms;
    double lower = -infinity;
    double upper = infinity;
};

Constraint between(double lower, Expr expression, double upper);
Constraint operator<=(Expr left, Expr const& right);
Constraint operator>=(Expr left, Expr const& right);
Constraint operator==(Expr left, Expr const& right);

std::vector<double> values_at(std::vector<Expr> const& series, std::span<double const> values);

} // namespace islet
