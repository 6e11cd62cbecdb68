#include "tests/support/matchers.hpp"
#include "tests/support/synthetic_feeders.hpp"

namespace islet::test {
namespace {

TEST(SyntheticFeeders, AreValidForEveryKindOfStudyAndKeepTheirLimitsUnaided) {
    for (int const buses : {33, 300}) {
        for (auto const& kind : network_study_kinds()) {
            Project const project = synthetic_study(kind, buses);
            EXPECT_EQ(std::ssize(project.buses), buses) << kind;
            EXPECT_EQ(said(check_project(project)), "") << kind;
        }
        EXPECT_EQ(said(run(synthetic_study("power_flow", buses))), "");
    }
}

} // namespace
} // namespace islet::test
