#include "tests/app/command_line_fixture.hpp"

#include <QStandardPaths>

namespace islet::test {
namespace {

class Sweeping : public CommandLine {
protected:
    Sweeping() {
        write_text_file(
            path("site.json"),
            write_project_json(project_of(
                R"('buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'l', 'bus': 'a', 'p_kw': 10}],
            'grids': [{'id': 'g', 'bus': 'a', 'buy_price': 0.2, 'import_limit_kw': 35}],
            'studies': [{'id': 'sw', 'kind': 'sweep', 'vary': [{'element': 'l', 'field': 'p_kw', 'from': 10, 'to': 40, 'steps': 4},
                                                                {'element': 'g', 'field': 'buy_price', 'from': 0.1, 'to': 0.7, 'steps': 2}]},
                        {'id': 'day', 'kind': 'schedule'}])")));
    }

    Json result_of(QStringList const& arguments) {
        Finished const finished = islet(arguments + QStringList{"--json"});
        EXPECT_EQ(finished.code, 0) << finished.err;
        Json json = parse_json(finished.out);
        json.erase("seconds");
        return json;
    }

    bool run_in_parallel(QString const& command) {
        QProcess parallel;
        parallel.setWorkingDirectory(folder.path());
        parallel.start("parallel", {"--will-cite", "-j3",
                                    "'" + QCoreApplication::applicationDirPath() + "/islet' " + command,
                                    ":::", "1", "2", "3"});
        return parallel.waitForFinished(-1) && parallel.exitCode() == 0;
    }
};

TEST_F(Sweeping, ShardsSpreadByGnuParallelMergeIntoTheSingleRun) {
    if (QStandardPaths::findExecutable("parallel").isEmpty())
        GTEST_SKIP() << "GNU parallel is not installed.";
    Json const single = result_of({"run", "site.json"});
    ASSERT_TRUE(run_in_parallel("run site.json --shard {}/3 --json > part{}.json"));
    EXPECT_EQ(result_of({"merge", "site.json", "part3.json", "part1.json", "part2.json"}), single);

    islet({"convert", "site.json", "site.islet"});
    ASSERT_TRUE(run_in_parallel("run site.islet --shard {}/3"));
    EXPECT_EQ(result_of({"merge", "site.islet"}), single);
}

TEST_F(Sweeping, NamesMissingAndForeignShardsAndResumesFromOne) {
    write_text_file(path("part.json"), islet({"run", "site.json", "--shard", "2/2", "--json"}).out);
    Finished const partial = islet({"merge", "site.json", "part.json"});
    EXPECT_EQ(partial.code, 2);
    EXPECT_THAT(partial.err, HasSubstr("points 1, 3, 5 and 7"));
    EXPECT_THAT(islet({"merge", "site.json", "part.json", "--set", "day.hours=2"}).err,
                HasSubstr("part.json: error: It comes from other inputs"));
    EXPECT_THAT(islet({"merge", "site.json", "site.json"}).err, HasSubstr("not the result of a sweep"));
    for (char const* shard : {"0/2", "3/2", "2", "a/b"})
        EXPECT_THAT(islet({"run", "site.json", "--shard", shard}).err, HasSubstr("I/N")) << shard;
    EXPECT_THAT(islet({"run", "site.json", "--study", "day", "--shard", "1/2"}).err,
                HasSubstr("is not a sweep"));
    Json const resumed = result_of({"run", "site.json", "--resume", "part.json"});
    EXPECT_EQ(resumed["tables"], result_of({"run", "site.json"})["tables"]);
    EXPECT_THAT(resumed["messages"].dump(), HasSubstr("4 points were kept"));
}

TEST_F(Sweeping, OpensPointsAndComparesThem) {
    islet({"convert", "site.json", "site.islet"});
    EXPECT_NEAR(result_of({"run", "site.islet", "--point", "1"})["objective"].get<double>(), 24, 1e-6);
    EXPECT_EQ(result_of({"run", "site.islet", "--point", "4"})["series"]["grids"]["g"]["p_kw"][0], 20);
    EXPECT_THAT(islet({"run", "site.islet", "--point", "9"}).err, HasSubstr("the sweep has 8"));
    EXPECT_EQ(result_of({"compare", "site.islet"})["tables"]["runs"].size(), 2);
    EXPECT_THAT(islet({"compare", "site.islet", "1", "2"}).out,
                HasSubstr("The runs differ in 2 inputs. A costs 312.00 less than B."));
    EXPECT_THAT(islet({"compare", "site.islet", "1", "3"}).err, HasSubstr("There is no run 3"));
}

TEST_F(CommandLine, DesignsForARecordedHospitalAndItsWeather) {
    auto const load = shared_path("data/load/crb8760_norm_Chicago_Hospital.dat"),
               weather = shared_path("data/weather/USA_CO_Denver.Intl.AP.725650_TMY3.epw");
    if (!load || !weather)
        GTEST_SKIP() << "../shared is absent.";
    write_text_file(
        path("site.json"),
        write_project_json(project_of(
            R"('buses': [{'id': 'a', 'kv': 11}], 'loads': [{'id': 'hospital', 'bus': 'a', 'p_kw': 1}],
        'grids': [{'id': 'g', 'bus': 'a', 'buy_price': 0.12, 'demand_charge': 15}], 'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 1}],
        'studies': [{'id': 's', 'kind': 'lifecycle_design', 'hours': 8760, 'candidates': [{'element': 'pv', 'capital_per_kw': 1200}]}])")));
    auto const named = [](Path const& file) { return QString::fromStdString(path_text(file)); };
    Finished const imported =
        islet({"import", "site.json", named(*load), "--for", "hospital", "--yearly-kwh", "8567087"});
    ASSERT_EQ(imported.code, 0) << imported.err;
    ASSERT_EQ(islet({"import", "site.json", named(*weather), "--for", "pv"}).code, 0);
    Json const result = parse_json(islet({"run", "site.json", "--json", "--apply", "built.json"}).out);
    EXPECT_EQ(result["status"], "optimal");
    EXPECT_NEAR(result["metrics"]["served_kwh"].get<double>(), 8'567'087, 10);
    EXPECT_GT(result["built"][0]["kw"], 1000);
    EXPECT_EQ(open_project(path("built.json")).project.renewables.at(0).rating_kw, result["built"][0]["kw"]);
}

} // namespace
} // namespace islet::test
