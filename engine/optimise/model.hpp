#pragma once

#include "model/problem.hpp"
#include "optimise/expression.hpp"

#include <map>
#include <span>
#include <string>

namespace islet {

/// Whose a column or row is, what it means, and its period (-1 for none).
struct Name {
    int owner = 0;
    char const* meaning = "";
    int period = -1;
};

struct Bounds {
    double lower = 0;
    double upper = infinity;
};

/// A size that another model decides, and the value at which this one is written.
struct SizeVariable {
    Var master;
    double written_at = 1;
};

struct Column {
    Name name;
    Bounds bounds;
    double cost = 0;
    bool integer = false;
    /// A choice that the relaxation says little about until it is made, so it is made before the others.
    bool decided_first = false;
};

struct RowId {
    int index = -1;
    explicit operator bool() const { return index >= 0; }
};

struct Row {
    Name name;
    Constraint constraint;
    /// An inactive row is not sent to the solver.
    bool active = true;
    /// Counts changes of the terms, so that the solver's copy is replaced.
    int revision = 0;
};

/// Two flows of which only one may be positive. `first_flows` is 1 where it is the first. It starts out
/// continuous, and the search makes it whole only where the flows would otherwise overlap.
struct EitherOr {
    Var first, second, first_flows;
};

/// Among plans of equal cost, prefers `expression` near zero. `weight` is relative to other preferences.
struct Preference {
    Name name;
    Expr expression;
    double weight = 1;
};

/// A mixed-integer linear model, to be minimised. Columns and rows keep their numbers for its whole life.
class Model {
public:
    std::vector<Column> columns;
    std::vector<Row> rows;
    double constant_cost = 0;
    /// The objective by heading. Penalties that steer a search are in the columns' costs only.
    std::map<std::string, Expr> costs;
    std::vector<EitherOr> either_ors;
    std::vector<Preference> preferences;
    /// Minimised among plans of equal cost. Each column appears at most once.
    Expr tie_break;

    /// The columns and rows whose bounds are in proportion to a size.
    std::vector<std::pair<int, SizeVariable>> sized_columns, sized_rows;

    int owner_number(ElementRef const& owner);
    ElementRef const& owner(Name const& name) const { return owners_[name.owner]; }

    Var add_column(Name name, Bounds bounds, double cost = 0, bool integer = false);
    RowId add_row(Name name, Constraint constraint);
    /// Replaces the row and activates it, or adds it if there is none yet.
    void set_row(RowId& row, Name name, Constraint constraint);
    void add_cost(std::string const& heading, Expr const& cost);
    /// Makes every plan cost nothing, so that only what is added next counts.
    void clear_costs();

    double cost_at(std::span<double const> values) const;
    /// How far a solution is inside a row's nearer bound.
    double slack_of(RowId row, std::span<double const> values) const;
    /// The least and the most that an expression can be within its columns' bounds.
    Bounds range_of(Expr const& expression) const;

    /// Throws an InputError that names the element if a number is not finite, or too large to solve with.
    void require_sane_numbers() const;

private:
    std::vector<ElementRef> owners_{ElementRef{}};
    std::map<ElementRef, int> owner_numbers_{{ElementRef{}, 0}};
};

/// Adds to a model in the name of one element. Meanings must be string literals.
class Scope {
public:
    Scope(Model& model, ElementRef const& owner) : model_{&model}, owner_{model.owner_number(owner)} {}

    /// For columns and rows whose bounds grow in proportion to this size, if it is a variable.
    Scope sized_by(SizeVariable size) const;

    Model& model() const { return *model_; }
    Name name(char const* meaning, int period) const { return {owner_, meaning, period}; }
    Var variable(char const* meaning, int period, Bounds bounds) const;
    Var binary(char const* meaning, int period) const {
        return model_->add_column(name(meaning, period), {0, 1}, 0, true);
    }
    RowId require(char const* meaning, int period, Constraint constraint) const;
    void prefer_zero(char const* meaning, int period, Expr expression, double weight = 1) const {
        model_->preferences.push_back({name(meaning, period), std::move(expression), weight});
    }
    /// Both flows need finite upper bounds.
    void either_or(char const* meaning, int period, Var first, Var second) const;

private:
    Model* model_;
    int owner_;
    SizeVariable size_;
};

} // namespace islet
