#include "devices/terminals.hpp"
#include "model/schema.hpp"
#include "studies/study_kind.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

TEST(DeviceUse, AKindThatAStudyDoesNotTakeIsRefusedByName) {
    Project project = example("low-voltage-14-bus");
    project.flexible_loads.push_back({{{"pump"}, project.buses.back().id}, 10, 5});
    EXPECT_THAT(refusal([&] { run(project); }),
                AllOf(HasSubstr("does not take flexible loads: pump"), HasSubstr("schedule")));
}

TEST(DeviceUse, WhatStandsOnAnotherFeederIsNotRefused) {
    Project project = example("low-voltage-14-bus");
    project.studies[0].settings["grid"] = project.grids[0].id;
    project.buses.push_back({{"elsewhere"}, 0.4});
    project.grids.push_back({{{"other"}, "elsewhere"}});
    project.flexible_loads.push_back({{{"pump"}, "elsewhere"}, 10, 5});
    EXPECT_FALSE(has_errors(check_project(project, project.studies.data())));
}

TEST(DeviceUse, APlanNamesEveryDeviceThatItLeavesIdle) {
    Project project = changed(example("plan-1-generation"), {"generation.hours=336"});
    double const without = cost(run(project));
    std::string const bus = project.buses.back().id;
    for (int number = 1; number <= 8; ++number)
        project.batteries.push_back({{{"store" + std::to_string(number)}, bus}, {100, 50, 50}});
    project.dump_loads.push_back({{{"heater"}, bus}, 10});
    Result const result = run(project);
    EXPECT_EQ(cost(result), without);
    EXPECT_THAT(said(result), AllOf(HasSubstr("batteries idle: store1, "), HasSubstr("store7 and store8."),
                                    HasSubstr("dump loads idle: heater.")));
}

TEST(Terminals, ACutKeepsOnlyWhatStandsWhollyOnItsBuses) {
    Project const part = cut_down(example("storm-33-bus-soft-point"),
                                  [](std::string const& bus) { return std::stoi(bus) <= 18; });
    EXPECT_EQ(part.buses.size(), 18);
    for (auto const& list : element_lists())
        for (std::size_t index = 0; index < list.size(part); ++index)
            for (auto const& field : list.fields)
                if (Value const bus = field.get(list.at(part, index));
                    field.target_list == "buses" && std::holds_alternative<std::string>(bus)) {
                    EXPECT_LE(std::stoi(std::get<std::string>(bus)), 18) << list.key;
                }
}

} // namespace

} // namespace islet::test
