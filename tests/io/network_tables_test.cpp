#include "io/file_content.hpp"
#include "io/network_tables/network_tables.hpp"
#include "io/project_file.hpp"
#include "io/project_json.hpp"
#include "tests/io/series_fixture.hpp"

#include <QTemporaryDir>

namespace islet::test {
namespace {

class NetworkFiles : public testing::Test {
protected:
    Path file(char const* name, std::string const& text = {}) const {
        Path path = folder.filePath(name).toStdString();
        if (!text.empty())
            write_text_file(path, text);
        return path;
    }
    QTemporaryDir folder;
};

TEST_F(NetworkFiles, TablesAsAnEngineerWritesThem) {
    file("town-buses.csv",
         "Bus;Name;Voltage "
         "(V);Latitude;Longitude\n1;Works;400;50,0;8,0\n2;Mill;400;50,001;8,0\n3;Farm;400;50,002;8,0\n");
    file("town-loads.csv", "Node;P (MW);PF;Owner\n2;0,08;0,8;Town\nTotal;0,08;;\n");
    Path const lines = file("town-lines.csv",
                            "Lines of the town\n\nNo;From bus;To bus;Length (m);R (Ω/km);X (ohm/km);Ampacity "
                            "(A);Status\n1;1;2;250;0,2;0,08;200;1\n2;2;3;100;0,2;0,08;200;open\n");
    EXPECT_EQ(content_of(lines), FileContent::network_tables);
    OpenedFile const opened = open_project(lines);
    Project const& project = opened.project;
    EXPECT_EQ(project.buses.at(0).kv, 0.4);
    EXPECT_EQ(project.lines.at(0).id, "L1");
    EXPECT_EQ(project.lines.at(0).r_ohm, 0.05);
    EXPECT_EQ(project.lines.at(0).rating_a, 200);
    EXPECT_EQ(project.lines.at(1).switch_state, Switch::open);
    EXPECT_EQ(project.loads.at(0).p_kw, 80);
    EXPECT_EQ(project.loads.at(0).q_kvar, 60);
    EXPECT_EQ(project.grids.at(0).bus, "1");
    EXPECT_NEAR(-project.buses.at(1).y.value() * project.info.metres_per_unit, 111.2, 0.1);
    EXPECT_THAT(
        said(opened.notes),
        AllOf(HasSubstr("'Owner'"), HasSubstr("a grid at 1 p.u. is put at bus '1'"), HasSubstr("totals")));
}

TEST_F(NetworkFiles, OneTableOfBranchesIsAFeeder) {
    Project const project =
        open_project(file("feeder.csv", "from,to,r_ohm,x_ohm,kv,p_kw\na,b,0.1,0,1,900\n")).project;
    EXPECT_NEAR(series(run(project), "buses", "b", "v_pu")[0], 0.9, 1e-8); // v² - v + 0.09 = 0
}

TEST_F(NetworkFiles, FaultsInTablesAreNamed) {
    for (auto const& [text, cause] : std::vector<std::pair<std::string, char const*>>{
             {"from,to,R,X,kv\na,b,1,1,11\n", "'R' gives no unit"},
             {"from,to,R (pu),x_ohm,kv\na,b,1,1,11\n", "'R (pu)' gives no unit"},
             {"from,to,r_ohm,x_ohm\na,b,1,1\n", "voltage is not given"},
             {"from,to,r_ohm,x_ohm,kv\na,b,1,1,11\nb,c,one,1,11\n", "Line 3: In column 'r_ohm', 'one'"},
             {"from;to;r_ohm;x_ohm;kv\na;b;1.234;1.100;11\n", "--decimal"},
             {"id,kv\na,11\na,11\n", "Another bus has the id 'a'"},
             {"time,kW\n00:00,1\n", "No table of buses"}})
        EXPECT_THAT(refusal([&, &table = text] { open_project(file("net.csv", table)); }), HasSubstr(cause));
}

TEST_F(NetworkFiles, TablesGiveBackTheProjectWithoutItsStudies) {
    for (char const* name :
         {"rural-substation", "clinic-truck", "storm-33-bus-soft-point", "farm-from-files"}) {
        Project project = example(name);
        project.loads.front().id = "=1+1, \"<b>\" 变电站";
        for (char const* output : {"tables.csv", "tables.xlsx", "tables/"}) {
            std::filesystem::remove_all(file("tables"));
            EXPECT_THAT(said(export_network(project, file(output))), HasSubstr("no place for studies"));
            Project back = open_project(file(output)).project;
            back.studies = project.studies;
            EXPECT_EQ(write_project_json(back), write_project_json(project)) << output;
        }
        EXPECT_THAT(read_text_file(file("tables.csv")), HasSubstr("\"'=1+1"));
    }
}

TEST_F(NetworkFiles, AMatpowerExportHasTheSameVoltages) {
    Dice dice{11};
    for (int trial = 0; trial < 10; ++trial) {
        Project project = trial == 0 ? example("rural-substation") : random_feeder(dice, 25, true);
        project.studies.clear();
        export_network(project, file("case.m"));
        Project const back = open_project(file("case.m")).project;
        Result const before = run(project), after = run(back);
        for (std::size_t bus = 0; bus < project.buses.size(); ++bus)
            EXPECT_NEAR(series(after, "buses", back.buses.at(bus).id, "v_pu")[0],
                        series(before, "buses", project.buses[bus].id, "v_pu")[0], 1e-8);
    }
    EXPECT_THAT(said(export_network(example("clinic-truck"), file("case.m"))), HasSubstr("roads and trucks"));
}

} // namespace
} // namespace islet::test
