#pragma once

#include "model/field.hpp"

#include <algorithm>
#include <type_traits>

// Ties a field's description to the member that holds it.
namespace islet {
namespace binding {

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
constexpr FieldType type_of() {
    if constexpr (is_optional<T>)
        return type_of<typename T::value_type>();
    else if constexpr (std::is_enum_v<T>)
        return FieldType::choice;
    else if constexpr (std::is_same_v<T, bool>)
        return FieldType::flag;
    else if constexpr (std::is_same_v<T, std::string>)
        return FieldType::text;
    else if constexpr (std::is_same_v<T, Varying>)
        return FieldType::varying;
    else if constexpr (std::is_same_v<T, Records>)
        return FieldType::records;
    else if constexpr (std::is_same_v<T, std::vector<double>>)
        return FieldType::numbers;
    else
        return FieldType::number;
}

template <class T>
Value to_value(T const& member, std::vector<Choice> const& choices) {
    if constexpr (is_optional<T>)
        return member ? to_value(*member, choices) : Value{};
    else if constexpr (std::is_enum_v<T>)
        return choices[static_cast<std::size_t>(member)].key;
    else if constexpr (std::is_same_v<T, Varying>)
        return member.profile.empty() ? Value{member.constant} : Value{member.profile};
    else
        return member;
}

template <class T>
T from_value(Value&& value, std::vector<Choice> const& choices) {
    if constexpr (is_optional<T>) {
        if (std::holds_alternative<std::monostate>(value))
            return std::nullopt;
        return from_value<typename T::value_type>(std::move(value), choices);
    } else if constexpr (std::is_enum_v<T>) {
        return static_cast<T>(std::ranges::find(choices, std::get<std::string>(value), &Choice::key) -
                              choices.begin());
    } else if constexpr (std::is_same_v<T, Varying>) {
        auto const* profile = std::get_if<std::string>(&value);
        return profile ? Varying{0, *profile} : Varying{std::get<double>(value)};
    } else {
        return std::get<T>(std::move(value));
    }
}

} // namespace binding

/// An enumeration's choices are listed in the order of its values.
template <class E, class T>
Field bound(T E::*member, Field field) {
    if (field.type == FieldType::number)
        field.type = field.target_list.empty() ? binding::type_of<T>() : FieldType::reference;
    field.optional = binding::is_optional<T>;
    field.get = [member, choices = field.choices](Element const& element) {
        return binding::to_value(static_cast<E const&>(element).*member, choices);
    };
    field.set = [member, choices = field.choices](Element& element, Value value) {
        static_cast<E&>(element).*member = binding::from_value<T>(std::move(value), choices);
    };
    field.default_value = field.get(E{});
    return field;
}

/// A field of one kind of study, kept in Study::settings. Give its type and default.
inline Field study_setting(Field field) {
    field.get = [key = field.key, fallback = field.default_value](Element const& element) {
        auto const& settings = static_cast<Study const&>(element).settings;
        auto const found = settings.find(key);
        return found == settings.end() ? fallback : found->second;
    };
    field.set = [key = field.key, fallback = field.default_value](Element& element, Value value) {
        auto& settings = static_cast<Study&>(element).settings;
        if (value == fallback)
            settings.erase(key);
        else
            settings[key] = std::move(value);
    };
    return field;
}

inline Field flag_setting(char const* key, char const* label, char const* help, char const* group,
                          bool by_default) {
    return study_setting({.key = key,
                          .label = label,
                          .help = help,
                          .group = group,
                          .type = FieldType::flag,
                          .default_value = by_default});
}

} // namespace islet
