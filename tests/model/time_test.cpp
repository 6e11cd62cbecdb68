#include "model/sampler.hpp"
#include "tests/support/matchers.hpp"

#include <numbers>

namespace islet::test {
namespace {

TEST(Calendar, HasNoLeapDayUnlessTheProjectHasADate) {
    EXPECT_EQ((Horizon{"", 0, 1440, 400}.date(59)), "1 Mar");
    EXPECT_EQ((Horizon{"", 0, 1440, 400}.date(365)), "1 Jan");
    EXPECT_EQ((Horizon{"2024-01-01", 0, 1440, 400}.date(59)), "29 Feb");
    EXPECT_EQ((Horizon{"2025-06-01 22:00", 90, 30, 10}.label(2)), "2 Jun 00:30");
    EXPECT_EQ((Horizon{"", 0, 15, 96}.span_text(72, 10)), "for 2.5 hours from 18:00");
}

TEST(Calendar, RefusesDatesThatDoNotExist) {
    for (char const* text : {"2025-02-29", "01/02/2025", "2025-13-01", "2025-01-01 24:00", "2025-1-1"})
        EXPECT_FALSE(parse_start(text)) << text;
}

TEST(Sampler, TakesMeansAndRepeatsPastTheEnd) {
    Project const project = project_of("'profiles': [{'id': 'p', 'step_min': 40, 'values': [3, 6, 12]}]");
    // 40 minutes of 3 and 20 of 6; 20 of 6 and 40 of 12; and again.
    EXPECT_THAT((Sampler{project, {"", 0, 60, 3}}.values({0, "p"})), is_near({4, 10, 4}));
    EXPECT_THAT((Sampler{project, {"", 110, 10, 3}}.values({0, "p"}, 2)), is_near({24, 6, 6}));
}

TEST(Sampler, AppliesThePowerCurveBeforeAveraging) {
    Project const project =
        project_of(R"('profiles': [{'id': 'gusts', 'step_min': 30, 'values': [0, 24, 9, 26]}],
        'renewables': [{'id': 'w', 'bus': 'a', 'kind': 'wind', 'rating_kw': 100, 'wind_speed': 'gusts',
                        'cut_in_ms': 3, 'rated_ms': 15, 'cut_out_ms': 25}])");
    EXPECT_THAT((Sampler{project, {"", 0, 60, 2}}.available_kw(project.renewables[0])), is_near({50, 25}));
}

TEST(Sampler, GivesTheRayleighExpectationInClosedForm) {
    Renewable turbine;
    turbine.weibull_shape = 2;
    turbine.cut_in_ms = 3;
    turbine.rated_ms = 15;
    turbine.cut_out_ms = 25;
    double const root_pi = std::sqrt(std::numbers::pi), scale = 2 * 8 / root_pi;
    double const expected = scale * root_pi / 2 * (std::erf(15 / scale) - std::erf(3 / scale)) / 12 -
                            std::exp(-625 / (scale * scale));
    EXPECT_NEAR(wind_share(turbine, 8), expected, 1e-9);
}

} // namespace
} // namespace islet::test
