#include "model/problem.hpp"

#include "model/schema.hpp"
#include "model/text.hpp"

#include <algorithm>

namespace islet {
namespace {

std::string describe_errors(Problems const& problems) {
    std::string text;
    for (auto const& problem : problems)
        if (problem.severity == Severity::error)
            text += (text.empty() ? "" : "\n") + describe(problem);
    return text;
}

} // namespace

std::string describe(ElementRef const& element) {
    auto const* list = find_list(element.list);
    return list ? capitalised(list->singular) + " " + in_quotes(element.id) : "Project";
}

std::string describe(Problem const& problem) {
    if (problem.element.list.empty() && problem.field.empty())
        return problem.text;
    return describe(problem.element) + (problem.field.empty() ? "" : ", " + problem.field) + ": " +
           problem.text;
}

bool has_errors(Problems const& problems) {
    return std::ranges::any_of(problems, [](auto const& each) { return each.severity == Severity::error; });
}

InputError::InputError(std::string const& text) : InputError{Problems{Problem{.text = text}}} {}

InputError::InputError(Problems problems)
    : std::runtime_error{describe_errors(problems)}, problems_{std::move(problems)} {}

} // namespace islet
