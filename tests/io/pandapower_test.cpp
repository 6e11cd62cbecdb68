#include "io/json.hpp"
#include "io/pandapower/pandapower.hpp"
#include "io/project_file.hpp"
#include "tests/io/series_fixture.hpp"

namespace islet::test {
namespace {

/// Each table is its columns, then its rows, indexed from 0.
ImportedNetwork import_of(std::map<std::string, std::string> const& tables, Json const& hz = 50) {
    Json network{{"f_hz", hz}};
    for (auto const& [name, text] : tables) {
        Json rows = parse_json("[" + text + "]"), index = Json::array();
        Json const columns = rows[0];
        rows.erase(0);
        while (index.size() < rows.size())
            index.push_back(index.size());
        network[name] = {{"_class", "DataFrame"},
                         {"_object", Json{{"columns", columns}, {"index", index}, {"data", rows}}.dump()}};
    }
    return import_pandapower(Json{{"_class", "pandapowerNet"}, {"_object", network}}.dump(), "net");
}

TEST(Pandapower, OberrheinGivesItsStoredVoltagesAndLosses) {
    auto const file = shared_path("data/pandapower/mv_oberrhein.json");
    if (!file)
        GTEST_SKIP() << "The shared data is absent.";
    Project const project = open_project(*file).project;
    Result const result = run(project);
    Json const stored =
        parse_json(parse_json(read_text_file(*file))["_object"]["res_bus"]["_object"].get<std::string>());
    ASSERT_EQ(project.buses.size(), 179);
    for (std::size_t row = 0; row < stored["index"].size(); ++row)
        EXPECT_NEAR(series(result, "buses", stored["index"][row].dump(), "v_pu")[0],
                    stored["data"][row][0].get<double>(), 1e-5);
    EXPECT_NEAR(result.metrics.at("losses_kw"), 876.0 + 141.7, 0.2);
    EXPECT_NEAR(project.info.origin_lat.value(), 48.41, 0.01);

    Project const schematic = open_project(shared_path("data/pandapower/case33bw.json").value()).project;
    EXPECT_NEAR(run(schematic).metrics.at("losses_kw"), 202.677, 1e-3);
    EXPECT_FALSE(schematic.info.origin_lat);
}

TEST(Pandapower, TapsSwitchesAndSignsCarryOver) {
    auto const [project, notes, columns] = import_of(
        {{"bus", R"(["vn_kv", "in_service"], [20, true], [0.4, true], [0.4, true], [0.4, false])"},
         {"ext_grid", R"(["bus", "vm_pu"], [0, 1.02])"},
         {"trafo",
          R"(["hv_bus", "lv_bus", "sn_mva", "vn_hv_kv", "vn_lv_kv", "vk_percent", "vkr_percent", "tap_side", "tap_neutral", "tap_pos", "tap_step_percent", "parallel"],
                      [0, 1, 0.4, 20, 0.4, 5, 3, "lv", 3, 5, 2.5, 2])"},
         {"switch", R"(["bus", "element", "et", "closed"], [1, 2, "b", true])"},
         {"load", R"(["bus", "p_mw", "q_mvar", "scaling"], [2, 0.2, 0.04, 0.5], [3, 9, 0, 1])"},
         {"sgen", R"(["bus", "p_mw", "q_mvar", "type"], [2, 0.06, 0.02, "CHP"])"},
         {"storage", R"(["bus", "p_mw", "max_e_mwh"], [2, -0.04, 1])"},
         {"shunt", R"(["bus", "q_mvar", "vn_kv", "step"], [0, -0.01, 10, 2])"},
         {"dcline", R"(["from_bus", "to_bus"], [0, 1])"}});
    EXPECT_EQ(project.transformers.at(0).x_percent, 4);
    EXPECT_EQ(project.transformers.at(0).rating_kva, 800);
    EXPECT_EQ(project.shunts.at(0).q_kvar, 80);
    EXPECT_THAT(said(notes), AllOf(HasSubstr("dcline (1 row)"),
                                   HasSubstr("out of service are left out, with all that is on them: 3")));
    // The low-voltage side balances itself, so only the tap shows.
    EXPECT_NEAR(series(run(project), "buses", "2", "v_pu")[0], 1.02 * 1.05, 1e-9);
}

TEST(Pandapower, FaultsAreNamed) {
    EXPECT_THAT(refusal([] {
                    import_of({{"bus", R"(["vn_kv"], [20])"}, {"load", R"(["bus", "p_mw"], [7, 1])"}});
                }),
                HasSubstr("Load 0 is at bus 7"));
    EXPECT_THAT(refusal([] {
                    import_of({{"bus", R"(["vn_kv"], [20])"}, {"load", R"(["bus", "p_kw"], [0, 1])"}});
                }),
                HasSubstr("Load 0 has no p_mw"));
    EXPECT_THAT(refusal([] { import_of({{"bus", R"(["vn_kv"], ["high"])"}}); }), HasSubstr("Bus 0, vn_kv"));
}

TEST(Pandapower, ExportPricesLoadingLimitsAndFrequencyCarryOver) {
    Project const project =
        import_of(
            {{"bus", R"(["vn_kv"], [20], [20], [0.4])"},
             {"ext_grid", R"(["bus", "vm_pu"], [0, 1])"},
             {"poly_cost", R"(["et", "element", "cp1_eur_per_mw"], ["ext_grid", 0, 100])"},
             {"line",
              R"(["from_bus", "to_bus", "length_km", "r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "max_i_ka", "max_loading_percent"], [0, 1, 1, 1, 1, 100, 0.2, 50])"},
             {"trafo",
              R"(["hv_bus", "lv_bus", "sn_mva", "vn_hv_kv", "vn_lv_kv", "vk_percent", "vkr_percent", "tap_side", "tap_neutral", "tap_pos", "tap_step_percent", "max_loading_percent"],
                      [1, 2, 0.4, 20, 0.4, 5, 3, "hv", null, 5, 2.5, 80])"}},
            Json{{"_module", "numpy"}, {"_class", "int64"}, {"_object", 60}})
            .project;
    EXPECT_EQ(project.grids.at(0).sell_price.constant, 0.1);
    EXPECT_EQ(project.lines.at(0).rating_a, 100);
    EXPECT_NEAR(project.lines[0].b_us, 37.699, 1e-3);
    EXPECT_EQ(project.transformers.at(0).rating_kva, 320);
    EXPECT_EQ(project.transformers[0].tap_position, 0);
}

} // namespace
} // namespace islet::test
