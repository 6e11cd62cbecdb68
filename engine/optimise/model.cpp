#include "optimise/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

/// Far beyond any microgrid, and far below what makes CBC abort or take a bound for infinite.
constexpr double largest_number = 1e15;

bool is_sane(double number) {
    return std::abs(number) <= largest_number;
}

bool are_sane_bounds(double lower, double upper) {
    return (lower == -infinity || is_sane(lower)) && (upper == infinity || is_sane(upper));
}

} // namespace

int Model::owner_number(ElementRef const& owner) {
    auto const [entry, is_new] = owner_numbers_.try_emplace(owner, static_cast<int>(owners_.size()));
    if (is_new)
        owners_.push_back(owner);
    return entry->second;
}

Var Model::add_column(Name name, Bounds bounds, double cost, bool integer) {
    columns.push_back({name, bounds, cost, integer});
    return {static_cast<int>(columns.size()) - 1};
}

RowId Model::add_row(Name name, Constraint constraint) {
    rows.push_back({name, std::move(constraint)});
    return {static_cast<int>(rows.size()) - 1};
}

void Model::set_row(RowId& row, Name name, Constraint constraint) {
    if (row)
        rows[row.index] = {name, std::move(constraint), true, rows[row.index].revision + 1};
    else
        row = add_row(name, std::move(constraint));
}

void Model::add_cost(std::string const& heading, Expr const& cost) {
    if (cost.is_zero())
        return;
    costs[heading] += cost;
    constant_cost += cost.constant;
    for (auto const& term : cost.terms)
        columns[term.column].cost += term.coefficient;
}

void Model::clear_costs() {
    costs.clear();
    constant_cost = 0;
    for (auto& column : columns)
        column.cost = 0;
}

double Model::cost_at(std::span<double const> values) const {
    double total = 0;
    for (auto const& [heading, cost] : costs)
        total += cost.at(values);
    return total;
}

double Model::slack_of(RowId row, std::span<double const> values) const {
    auto const& [terms, lower, upper] = rows[row.index].constraint;
    double sum = sum_of(terms, [&](auto const& term) { return term.coefficient * values[term.column]; });
    return std::min(sum - lower, upper - sum);
}

Bounds Model::range_of(Expr const& expression) const {
    Bounds range{expression.constant, expression.constant};
    for (auto const& [column, coefficient] : expression.terms) {
        Bounds const& bounds = columns[column].bounds;
        range.lower += coefficient * (coefficient > 0 ? bounds.lower : bounds.upper);
        range.upper += coefficient * (coefficient > 0 ? bounds.upper : bounds.lower);
    }
    return range;
}

void Model::require_sane_numbers() const {
    auto const refuse = [&](Name const& name) {
        std::string meaning = name.meaning;
        std::ranges::replace(meaning, '_', ' ');
        throw InputError::in(owner(name), "",
                             fmt::format("Its figures make a number too large to compute with ({}). Check "
                                         "its ratings, costs and profiles, and their units.",
                                         meaning));
    };
    for (auto const& column : columns)
        if (!is_sane(column.cost) || !are_sane_bounds(column.bounds.lower, column.bounds.upper))
            refuse(column.name);
    for (auto const& row : rows)
        if (!are_sane_bounds(row.constraint.lower, row.constraint.upper) ||
            !std::ranges::all_of(row.constraint.terms, is_sane, &Term::coefficient))
            refuse(row.name);
    if (!is_sane(constant_cost))
        refuse({.meaning = "fixed costs"});
}

Scope Scope::sized_by(SizeVariable size) const {
    Scope sized = *this;
    sized.size_ = size;
    return sized;
}

Var Scope::variable(char const* meaning, int period, Bounds bounds) const {
    if (size_.master)
        model_->sized_columns.emplace_back(model_->columns.size(), size_);
    return model_->add_column(name(meaning, period), bounds);
}

RowId Scope::require(char const* meaning, int period, Constraint constraint) const {
    if (size_.master)
        model_->sized_rows.emplace_back(model_->rows.size(), size_);
    return model_->add_row(name(meaning, period), std::move(constraint));
}

void Scope::either_or(char const* meaning, int period, Var first, Var second) const {
    double const first_most = model_->columns[first.column].bounds.upper;
    double const second_most = model_->columns[second.column].bounds.upper;
    if (first_most <= 0 || second_most <= 0)
        return;
    Var const first_flows = variable(meaning, period, {0, 1});
    require("one_way", period, first <= first_most * first_flows);
    require("other_way", period, second <= second_most * (1 - first_flows));
    model_->either_ors.push_back({first, second, first_flows});
}

} // namespace islet
