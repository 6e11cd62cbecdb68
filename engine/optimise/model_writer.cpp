#include "optimise/model_writer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

namespace islet {
namespace {

/// Names that both formats accept, each given out once.
class Namer {
public:
    explicit Namer(Model const& model) : model_{model} {}

    std::string operator()(Name const& name) {
        ElementRef const& owner = model_.owner(name);
        std::string text = owner.id.empty() ? "system" : owner.id.substr(0, 40);
        auto const is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
        for (char& c : text)
            if (!is_letter(c) && (c < '0' || c > '9'))
                c = '_';
        // A name must not read as a number, or as the exponent of the one before it.
        bool const like_exponent =
            (text[0] == 'e' || text[0] == 'E') && (text.size() == 1 || !is_letter(text[1]));
        if (!is_letter(text[0]) || like_exponent)
            text = (owner.list == "buses" ? "bus_" : "id_") + text;
        text += fmt::format(".{}", name.meaning);
        if (name.period >= 0)
            text += fmt::format("({})", name.period);
        int const uses = ++uses_[text];
        return uses == 1 ? text : fmt::format("{}_{}", text, uses);
    }

private:
    Model const& model_;
    std::unordered_map<std::string, int> uses_;
};

struct FlatRow {
    std::string name;
    std::vector<Term> terms;
    char sense;
    double right_side;
};

/// The model with one-sided rows, without unused columns, and with its constant cost as a fixed column.
struct FlatModel {
    std::vector<Column> columns;
    std::vector<std::string> names;
    std::vector<FlatRow> rows;

    explicit FlatModel(Model const& model)
        : columns{{{}, {1, 1}, model.constant_cost}}, names{"fixed_costs"} {
        std::vector<int> position(model.columns.size());
        for (auto const& row : model.rows)
            if (row.active)
                for (auto const& term : row.constraint.terms)
                    position[term.column] = 1;
        Namer column_name{model};
        for (std::size_t index = 0; index < position.size(); ++index) {
            if (position[index] == 0 && model.columns[index].cost == 0)
                continue;
            position[index] = static_cast<int>(columns.size());
            columns.push_back(model.columns[index]);
            names.push_back(column_name(columns.back().name));
        }
        for (auto const& pair : model.either_ors)
            columns[position[pair.first_flows.column]].integer = true;
        Namer row_name{model};
        for (auto const& row : model.rows)
            if (row.active)
                add(row, position, row_name);
    }

    void add(Row const& row, std::vector<int> const& position, Namer& row_name) {
        auto [terms, lower, upper] = row.constraint;
        for (auto& term : terms)
            term.column = position[term.column];
        if (terms.empty()) {
            terms.push_back({0, 1});
            lower += 1;
            upper += 1;
        }
        if (lower == upper) {
            rows.push_back({row_name(row.name), terms, 'E', lower});
            return;
        }
        if (std::isfinite(lower))
            rows.push_back({row_name(row.name), terms, 'G', lower});
        if (std::isfinite(upper))
            rows.push_back({row_name(row.name), terms, 'L', upper});
    }
};

std::string lp_sum(FlatModel const& flat, std::vector<Term> const& terms) {
    std::string text;
    for (std::size_t i = 0; i < terms.size(); ++i)
        text += fmt::format("{} {} {} {}", i > 0 && i % 4 == 0 ? "\n   " : "",
                            terms[i].coefficient < 0 ? '-' : '+', std::abs(terms[i].coefficient),
                            flat.names[terms[i].column]);
    return text;
}

std::string mps_bounds(std::string const& name, Bounds bounds) {
    if (bounds.lower == bounds.upper)
        return fmt::format(" FX limits {} {}\n", name, bounds.lower);
    if (std::isinf(bounds.lower) && std::isinf(bounds.upper))
        return fmt::format(" FR limits {}\n", name);
    std::string text = std::isinf(bounds.lower) ? fmt::format(" MI limits {}\n", name)
                                                : fmt::format(" LO limits {} {}\n", name, bounds.lower);
    return std::isinf(bounds.upper) ? text : text + fmt::format(" UP limits {} {}\n", name, bounds.upper);
}

} // namespace

std::string write_lp(Model const& model) {
    model.require_sane_numbers();
    FlatModel const flat{model};
    std::vector<Term> objective;
    for (int column = 0; column < std::ssize(flat.columns); ++column)
        if (column == 0 || flat.columns[column].cost != 0)
            objective.push_back({column, flat.columns[column].cost});

    std::string text =
        "\\ Written by Islet. Periods count from 0.\nMinimize\n cost:" + lp_sum(flat, objective) +
        "\nSubject To\n";
    for (auto const& row : flat.rows)
        text += fmt::format(" {}:{} {} {}\n", row.name, lp_sum(flat, row.terms),
                            row.sense == 'E' ? "=" : (row.sense == 'G' ? ">=" : "<="), row.right_side + 0.0);
    text += "Bounds\n";
    std::string integers;
    for (std::size_t column = 0; column < flat.columns.size(); ++column) {
        auto const [lower, upper] = flat.columns[column].bounds;
        std::string const& name = flat.names[column];
        if (std::isinf(lower) && std::isinf(upper))
            text += fmt::format(" {} free\n", name);
        else if (std::isinf(upper))
            text += fmt::format(" {} >= {}\n", name, lower);
        else
            text += fmt::format(" {} <= {} <= {}\n", lower, name, upper);
        if (flat.columns[column].integer)
            integers += " " + name + "\n";
    }
    return text + (integers.empty() ? "" : "Generals\n" + integers) + "End\n";
}

std::string write_mps(Model const& model) {
    model.require_sane_numbers();
    FlatModel const flat{model};
    std::string text = "* Written by Islet. Periods count from 0.\nNAME islet FREE\nROWS\n N cost\n";
    std::vector<std::string> entries(flat.columns.size());
    for (auto const& row : flat.rows) {
        text += fmt::format(" {} {}\n", row.sense, row.name);
        for (auto const& term : row.terms)
            entries[term.column] +=
                fmt::format(" {} {} {}\n", flat.names[term.column], row.name, term.coefficient);
    }
    text += "COLUMNS\n";
    for (std::size_t column = 0; column < flat.columns.size(); ++column) {
        std::string const lines =
            fmt::format(" {} cost {}\n{}", flat.names[column], flat.columns[column].cost, entries[column]);
        text += flat.columns[column].integer
                    ? " marker 'MARKER' 'INTORG'\n" + lines + " marker 'MARKER' 'INTEND'\n"
                    : lines;
    }
    text += "RHS\n";
    for (auto const& row : flat.rows)
        if (row.right_side != 0)
            text += fmt::format(" rhs {} {}\n", row.name, row.right_side);
    text += "BOUNDS\n";
    for (std::size_t column = 0; column < flat.columns.size(); ++column)
        text += mps_bounds(flat.names[column], flat.columns[column].bounds);
    return text + "ENDATA\n";
}

} // namespace islet
