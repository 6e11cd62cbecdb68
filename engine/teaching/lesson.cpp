#include "teaching/lesson.hpp"

#include "model/text.hpp"

namespace islet {

LessonAnswer LessonQuestion::answer(Project const& project, LessonResults const& results) const {
    try {
        if (LessonAnswer found = compute(project, results); std::isfinite(found.value))
            return found;
    } catch (std::out_of_range const&) { // NOLINT(bugprone-empty-catch): refused below
    }
    throw InputError{
        "The project no longer has what this question is about. Undo the change, or open the lesson again."};
}

Lesson const& find_lesson(std::string const& name) {
    std::vector<std::string> keys;
    for (auto const& lesson : lessons()) {
        keys.push_back(lesson.key);
        if (name == lesson.key || name == std::to_string(keys.size()))
            return lesson;
    }
    throw InputError{"There is no lesson " + in_quotes(name) + "; Islet has " + listed(keys) + "." +
                     suggestion(name, keys)};
}

} // namespace islet
