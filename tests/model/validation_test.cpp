#include "model/fingerprint.hpp"
#include "model/schema.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

std::string problems_with(std::string const& members) {
    return said(check_project(
        project_of("'buses': [{'id': 'main', 'kv': 11}, {'id': 'low', 'kv': 0.4}], " + members)));
}

TEST(Validation, ListsEveryProblemWithItsElementAndField) {
    EXPECT_THAT(problems_with(R"('loads': [{'id': 'town', 'bus': 'mian', 'p_kw': 1, 'profile': 'none'}],
                                 'generators': [{'id': 'town', 'bus': 'main', 'p_min_kw': 9, 'p_max_kw': 5, 'power_factor': 1.2}])"),
                AllOf(HasSubstr("Load 'town', bus: There is no bus 'mian'"),
                      HasSubstr("Did you mean 'main'?"),
                      HasSubstr("Load 'town', profile: There is no profile 'none'"),
                      HasSubstr("Generator 'town', id: A load already has this id"),
                      HasSubstr("p_min_kw: 9 is above p_max_kw (5)"),
                      HasSubstr("power_factor: 1.2 is out of range")));
}

TEST(Validation, RefusesALineBetweenTwoVoltagesAndASwappedTransformer) {
    EXPECT_THAT(problems_with("'lines': [{'id': 'l', 'from': 'main', 'to': 'low', 'r_ohm': 1, 'x_ohm': 1}]"),
                HasSubstr("Use a transformer"));
    EXPECT_THAT(problems_with("'transformers': [{'id': 't', 'from': 'low', 'to': 'main', 'r_percent': 1, "
                              "'x_percent': 4, 'from_kv': 11}]"),
                AllOf(HasSubstr("Swap the ends"), HasSubstr("give rating_kva or base_kva")));
}

TEST(Validation, CatchesAProfileInKilowattsUsedAsAShare) {
    EXPECT_THAT(problems_with(R"('profiles': [{'id': 'sun', 'step_min': 60, 'values': [0, 85]}],
                                 'renewables': [{'id': 'pv', 'bus': 'low', 'kind': 'pv', 'rating_kw': 100, 'profile': 'sun'}])"),
                HasSubstr("Profile 'sun' reaches 85"));
}

TEST(Validation, RefusesAStudyOfPartSteps) {
    EXPECT_THAT(problems_with("'studies': [{'id': 's', 'kind': 'schedule', 'step_min': 25}]"),
                HasSubstr("not a whole number of 25-minute steps"));
}

TEST(Validation, RefusesAResultTooLargeBeforeBuildingIt) {
    Dice dice{1};
    Project project = random_feeder(dice, 3000, false);
    project.studies =
        project_of("'studies': [{'id': 's', 'kind': 'power_flow', 'hours': 8760, 'step_min': 1}]").studies;
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("GB of memory"));
    project.studies[0].kind = "schedule";
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("GB of memory"));
}

TEST(FieldTables, DescribeEveryField) {
    for (auto const& list : element_lists()) {
        for (auto const& field : list.fields) {
            EXPECT_THAT(field.help, testing::EndsWith(".")) << list.key << "." << field.key;
            EXPECT_TRUE(!field.optional || !field.when_absent.empty()) << list.key << "." << field.key;
        }
    }
}

TEST(Fingerprint, IgnoresTheDrawingAndOtherStudiesOnly) {
    Project project = example("feeder-33-bus");
    auto const current = [&] {
        return fingerprint(project, project.studies[0], fields_of("studies", project.studies[0]));
    };
    std::string const original = current();
    project.buses[3].x = 12;
    project.info.name = "Renamed";
    project.studies[1].hours = 3;
    EXPECT_EQ(current(), original);
    project.profiles[0].values[5] += 1e-9;
    EXPECT_NE(current(), original);
}

} // namespace
} // namespace islet::test
