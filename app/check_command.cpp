#include "app/console.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/run_study.hpp"

#include <fmt/format.h>

#include <set>

namespace islet::app {

int check_command(Arguments const& arguments) {
    Problems problems;
    try {
        Project const project = open_with_overrides(arguments, &problems).project;
        // A field that could not be read holds a default, which may break rules that the user's value does
        // not.
        std::set<std::pair<ElementRef, std::string>> unread;
        std::set<ElementRef> incomplete;
        for (auto const& problem : problems) {
            unread.emplace(problem.element, problem.field);
            if (!find_field(list_of(problem.element.list).fields, problem.field))
                incomplete.insert(problem.element);
        }
        for (auto& problem : check_project(project)) {
            Element const* element =
                incomplete.contains(problem.element) ? find_element(project, problem.element) : nullptr;
            Field const* field = find_field(list_of(problem.element.list).fields, problem.field);
            bool const is_default = element && field && field->get(*element) == field->default_value;
            if (!unread.contains({problem.element, problem.field}) && !is_default)
                problems.push_back(std::move(problem));
        }
    } catch (FileError const& error) {
        problems = error.problems();
    }

    for (auto const& problem : problems)
        print_out(problem_line(arguments.project, problem) + "\n");
    auto const errors =
        static_cast<std::size_t>(std::ranges::count(problems, Severity::error, &Problem::severity));
    print_out(problems.empty() ? fmt::format("{}: no problems.\n", arguments.project)
                               : fmt::format("{}, {}.\n", counted(errors, "error", "errors"),
                                             counted(problems.size() - errors, "warning", "warnings")));
    return errors == 0 ? exit_code::success : exit_code::bad_input;
}

} // namespace islet::app
