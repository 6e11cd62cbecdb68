#include "tests/support/projects.hpp"

#include "io/overrides.hpp"
#include "io/project_file.hpp"
#include "io/project_json.hpp"
#include "model/typical_shapes.hpp"

#include <QByteArray>

#include <clocale>
#include <fstream>

#include <unistd.h>

namespace islet::test {

Project project_of(std::string members) {
    std::ranges::replace(members, '\'', '"');
    return read_project_json(R"({"format": 1, )" + members + "}");
}

Result run(Project const& project, RunControl const& control) {
    return run_study(project, choose_study(project, std::nullopt), control);
}

Project changed(Project project, std::vector<std::string> const& assignments) {
    for (auto const& assignment : assignments)
        apply_override(project, assignment);
    return project;
}

Result stopped_at(Project const& project, std::string const& stage, bool with_plan) {
    std::stop_source stop;
    return run(project, {stop.get_token(), [&](Progress const& progress) {
                             if (progress.stage.starts_with(stage) && (progress.objective || !with_plan))
                                 stop.request_stop();
                         }});
}

std::vector<double> const& series(Result const& result, char const* list, std::string const& id,
                                  char const* quantity) {
    auto const* values = result.series.find({list, id, quantity});
    if (!values)
        throw std::runtime_error{"The result has no " + id + "." + quantity + ". It says: " + said(result)};
    return *values;
}

Table const& table_of(Result const& result, std::string const& key) {
    auto const table = std::ranges::find(result.page.tables, key, &Table::key);
    if (table == result.page.tables.end())
        throw std::runtime_error{"The result has no table " + key + ". It says: " + said(result)};
    return *table;
}

double number_in(Table const& table, std::size_t row, std::string const& column) {
    auto const position = std::ranges::find(table.columns, column, &TableColumn::key) - table.columns.begin();
    return std::get<double>(table.rows.at(row).at(position));
}

std::string said(Result const& result) {
    std::string text;
    for (auto const& message : result.messages)
        text += message.text + "\n";
    return text;
}

std::string said(Problems const& problems) {
    std::string text;
    for (auto const& problem : problems)
        text += describe(problem) + "\n";
    return text;
}

Path source_path(std::string const& relative) {
    return Path{ISLET_SOURCE_FOLDER} / relative;
}

std::optional<Path> shared_path(std::string const& relative) {
    Path const path = source_path("../shared") / relative;
    return std::filesystem::exists(path) ? std::optional{path} : std::nullopt;
}

Project example(std::string const& name) {
    return open_project(source_path("projects/" + name + ".json")).project;
}

Project random_feeder(Dice& dice, int buses, bool varied) {
    Project project;
    project.buses.push_back({{"0"}, 11});
    project.grids.push_back({{{"grid"}, "0"}});
    // The whole feeder carries and drops about the same, however many buses it has.
    double const share = 10.0 / buses;
    for (int number = 1; number < buses; ++number) {
        std::string const id = std::to_string(number);
        Bus const parent = project.buses[dice.chance(0.8) ? number - 1 : dice.below(number)];
        Connection ends{{"branch" + id}, parent.id, id};
        if (varied && dice.chance(0.5))
            std::swap(ends.from, ends.to);
        bool const is_transformer = varied && dice.chance(0.2);
        double const kv = is_transformer ? 31 - parent.kv : parent.kv;
        project.buses.push_back({{id}, kv});
        if (is_transformer) {
            ends.rating_kva = 8000;
            project.transformers.push_back({ends,
                                            dice.between(0, 1),
                                            dice.between(3, 6),
                                            {},
                                            {},
                                            {},
                                            dice.below(5) - 2.0,
                                            1.25,
                                            dice.chance(0.5) ? Side::from : Side::to,
                                            dice.between(0, 5),
                                            dice.between(0, 20)});
        } else {
            double const ohm = std::sqrt(share);
            project.lines.push_back({ends, ohm * dice.between(0.1, 1), ohm * dice.between(0.1, 1),
                                     varied ? dice.between(0, 100) : 0});
        }
        project.loads.push_back(
            {{{"load" + id}, id}, share * dice.between(50, 300), share * dice.between(0, 120)});
        if (varied && dice.chance(0.2))
            project.shunts.push_back({{{"shunt" + id}, id}, dice.between(-50, 200), dice.between(0, 10)});
    }
    return project;
}

Project slow_schedule() {
    Project project = project_of(R"('buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 1, 'x_ohm': 1}],
        'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 700, 'profile': 'residential', 'interruption_cost': 5}],
        'batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 200, 'charge_kw': 60, 'discharge_kw': 60,
                       'charge_efficiency': 0.9, 'discharge_efficiency': 0.9, 'soc_initial': 0.5}],
        'studies': [{'id': 'slow', 'kind': 'schedule', 'hours': 48, 'gap': 0, 'time_limit_s': 200}])");
    project.profiles.push_back(find_typical_shape("residential")->profile());
    Dice dice{3};
    for (int number = 0; number < 12; ++number) {
        Generator& unit =
            project.generators.emplace_back(Generator{{{"unit" + std::to_string(number)}, "a"}});
        unit.p_max_kw = dice.between(60, 100);
        unit.p_min_kw = unit.p_max_kw * 0.8;
        unit.no_load_cost = dice.between(4, 5);
        unit.energy_cost = dice.between(0.29, 0.3);
        unit.start_cost = dice.between(1, 3);
        unit.min_up_h = unit.min_down_h = 2;
    }
    return project;
}

bool use_german_locale() {
    qputenv("LOCPATH", ISLET_LOCALE_FOLDER);
    qputenv("LC_ALL", "de_DE.UTF-8");
    return std::setlocale(LC_ALL, "") && std::localeconv()->decimal_point == std::string{","};
}

std::vector<int> solver_processes(int of_parent) {
    int const wanted = of_parent == this_process ? getpid() : of_parent;
    std::vector<int> found;
    std::error_code error;
    for (auto const& entry : std::filesystem::directory_iterator{"/proc", error}) {
        std::ifstream status{entry.path() / "stat"};
        int id = 0, parent = 0;
        std::string name, state;
        if (status >> id >> name >> state >> parent && name == "(islet-solver)" &&
            (parent == wanted || wanted == any_parent) && state != "Z")
            found.push_back(id);
    }
    return found;
}

} // namespace islet::test
