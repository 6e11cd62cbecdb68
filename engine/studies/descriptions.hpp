#pragma once

#include <string_view>

namespace islet {

/// What the help and a report say of a kind of study.
struct StudyDescription {
    /// Its page under docs/.
    std::string_view page;
    /// For a reader who has no manual.
    std::string_view method, limits;
};

/// Empty for an unknown kind.
StudyDescription description_of(std::string_view kind);

} // namespace islet
