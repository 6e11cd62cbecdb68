#pragma once

#include "model/field_binding.hpp"

namespace islet::tables {

inline constexpr Range any{};
inline constexpr Range from_zero{0};
inline constexpr Range above_zero{0, 1e9, true};
inline constexpr Range share{0, 1};
inline constexpr Range factor{0.01, 1};
inline constexpr Range per_unit{0.5, 1.5};
inline constexpr Range voltage_kv{0.001, 2000};
inline constexpr Range speed_ms{0, 100};

/// Collects a table row by row; each modifier applies to the last row.
class Table {
public:
    Table() { add(&Element::id, "id", "Name", "", "Its name, unique in the project.").required(); }

    template <class E, class T>
    Table& add(T E::*member, char const* key, char const* label, char const* unit, char const* help,
               Range range = any, std::vector<Choice> const& choices = {}) {
        fields_.push_back(bound(member, {.key = key,
                                         .label = label,
                                         .unit = unit,
                                         .help = help,
                                         .range = range,
                                         .choices = choices,
                                         .group = group_,
                                         .applies = applies_}));
        return *this;
    }
    /// A row that must be given.
    template <class E, class T>
    Table& require(T E::*member, char const* key, char const* label, char const* unit, char const* help,
                   Range range = any, std::vector<Choice> const& choices = {}) {
        return add(member, key, label, unit, help, range, choices).required();
    }

    /// A row that may be left out, which then means `when_absent`.
    template <class E, class T>
    Table& optional(char const* when_absent, T E::*member, char const* key, char const* label,
                    char const* unit, char const* help, Range range = any,
                    std::vector<Choice> const& choices = {}) {
        add(member, key, label, unit, help, range, choices).fields_.back().when_absent = when_absent;
        return *this;
    }

    /// A row of a whole number.
    template <class E, class T>
    Table& count(T E::*member, char const* key, char const* label, char const* unit, char const* help,
                 Range range = any) {
        return add(member, key, label, unit, help, range).whole();
    }

    Table& refers_to(char const* list) {
        fields_.back().target_list = list;
        fields_.back().type = FieldType::reference;
        return *this;
    }
    template <class E>
    Table& bus(std::string E::*member, char const* key, char const* label, char const* help) {
        return add(member, key, label, "", help).required().refers_to("buses");
    }
    Table& group(char const* heading, std::function<bool(Element const&)> applies = {}) {
        group_ = heading;
        applies_ = std::move(applies);
        return *this;
    }
    Table& required() {
        fields_.back().required = true;
        return *this;
    }
    Table& whole() {
        fields_.back().type = FieldType::whole_number;
        return *this;
    }
    Table& cosmetic() {
        fields_.back().affects_results = false;
        return *this;
    }
    Table& derived(std::function<bool(Element const&)> when) {
        fields_.back().is_derived = std::move(when);
        return *this;
    }
    Table& columns(Fields columns) {
        fields_.back().columns = std::move(columns);
        return *this;
    }
    Table& opaque() {
        fields_.back().is_opaque = true;
        return *this;
    }
    /// For what has no name of its own: the project, or an importer's settings.
    Fields unnamed() {
        fields_.erase(fields_.begin());
        return fields();
    }
    Fields fields() { return std::move(fields_); }
    Fields drawn() {
        group("Position");
        optional("automatic", &Element::x, "x", "X", "", "Position on the drawing, to the right.").cosmetic();
        optional("automatic", &Element::y, "y", "Y", "", "Position on the drawing, downward.").cosmetic();
        return fields();
    }

private:
    Fields fields_;
    std::string group_;
    std::function<bool(Element const&)> applies_;
};

} // namespace islet::tables
