#include "audit/audit.hpp"
#include "io/overrides.hpp"
#include "network/disjoint_sets.hpp"
#include "tests/support/matchers.hpp"

#include <fmt/format.h>

namespace islet::test {
namespace {

/// A grid at a, and a 100 kW clinic at b whose line has failed for the four hours of the study. A station at
/// each bus, and between them a road of 50 minutes.
Project cut_off_clinic(std::string const& members = "'name': ''") {
    return project_of(
        R"('buses': [{'id': 'a', 'kv': 10}, {'id': 'b', 'kv': 10}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.1}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 0, 'x_ohm': 0}],
        'loads': [{'id': 'clinic', 'bus': 'b', 'p_kw': 100, 'interruption_cost': 10, 'critical': true}],
        'road_nodes': [{'id': 'depot', 'bus': 'a'}, {'id': 'yard', 'bus': 'b'}], 'roads': [{'id': 'road', 'from': 'depot', 'to': 'yard', 'travel_min': 50}],
        'studies': [{'id': 's', 'kind': 'restoration', 'hours': 4, 'faults': [{'element': 'line'}]}], )" +
        members);
}

std::string const truck =
    R"('trucks': [{'id': 'truck', 'start': 'depot', 'capacity_kwh': 200, 'charge_kw': 200, 'discharge_kw': 200,
    'charge_efficiency': 1, 'discharge_efficiency': 1, 'soc_initial': 1, 'travel_cost_per_h': 30}])";
std::string const pv = "'renewables': [{'id': 'pv', 'bus': 'b', 'kind': 'pv', 'rating_kw': 60}]";

std::vector<std::string> labels(Result const& result, SeriesKey const& key) {
    std::vector<std::string> texts;
    texts.reserve(result.horizon.periods);
    for (int t = 0; t < result.horizon.periods; ++t)
        texts.push_back(result.series.find_whole(key)->label_at(t));
    return texts;
}

std::vector<std::string> places(Result const& result) {
    return labels(result, {"trucks", "truck", "at"});
}

std::vector<std::string> column(Result const& result, std::string const& table_key,
                                std::string const& column_key) {
    Table const& table = result.page.tables.at(std::ranges::find(result.page.tables, table_key, &Table::key) -
                                               result.page.tables.begin());
    auto const index =
        std::ranges::find(table.columns, column_key, &TableColumn::key) - table.columns.begin();
    std::vector<std::string> cells;
    cells.reserve(table.rows.size());
    for (auto const& row : table.rows)
        cells.push_back(cell_text(row.at(index), table.columns.at(index)));
    return cells;
}

class Restoration : public testing::TestWithParam<NetworkModel> {
protected:
    static Result plan(Project project) {
        project.studies[0].network = GetParam();
        return run(project);
    }
};

INSTANTIATE_TEST_SUITE_P(On, Restoration, testing::Values(NetworkModel::linear, NetworkModel::ac),
                         [](auto const& each) { return each.param == NetworkModel::ac ? "Ac" : "Linear"; });

TEST_P(Restoration, PvLeavesItsIslandDeadUntilATruckParksThere) {
    EXPECT_THAT(series(plan(cut_off_clinic(pv)), "buses", "b", "v_pu"), Each(0));
    EXPECT_NEAR(cost(plan(changed(cut_off_clinic(pv), {"pv.grid_forming=true"}))), 4 * 40 * 10, 1e-3);

    Result const result = plan(cut_off_clinic(pv + "," + truck));
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_THAT(places(result), ElementsAre("", "yard", "yard", "yard"));
    EXPECT_THAT(labels(result, {"buses", "b", "source"}), ElementsAre("", "truck", "truck", "truck"));
    EXPECT_THAT(series(result, "renewables", "pv", "p_kw"), is_near({0, 60, 60, 60}));
    EXPECT_NEAR(cost(result), 1000 + 30, 1e-3);
    EXPECT_NEAR(result.metrics.at("critical_restored_share"), 0.75, 1e-6);
    EXPECT_THAT(series(result, "system", "doing_nothing", "served_kw"), Each(0));

    EXPECT_NEAR(cost(plan(changed(cut_off_clinic(pv + "," + truck), {"truck.grid_forming=false"}))), 4000,
                1e-3);
}

TEST_P(Restoration, ReactivePowerLimitsWhatIsRestored) {
    Project const project =
        changed(cut_off_clinic(truck), {"clinic.q_kvar=100", "truck.start=yard", "truck.capacity_kwh=900"});
    EXPECT_THAT(series(plan(project), "loads", "clinic", "p_kw"), is_near({0, 0, 0, 0}));
    // Equal P and Q meet the octagon's diagonal side.
    double const served_kw = 100 * std::cos(M_PI / 8) / std::sqrt(2);
    EXPECT_THAT(series(plan(changed(project, {"truck.inverter_kva=100"})), "loads", "clinic", "p_kw"),
                is_near(std::vector(4, served_kw)));
}

TEST_P(Restoration, SaysWhenAnIslandHasPowerButLacksReactivePower) {
    Project const project = changed(cut_off_clinic(pv), {"pv.grid_forming=true", "pv.power_factor=0.95"});
    // At a power factor of 0.95 the unit gives up to 0.329 kvar a kW.
    Result const starved = plan(changed(project, {"clinic.q_kvar=34"}));
    EXPECT_THAT(series(starved, "loads", "clinic", "p_kw"), is_near({0, 0, 0, 0}));
    EXPECT_THAT(said(starved), HasSubstr("'pv' has active power to spare but no more reactive power"));
    Result const fed = plan(changed(project, {"clinic.q_kvar=32"}));
    EXPECT_THAT(series(fed, "loads", "clinic", "p_kw"), is_near({60, 60, 60, 60}));
    EXPECT_THAT(said(fed), Not(HasSubstr("reactive")));
}

TEST_P(Restoration, ARepairReturnsLoadToTheGrid) {
    Result const result = plan(changed(cut_off_clinic(), {"s.faults=line:1.5"}));
    EXPECT_THAT(series(result, "grids", "grid", "p_kw"), is_near({0, 0, 100, 100}));
    EXPECT_NEAR(cost(result), 2000 + 20, 1e-3);
}

TEST_P(Restoration, ATieClosesAndOpensAgainBeforeTheRepairedLineReturns) {
    Project project = changed(cut_off_clinic(), {"s.faults=line:2"});
    project.lines.push_back({{{"tie"}, "a", "b", {}, Switch::open}});
    Result const result = plan(project);
    EXPECT_THAT(series(result, "lines", "tie", "closed"), ElementsAre(1, 1, 0, 0));
    EXPECT_THAT(column(result, "order", "action"),
                ElementsAre("Isolate", "Close", "Open", "Return to service"));
    EXPECT_NEAR(cost(result), 40, 1e-3);
    EXPECT_NEAR(cost(plan(changed(project, {"s.pinned=tie:open"}))), 2020, 1e-3);
    EXPECT_THAT(refusal([&] { plan(changed(project, {"s.pinned=tie:closed"})); }),
                HasSubstr("From 02:00, tie and line would all be closed"));
}

TEST_P(Restoration, SwitchesNeverCloseALoopHoweverShort) {
    // Each tie can carry half the load, so a loop of two would serve it all.
    Project project = cut_off_clinic();
    for (char const* id : {"tie1", "tie2"})
        project.lines.push_back({{{id}, "a", "b", 50 / std::cos(M_PI / 8), Switch::open}});
    Result const result = plan(project);
    EXPECT_EQ(series(result, "lines", "tie1", "closed")[0] + series(result, "lines", "tie2", "closed")[0], 1);
    EXPECT_THAT(series(result, "loads", "clinic", "p_kw"), is_near(std::vector(4, 50.0), 1e-3));

    project.buses.push_back({{"c"}, 10});
    project.grids.push_back({{{"second"}, "c"}});
    project.lines.back().from = "c";
    EXPECT_THAT(series(plan(project), "loads", "clinic", "p_kw"), is_near(std::vector(4, 50.0), 1e-3));
}

TEST_P(Restoration, ASoftOpenPointFeedsADeadFeederButNotOneBeyondIt) {
    Project project = cut_off_clinic(
        R"('soft_open_points': [{'id': 'near', 'from': 'b', 'to': 'a', 'rating_kva': 500}, {'id': 'far', 'from': 'b', 'to': 'c', 'rating_kva': 500}])");
    project.buses.push_back({{"c"}, 0.4});
    project.loads.push_back({{{"farm"}, "c"}, 10, 0, {1}, 1});
    project.loads[0].q_kvar = 30;
    Result const result = plan(project);
    EXPECT_THAT(series(result, "soft_open_points", "near", "p_kw"), is_near(std::vector(4, -100.0)));
    EXPECT_THAT(series(result, "buses", "c", "v_pu"), Each(0));
    EXPECT_NEAR(cost(result), 40 + 40, 1e-3);
    EXPECT_NEAR(cost(plan(changed(project, {"s.faults=line,grid"}))), 4040, 1e-3);
}

TEST_P(Restoration, AnIslandStaysDeadIfItCannotAbsorbItsCapacitor) {
    Project project =
        changed(cut_off_clinic(truck + ", 'shunts': [{'id': 'bank', 'bus': 'b', 'q_kvar': 300}]"),
                {"truck.start=yard", "truck.inverter_kva=120"});
    EXPECT_THAT(series(plan(project), "buses", "b", "v_pu"), Each(0));
    EXPECT_NEAR(cost(plan(changed(project, {"bank.q_kvar=20"}))), 2000, 1e-2);
}

TEST_P(Restoration, AGeneratorBurnsNoMoreThanItsTank) {
    Project const project = cut_off_clinic("'generators': [{'id': 'gen', 'bus': 'b', 'p_max_kw': 100, "
                                           "'fuel_l_per_kwh': 0.25, 'fuel_l_per_h': 5, 'tank_l': 60}]");
    // Two hours at full output burn 60 l. A third hour's idling would only take fuel from them.
    Result const result = plan(project);
    EXPECT_NEAR(cost(result), 200 * 10, 1e-2);
    EXPECT_NEAR(sum_of(series(result, "generators", "gen", "on")), 2, 1e-9);
    Project const smaller = changed(project, {"gen.tank_l=59", "s.network=linear"});
    EXPECT_THAT(said(Result{.messages = audit_plan(smaller, smaller.studies[0], result)}),
                HasSubstr("burns more fuel than its tank holds"));
}

TEST_P(Restoration, ATieClosesOnlyIfTheLoadIsWorthTheOperation) {
    Project project = cut_off_clinic();
    project.lines.push_back({{{"tie"}, "a", "b", {}, Switch::open}});
    // Closing saves 400 kWh at 10, less 0.1 to buy them.
    Result const closed = plan(changed(project, {"s.switch_cost=3900"}));
    EXPECT_NEAR(cost(closed), 3940, 1e-3);
    EXPECT_NEAR(closed.costs.at("switching"), 3900, 1e-9);
    EXPECT_NEAR(cost(plan(changed(project, {"s.switch_cost=3990"}))), 4000, 1e-3);
}

TEST_P(Restoration, TheStudyPricesOnlyLoadsThatHaveNoCostOfTheirOwn) {
    Project const project = changed(cut_off_clinic(), {"s.interruption_cost=2"});
    EXPECT_NEAR(cost(plan(project)), 400 * 10, 1e-3);
    EXPECT_NEAR(cost(plan(changed(project, {"clinic.interruption_cost="}))), 400 * 2, 1e-3);
    EXPECT_NEAR(cost(plan(changed(project, {"clinic.interruption_cost=", "s.critical_interruption_cost=7"}))),
                400 * 7, 1e-3);
}

TEST(IslandVoltage, IsNominalUnlessALimitOrARealSavingCallsForMore) {
    Project const project = project_of(
        R"('buses': [{'id': 'a', 'kv': 10}, {'id': 'b', 'kv': 10}], 'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 1000}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 1, 'x_ohm': 0}],
        'generators': [{'id': 'gen', 'bus': 'a', 'p_max_kw': 2000, 'energy_cost': 0.3}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 1}])");
    auto const v_pu = [](Project const& each) { return series(run(each), "buses", "a", "v_pu")[0]; };
    // The line loses 1%, of which 1.05 p.u. would save a tenth.
    EXPECT_NEAR(v_pu(project), 1, 1e-4);
    EXPECT_NEAR(v_pu(changed(project, {"s.kind=restoration"})), 1, 1e-4);
    EXPECT_THAT(said(run(project)), HasSubstr("near their nominal voltage"));
    // 1,000 kW at 1.01 p.u. drop 0.01/1.01.
    EXPECT_NEAR(v_pu(changed(project, {"b.v_min_pu=1.01"})), 1.01 + 0.01 / 1.01, 1e-4);
    EXPECT_NEAR(v_pu(changed(project, {"line.r_ohm=4"})), 1.05, 1e-4);
    EXPECT_EQ(run(changed(project, {"s.gap=1e-5"})).status, Status::optimal);
}

TEST(RestorationRoads, AnUnreachableStationIsReportedAndTheStudyStillRuns) {
    Result const result = run(changed(cut_off_clinic(truck), {"s.faults=line,road"}));
    EXPECT_NEAR(cost(result), 4000, 1e-3);
    EXPECT_THAT(said(result), HasSubstr("Station 'yard' at bus 'b' is unreachable"));

    Result const later = run(changed(cut_off_clinic(truck), {"s.faults=line,road:2"}));
    EXPECT_THAT(places(later), ElementsAre("depot", "depot", "", "yard"));
    EXPECT_THAT(said(later), HasSubstr("unreachable until 02:00"));
}

TEST(RestorationRoads, ATripTakesTheQuickestOpenRouteRoundedUpOnce) {
    Project project = changed(cut_off_clinic(truck), {"s.faults=line,road", "s.step_min=30", "s.hours=2"});
    project.road_nodes.push_back({{"pass"}});
    project.roads.push_back({{"up"}, "depot", "pass", 45});
    project.roads.push_back({{"down"}, "yard", "pass", 35});
    Result const result = run(project);
    EXPECT_THAT(places(result), ElementsAre("", "", "", "yard"));
    EXPECT_THAT(labels(result, {"trucks", "truck", "road"}), ElementsAre("up", "up", "down", ""));
    EXPECT_NEAR(result.costs.at("travel"), 45, 1e-6);
}

TEST(RestorationRoads, ATruckShuttlesToRecharge) {
    // Out, serve 400 kWh; back, charge, out, serve 400 kWh. Staying would serve half.
    Result const result =
        run(changed(cut_off_clinic(truck), {"s.hours=6", "clinic.p_kw=400", "truck.capacity_kwh=400",
                                            "truck.charge_kw=400", "truck.discharge_kw=400"}));
    EXPECT_THAT(places(result), ElementsAre("", "yard", "", "depot", "", "yard"));
    EXPECT_NEAR(cost(result), 4 * 4000 + 90 + 40, 1e-2);
}

TEST(RestorationTies, NoSwitchMovesAndNoFreeTripIsMadeForNothing) {
    Project project = changed(cut_off_clinic(truck), {"s.faults=", "truck.travel_cost_per_h=0",
                                                      "grid.buy_price=0", "line.switch=closed"});
    for (char const* id : {"tie1", "tie2"})
        project.lines.push_back({{{id}, "a", "b", {}, Switch::open}});
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("switch_operations"), 0);
    EXPECT_EQ(result.metrics.at("trips"), 0);
}

TEST(RestorationFirmLoad, OneThatCannotBeReachedIsExplainedWithAFix) {
    Result const result = run(changed(cut_off_clinic(), {"clinic.interruption_cost="}));
    EXPECT_EQ(result.status, Status::infeasible);
    EXPECT_THAT(said(result),
                AllOf(HasSubstr("Load 'clinic' at bus 'b' may not be shed, but no source can reach it"),
                      HasSubstr("by 100.0 kW throughout. That is 400.0 kWh in all")));
    EXPECT_THAT(result.messages.at(0).fix.values,
                ElementsAre(testing::Pair(ElementRef{"loads", "clinic"}, 10)));
}

TEST(RestorationInput, NamesWhatCannotFailOrBePinned) {
    EXPECT_THAT(refusal([] {
                    run(changed(cut_off_clinic(), {"s.faults=lien,a,road,road", "s.pinned=line:open"}));
                }),
                AllOf(HasSubstr("Did you mean 'line'?"), HasSubstr("Bus 'a' cannot fail"),
                      HasSubstr("Road 'road' is listed twice"), HasSubstr("no switch to pin")));
    EXPECT_THAT(refusal([] {
                    project_of("'studies': [{'id': 's', 'kind': 'restoration', 'faults': [{'element': 'x', "
                               "'repaired_after': 2}]}]");
                }),
                HasSubstr("Did you mean 'repaired_after_h'?"));
}

TEST(RestorationMeasures, EachIsWorthWhatIsLostWithoutIt) {
    // A tie brings 40 kW and a soft open point 30; the truck's 200 kWh can make up the rest, an hour late.
    Project project = cut_off_clinic(
        truck +
        fmt::format(", 'soft_open_points': [{{'id': 'sop', 'from': 'a', 'to': 'b', 'rating_kva': {}}}]",
                    30 / std::cos(M_PI / 8)));
    project.lines.push_back({{{"tie"}, "a", "b", 40 / std::cos(M_PI / 8), Switch::open}});
    Result const result = run(changed(project, {"s.compare_measures=true", "truck.capacity_kwh=150"}));
    EXPECT_THAT(column(result, "measures", "plan"),
                ElementsAre("As planned", "Without switching", "Without trucks", "Without soft open points",
                            "Doing nothing"));
    EXPECT_THAT(column(result, "measures", "not_served_kwh"),
                ElementsAre("30.0", "130.0", "120.0", "90.0", "400.0"));
}

/// Two normal hours, then the outage for two. Driving early costs the normal hours 30.
Project joint_day() {
    return changed(cut_off_clinic(truck),
                   {"s.outage_after_h=2", "s.faults=line:2", "s.hours=5", "grid.buy_price=0"});
}

TEST(JointScheme, TheTruckTakesUpItsPositionBeforeTheFault) {
    Result const result = run(changed(joint_day(), {"s.outage_weight=0.25"}));
    EXPECT_THAT(series(result, "loads", "clinic", "p_kw"), is_near(std::vector(5, 100.0)));
    EXPECT_NEAR(result.metrics.at("normal_cost"), 30, 1e-3);
    EXPECT_NEAR(cost(result), 0.75 * 30, 1e-3);
}

TEST(JointScheme, AWeightOfZeroIsATieBrokenByTheOtherObjective) {
    Result const result = run(changed(joint_day(), {"s.trade_off_points=3"}));
    // With all weight on the normal hours the truck still helps, but leaves only once the outage has begun.
    EXPECT_THAT(column(result, "trade_off", "normal_cost"), ElementsAre("0.00", "30.00", "30.00"));
    EXPECT_THAT(column(result, "trade_off", "outage_cost"), ElementsAre("1,030.00", "0.00", "0.00"));
}

TEST(StormExample, OpensOnAStudyInWhichATieAndATripBothMatter) {
    Result const result = run(changed(example("storm-33-bus"), {"storm.compare_measures=true"}));
    EXPECT_EQ(result.metrics.at("switch_operations"), 1);
    EXPECT_EQ(result.metrics.at("trips"), 1);
    Table const& measures = table_of(result, "measures");
    EXPECT_GT(number_in(measures, 1, "extra_not_served_kwh"), 1000);
    // All that the truck holds, but for the losses of one line.
    EXPECT_NEAR(number_in(measures, 2, "extra_not_served_kwh"), 0.79 * 459.37 * 0.92, 0.5);
    EXPECT_THAT(said(result), Not(HasSubstr("no inverter rating")));
}

TEST(StormExample, SaysWhyATruckWithNoInverterStaysAtHome) {
    Project project = example("storm-33-bus");
    project.trucks[0].inverter_kva.reset();
    Result const result = run(project);
    EXPECT_EQ(result.metrics.at("trips"), 0);
    EXPECT_THAT(said(result), HasSubstr("Truck 'truck' has no inverter rating"));
}

TEST(JointScheme, ChargesTheThesisUpkeepOnCapacity) {
    Project project = changed(example("storm-33-bus"), {"normal_day.network=copper_plate"});
    EXPECT_NEAR(run_study(project, choose_study(project, "normal_day")).costs.at("om"), 904.50, 0.005);
}

TEST(JointScheme, AGeneratorTripsWhateverItsRampAndMinimumRun) {
    Project const project =
        changed(cut_off_clinic("'generators': [{'id': 'gen', 'bus': 'b', 'p_min_kw': 20, "
                               "'p_max_kw': 100, 'ramp_kw_per_min': 0.1, 'min_up_h': 9}]"),
                {"s.outage_after_h=2", "s.faults=gen"});
    EXPECT_THAT(series(run(project), "generators", "gen", "p_kw"), is_near({100, 100, 0, 0}));
}

TEST(OrdinaryStudies, ASoftOpenPointLowersLossesBySharingTwoFeeders) {
    Project project = project_of(
        R"('buses': [{'id': 'a', 'kv': 10}, {'id': 'b', 'kv': 10}, {'id': 'c', 'kv': 10}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 1}],
        'lines': [{'id': 'ab', 'from': 'a', 'to': 'b', 'r_ohm': 5, 'x_ohm': 0}, {'id': 'ac', 'from': 'a', 'to': 'c', 'r_ohm': 5, 'x_ohm': 0}],
        'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 784}], 'soft_open_points': [{'id': 'sop', 'from': 'c', 'to': 'b', 'rating_kva': 600}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 1, 'gap': 1e-7}])");
    // 392 kW on each line take a current of 400, which loses 8 kW.
    EXPECT_NEAR(run(project).metrics.at("losses_kw"), 16, 1e-2);
    Result const fed = run(changed(project, {"ab.switch=open", "town.p_kw=392", "s.kind=power_flow"}));
    EXPECT_NEAR(fed.metrics.at("slack_p_kw"), 400, 1e-6);
    EXPECT_NEAR(series(fed, "soft_open_points", "sop", "p_kw")[0], 392, 1e-6);
}

TEST(OrdinaryStudies, ATruckCarriesEnergyPastAFullLine) {
    Project project = cut_off_clinic(truck);
    project.lines[0].rating_kva = 50 / std::cos(M_PI / 8);
    Result const result = run(changed(project, {"s.kind=schedule", "truck.soc_final=0.25"}));
    EXPECT_THAT(places(result), ElementsAre("", "yard", "yard", "yard"));
    EXPECT_NEAR(cost(result), 500 + 30 + 20, 1e-2);
}

TEST(RestorationAudit, FindsAHastyTruckALoopAndAnIslandWithNoSource) {
    Project project = cut_off_clinic(pv + "," + truck);
    project.lines.push_back({{{"tie"}, "a", "b", 1e-3, Switch::open}});
    Result const result = run(changed(project, {"s.pinned=tie:open"}));
    auto const faults = [&](Project const& against, Result const& plan) {
        return said(Result{.messages = audit_plan(against, against.studies[0], plan)});
    };
    EXPECT_THAT(faults(changed(project, {"road.travel_min=61"}), result),
                HasSubstr("arrives sooner than the roads allow"));
    EXPECT_THAT(faults(changed(project, {"truck.grid_forming=false"}), result),
                HasSubstr("nothing to form its island"));
    Result looped = result;
    looped.series.at({"lines", "tie", "closed"})[2] = looped.series.at({"lines", "line", "closed"})[2] = 1;
    EXPECT_THAT(faults(project, looped),
                AllOf(HasSubstr("closes a loop"), HasSubstr("a state that its switch does not allow")));
}

Project random_storm(Dice& dice) {
    Project project = random_feeder(dice, 7, false);
    auto const any_bus = [&] { return std::to_string(1 + dice.below(6)); };
    for (auto& load : project.loads)
        load.interruption_cost = dice.between(1, 10);
    for (int count = 0; count < 2; ++count)
        project.lines[dice.below(6)].switch_state = Switch::closed;
    for (int count = 0; count < 3; ++count)
        project.lines.push_back({{{"tie" + std::to_string(count)},
                                  count == 0 ? "0" : any_bus(),
                                  any_bus(),
                                  dice.between(300, 900),
                                  Switch::open},
                                 3,
                                 3});
    std::erase_if(project.lines, [](Line const& line) { return line.from == line.to; });
    project.grids[0].buy_price = {0.1};
    project.batteries.push_back({{{"store"}, any_bus()}, {400, 300, 300, 1, 1, 0, 1, 1, 0}});
    project.batteries[0].inverter_kva = 300;
    project.batteries[0].grid_forming = dice.chance(0.6);
    project.renewables.push_back({{{"pv"}, any_bus()}, Resource::pv, 500, {1}, 0.9});
    project.studies =
        project_of(
            "'studies': [{'id': 's', 'kind': 'restoration', 'network': 'linear', 'hours': 2, 'gap': 1e-7}]")
            .studies;
    apply_override(project, fmt::format("s.faults=branch{},branch{}", 1 + dice.below(2), 3 + dice.below(4)));
    return project;
}

/// One switch state as a plain schedule, which shares no switching, island or network rows with a
/// restoration. A free load beside the battery takes what it has left, since a restoration ignores the final
/// charge.
double cost_of_state(Project project, unsigned state) {
    Value const faults = project.studies[0].settings.at("faults");
    DisjointSets joined{7};
    for (auto& line : project.lines) {
        bool closed = line.switch_state == Switch::none || (std::exchange(state, state >> 1U) & 1U) != 0;
        closed = closed && std::ranges::count(std::get<Records>(faults), Record{{"element", line.id}}) == 0;
        line.switch_state = closed ? Switch::closed : Switch::open;
        if (closed && !joined.join(std::stoi(line.from), std::stoi(line.to)))
            return 1e99;
    }
    Battery& store = project.batteries[0];
    project.loads.push_back({{{"drain"}, store.bus}, 1000, 0, {1}, 0});
    int const island = joined.find(std::stoi(store.bus));
    store.soc_final = store.grid_forming || island == joined.find(0) ? 0 : 1;
    apply_override(project, "s.kind=schedule");
    return cost(run(project));
}

TEST(RestorationOptimum, EqualsEnumerationOfAllSwitchStates) {
    for (unsigned seed = 0; seed < 8; ++seed) {
        Dice dice{seed};
        Project const project = random_storm(dice);
        auto const switches = std::ranges::count_if(
            project.lines, [](Line const& line) { return line.switch_state != Switch::none; });
        double best = 1e99;
        for (unsigned state = 0; state < 1U << switches; ++state)
            best = std::min(best, cost_of_state(project, state));
        Result const result = run(project);
        EXPECT_EQ(result.status, Status::optimal) << seed << said(result);
        EXPECT_NEAR(cost(result), best, 1e-5 * best) << seed;
    }
}

} // namespace
} // namespace islet::test
