#pragma once

#include "teaching/lesson.hpp"

namespace islet::ui {

Project project_of(Lesson const& lesson);

} // namespace islet::ui
