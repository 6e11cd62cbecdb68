#include "io/json.hpp"
#include "io/project_file.hpp"
#include "tests/support/matchers.hpp"

// Cases that another model has solved, and published networks where that folder lies beside the checkout.
namespace islet::test {
namespace {

class ReferenceCase : public testing::TestWithParam<std::string> {};

TEST_P(ReferenceCase, GivesItsKnownAnswer) {
    auto const path =
        GetParam().starts_with("cases/") ? source_path("tests/" + GetParam()) : shared_path(GetParam());
    if (!path)
        GTEST_SKIP() << "../shared is absent.";
    Json const expected = parse_json(read_text_file(Path{*path}.replace_extension(".expected.json")));
    Result const result = run(open_project(*path).project);
    if (expected.contains("v_pu")) {
        for (char const* metric : {"losses_kw", "slack_p_kw", "slack_q_kvar"})
            EXPECT_NEAR(result.metrics.at(metric), expected[metric].get<double>(), 2e-3);
        for (auto const& [bus, v_pu] : expected["v_pu"].items())
            EXPECT_NEAR(series(result, "buses", bus, "v_pu")[0], v_pu.get<double>(), 1e-7);
    } else if (expected.contains("objective")) {
        EXPECT_EQ(result.status, Status::optimal);
        EXPECT_NEAR(cost(result), expected["objective"].get<double>(), 1e-4 * std::abs(cost(result)) + 1e-3);
        if (expected.contains("required_kw")) {
            EXPECT_THAT(series(result, "system", "reserve", "required_kw"),
                        is_near(expected["required_kw"].get<std::vector<double>>(), 1e-3));
        }
    } else if (expected.contains("objective_at_most")) {
        EXPECT_LE(cost(result), expected["objective_at_most"].get<double>() * (1 + 1e-4));
    } else {
        EXPECT_EQ(status_key(result.status), expected["status"].get<std::string>());
    }
}

INSTANTIATE_TEST_SUITE_P(Shared, ReferenceCase,
                         testing::Values("data/matpower/case18.m", "data/matpower/case33bw.m",
                                         "data/matpower/case69.m", "data/matpower/case85.m",
                                         "data/matpower/case141.m", "data/matpower/case533mt_hi.m",
                                         "cases/schedule-33bus-ac.json", "cases/schedule-33bus-linear.json",
                                         "cases/schedule-campus.json", "cases/schedule-negative-prices.json",
                                         "cases/schedule-short-of-power.json", "cases/restore-33bus-ac.json",
                                         "cases/restore-33bus-fleet.json", "cases/restore-33bus-sop.json",
                                         "cases/restore-33bus-switches.json", "cases/chance-island.json"),
                         [](auto const& each) {
                             std::string name = path_text(Path{each.param}.stem());
                             std::ranges::replace(name, '-', '_');
                             return name;
                         });

TEST(ReferenceCases, TheMeshedNetworkIsRefused) {
    auto const path = shared_path("data/matpower/case14.m");
    if (!path)
        GTEST_SKIP() << "../shared is absent.";
    EXPECT_THAT(refusal([&] { run(open_project(*path).project); }),
                HasSubstr("The network is meshed: L2-5, L1-5 and L1-2 form a loop"));
}

} // namespace
} // namespace islet::test
