#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include <fmt/format.h>

namespace islet {

enum class Severity { note, warning, error };

/// Names one element. With an empty list it names the project itself.
struct ElementRef {
    std::string list;
    std::string id;
    auto operator<=>(ElementRef const&) const = default;
};

template <class E>
    requires requires { E::list.key; }
ElementRef ref_of(E const& element) {
    return {E::list.key, element.id};
}

inline ElementRef const& ref_of(ElementRef const& element) {
    return element; // NOLINT(bugprone-return-const-ref-from-parameter): callers use it at once
}

/// Something wrong with the input: where it is, and a sentence with the remedy.
struct Problem {
    Severity severity = Severity::error;
    ElementRef element;
    std::string field;
    std::string text;
};
using Problems = std::vector<Problem>;

/// "Battery 'store'".
std::string describe(ElementRef const& element);

/// "Battery 'store', soc_min: …".
std::string describe(Problem const& problem);

bool has_errors(Problems const& problems);

Problem error_in(auto const& element, std::string field, std::string text) {
    return {Severity::error, ref_of(element), std::move(field), std::move(text)};
}

/// For problems and messages.
template <class T>
void append(std::vector<T>& all, std::vector<T> const& more) {
    all.insert(all.end(), more.begin(), more.end());
}

/// Input that cannot be used. The command line exits with code 2.
class InputError : public std::runtime_error {
public:
    explicit InputError(std::string const& text);
    explicit InputError(Problems problems);
    template <class First, class... Rest>
    InputError(fmt::format_string<First, Rest...> text, First&& first, Rest&&... rest)
        : InputError{fmt::format(text, std::forward<First>(first), std::forward<Rest>(rest)...)} {}

    static InputError in(ElementRef element, std::string field, std::string text) {
        return InputError{Problems{{Severity::error, std::move(element), std::move(field), std::move(text)}}};
    }
    Problems const& problems() const { return problems_; }

private:
    Problems problems_;
};

} // namespace islet
