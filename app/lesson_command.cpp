#include "app/console.hpp"
#include "io/project_json.hpp"
#include "studies/run_study.hpp"
#include "ui/teaching/lesson_project.hpp"

#include <fmt/format.h>

namespace islet::app {

int lesson_command(Arguments const& arguments) {
    if (arguments.name.empty()) {
        for (auto const& lesson : lessons())
            print_out(
                fmt::format("{}  {:<21}{}\n", &lesson - lessons().data() + 1, lesson.key, lesson.summary));
        return exit_code::success;
    }
    Lesson const lesson = concerning("islet", [&] { return find_lesson(arguments.name); });
    Project const project = ui::project_of(lesson);
    if (!arguments.output.empty())
        concerning(arguments.output, [&] {
            if (extension_of(path_from(arguments.output)) != ".json")
                throw InputError{"The output must end in .json."};
            write_text_file(path_from(arguments.output), write_project_json(project));
        });
    LessonResults results;
    for (auto const& study : arguments.answers ? project.studies : std::vector<Study>{}) {
        auto const& result = results[study.id] = std::make_shared<Result const>(run_study(project, study));
        if (!result->has_plan())
            throw std::runtime_error{result->messages.empty() ? result->page.verdict
                                                              : result->messages.front().text};
    }
    print_out(fmt::format("{}\n{}\n\nSteps, in the studio\n", lesson.title, lesson.summary));
    for (auto const& step : lesson.steps)
        print_out(fmt::format("  {}. {}\n", &step - lesson.steps.data() + 1, step.text));
    print_out("\nQuestions\n");
    for (auto const& question : lesson.questions) {
        print_out(
            fmt::format("  {}. {}\n", &question - lesson.questions.data() + 1,
                        heading_text({question.text, unit_text(question.unit, project.info.currency)})));
        if (arguments.answers)
            print_out("     " + question.answer(project, results).working + "\n");
    }
    return exit_code::success;
}

} // namespace islet::app
