#pragma once

#include "tests/support/projects.hpp"

#include <gmock/gmock.h>

namespace islet::test {

using testing::AllOf;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

inline auto is_near(std::vector<double> const& expected, double tolerance = 1e-4) {
    return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

/// What the InputError from `action` says; fails the test if there is none.
template <class Action>
std::string refusal(Action action) {
    try {
        action();
    } catch (InputError const& error) {
        return error.what();
    }
    ADD_FAILURE() << "The input was accepted.";
    return {};
}

/// NaN where there is none, which fails any comparison.
inline double cost(Result const& result) {
    return result.objective.value_or(std::nan(""));
}

} // namespace islet::test
