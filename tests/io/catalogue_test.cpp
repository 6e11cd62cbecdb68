#include "io/catalogue.hpp"
#include "io/overrides.hpp"
#include "io/project_json.hpp"
#include "io/site_plan.hpp"
#include "io/store/store.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

std::string with_line(std::string const& figures) {
    return "'buses': [{'id': 'a', 'kv': 0.4}, {'id': 'b', 'kv': 0.4}], 'grids': [{'id': 'g', 'bus': 'a'}], "
           "'generators': [{'id': 'gen', 'bus': 'b', 'p_max_kw': 500, 'p_min_kw': 200}], 'lines': [{'id': "
           "'l', 'from': 'a', 'to': 'b', " +
           figures + "}]";
}

TEST(Catalogue, ALineIsAConductorAndALength) {
    Project project = project_of(with_line("'conductor': 'NAYY 4x150 SE', 'length_km': 0.5"));
    EXPECT_EQ(project.lines[0].r_ohm, 0.104);
    EXPECT_EQ(project.lines[0].rating_a, 270);
    apply_override(project, "l.length_km=250 m");
    apply_override(project, "NAYY 4x150 SE.x_ohm_per_km=0.1");
    EXPECT_EQ(project.lines[0].r_ohm, 0.052);
    EXPECT_EQ(project.lines[0].x_ohm, 0.025);
    EXPECT_THAT(write_project_json(project), Not(HasSubstr("\"r_ohm\"")));
    EXPECT_TRUE(read_project_json(write_project_json(project)) == project);
    EXPECT_THAT(refusal([&] { apply_override(project, "l.r_ohm=1"); }), HasSubstr("follows from"));

    EXPECT_THAT(
        refusal([] { project_of(with_line("'conductor': 'NAYY 4x150 SE', 'length_km': 1, 'r_ohm': 3")); }),
        HasSubstr("r_ohm"));
    EXPECT_THAT(said(check_project(project_of(with_line("'conductor': 'NAYY 4x150 SE'")))),
                HasSubstr("needs a length"));
    EXPECT_THAT(said(check_project(project_of(with_line("'conductor': 'string', 'length_km': 1")))),
                HasSubstr("no conductor 'string'"));
}

TEST(Catalogue, EveryEntryIsCreditedAndEverySectionHasSome) {
    Catalogue const catalogue = load_catalogue();
    for (auto const& section : catalogue_sections())
        EXPECT_GT(std::ranges::count(catalogue, &section, &CatalogueEntry::section), 1) << section.key;
    for (auto const& entry : catalogue)
        EXPECT_TRUE(entry.is_users || entry.source.size() > 20) << entry.name;
}

TEST(Catalogue, UsersAddTheirOwnEntries) {
    Catalogue const own = read_catalogue(
        R"({"catalogue": 1, "generators": [{"id": "Old set", "p_max_kw": 80, "energy_cost": 0.4}]})");
    add_to_users_catalogue(own);
    Project project = project_of(with_line("'r_ohm': 1, 'x_ohm': 1"));
    apply_override(project, "gen.catalogue=Old set");
    EXPECT_EQ(project.generators[0].energy_cost, 0.4);
    EXPECT_EQ(project.generators[0].p_min_kw, 80);
    remove_from_users_catalogue(own.front());
    EXPECT_THAT(refusal([&] { apply_override(project, "gen.catalogue=Old set"); }),
                HasSubstr("no 'Old set'"));
    EXPECT_THAT(
        refusal([] { read_catalogue(R"({"catalogue": 1, "batteries": [{"id": "b", "capacity": 5}]})"); }),
        HasSubstr("Did you mean 'capacity_kwh'?"));
}

TEST(SitePlan, ChangesNoResultAndIsNotStoredWithRuns) {
    Project project = project_of(with_line("'r_ohm': 1, 'x_ohm': 1"));
    Result const before = run(project);
    add_site_plan(project, "\x89PNG and more", "yard");
    EXPECT_EQ(run(project).fingerprint, before.fingerprint);
    EXPECT_TRUE(read_project_json(write_project_json(project)) == project);
    EXPECT_THAT(*islet::Run::of(project, before).inputs, Not(HasSubstr("yard")));
    EXPECT_THAT(refusal([&] { add_site_plan(project, "%PDF", "yard"); }), HasSubstr("PNG"));
}

TEST(ProjectJson, AnAccentMatchesHoweverItWasTyped) {
    EXPECT_THAT(
        check_project(project_of(
            "'buses': [{'id': 'caf\xC3\xA9', 'kv': 1}], 'grids': [{'id': 'g', 'bus': 'cafe\xCC\x81'}]")),
        IsEmpty());
}

} // namespace
} // namespace islet::test
