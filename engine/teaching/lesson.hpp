#pragma once

#include "results/result.hpp"

#include <cmath>
#include <functional>
#include <memory>

namespace islet {

struct LessonStep {
    enum class Action { none, run, pin, explain, try_it };
    std::string text;
    Action action = Action::none;
    /// The study to run, or the element whose `field` to pin.
    std::string subject, field;
};

/// Current results with a plan, by study.
using LessonResults = std::map<std::string, std::shared_ptr<Result const>>;

struct LessonAnswer {
    double value = 0;
    /// How far off a student's figure may be.
    double tolerance = 0;
    std::string working;

    bool accepts(double figure) const { return std::abs(figure - value) <= tolerance; }
};

struct LessonQuestion {
    std::string text;
    /// "¤" stands for the currency.
    std::string unit;
    std::vector<std::string> studies;
    std::function<LessonAnswer(Project const&, LessonResults const&)> compute;

    /// From the results of its studies. Throws an InputError if the project has lost what it asks about.
    LessonAnswer answer(Project const& project, LessonResults const& results) const;
};

struct Lesson {
    /// Its project is projects/lessons/KEY.json.
    std::string key;
    std::string title, summary;
    std::vector<LessonStep> steps;
    std::vector<LessonQuestion> questions;
};

std::vector<Lesson> const& lessons();

/// By key, or by number from 1. Throws an InputError that lists them.
Lesson const& find_lesson(std::string const& name);

} // namespace islet
