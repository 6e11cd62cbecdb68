#pragma once

#include "model/field.hpp"
#include "model/problem.hpp"
#include "model/project.hpp"

namespace islet {

/// A figure that one of a study's tables keeps for an element, such as a candidate's capital cost.
struct TableCell {
    Field const* table;
    Field const* column;
    std::size_t row;

    /// The column's default where the cell is left out.
    Value get(Study const& study) const;
    void set(Study& study, Value const& value) const;
};

std::optional<TableCell> find_table_cell(Study const& study, std::string const& element,
                                         std::string_view key);

/// A number that a sweep can vary: a field of the project, of an element or of the swept study, or a cell
/// of that study's tables.
class Parameter {
public:
    /// `element` is an id or "project". Throws an InputError if there is no such number.
    Parameter(Project const& project, Study const& swept, std::string const& element, std::string const& key);

    Field const& field() const { return *field_; }
    /// Nothing where it is absent, or varies over time.
    std::optional<double> value_in(Project const& project) const;
    /// Whether a profile or a grid's rates make it vary, so that one number cannot stand for it.
    bool varies_in(Project const& project) const;
    void set(Project& project, double value) const;
    /// Also a profile, and a grid's rates. It must not be absent.
    void scale(Project& project, double factor) const;

private:
    Value get(Project const& project) const;
    void put(Project& project, Value const& value) const;

    ElementRef owner_;
    Field const* field_ = nullptr;
    std::optional<TableCell> cell_;
};

bool is_numeric(Field const& field);

} // namespace islet
