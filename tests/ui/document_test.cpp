#include "io/project_json.hpp"
#include "studies/run_study.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/projects.hpp"
#include "ui/document/alignment.hpp"
#include "ui/document/document.hpp"
#include "ui/document/fragment.hpp"
#include "ui/document/operations.hpp"
#include "ui/document/starters.hpp"

#include <QTemporaryDir>

namespace islet::test {
namespace {

class RandomEditor {
public:
    explicit RandomEditor(unsigned seed) : dice{seed} {}

    void change(ui::Edit& edit) {
        Project const& project = edit.project();
        auto const bus = [&] { return project.buses[dice.below(static_cast<int>(project.buses.size()))].id; };
        switch (project.buses.size() < 4 ? 0 : (project.buses.size() > 25 ? 4 : dice.below(11))) {
        case 0:
            ui::add_bus(edit, dice.between(0, 900), dice.between(0, 900));
            break;
        case 1:
            ui::add_connection(edit, ui::Part::line, bus(), bus(), Switch::open);
            break;
        case 2:
            ui::add_equipment(edit, static_cast<ui::Part>(static_cast<int>(ui::Part::grid) + dice.below(9)),
                              bus());
            break;
        case 3:
            ui::rename(edit, any(project),
                       std::array{"1", "2", "<b>&", "=1+1", "变电站", "a\"b\\"}.at(dice.below(6)) +
                           std::to_string(dice.below(9)));
            break;
        case 4:
            ui::remove_elements(edit, {{"buses", bus()}, any(project)});
            break;
        case 5:
            ui::paste_fragment(edit,
                               read_project_json(write_project_json(ui::fragment_of(
                                   project, {{"buses", bus()}, {"buses", bus()}, any(project)}))),
                               {10, 20});
            break;
        case 6:
            ui::align(edit, {{"buses", bus()}, {"buses", bus()}, {"buses", bus()}},
                      static_cast<ui::Alignment>(dice.below(5)), 10);
            break;
        case 7:
            ui::set_field(edit, any(project), "bends",
                          std::vector{dice.between(-99, 99), dice.between(-99, 99)});
            break;
        case 8:
            edit.append("annotations",
                        Annotation{{ui::fresh_id(project, "annotations", "note"), 5, 5}, "Two\nlines"});
            break;
        default:
            set_any_number(edit);
        }
    }

    Dice dice;

private:
    ElementRef any(Project const& project) {
        for (;;)
            if (auto const& list = element_lists()[dice.below(static_cast<int>(element_lists().size()))];
                list.size(project) > 0)
                return {list.key, list.at(project, dice.below(static_cast<int>(list.size(project)))).id};
    }

    void set_any_number(ui::Edit& edit) {
        ElementRef const element = any(edit.project());
        Fields const& fields = list_of(element.list).fields;
        if (Field const& field = fields[dice.below(static_cast<int>(fields.size()))];
            field.type == FieldType::number)
            ui::set_field(edit, element, field.key, dice.between(-1, 9));
    }
};

/// The oracle is a list of whole copies of the project, which knows nothing of how changes are undone.
TEST(Document, EqualsWhatItShouldThroughThousandsOfEditsUndosSavesAndReloads) {
    QTemporaryDir const folder;
    for (unsigned const seed : {1, 2, 3}) {
        Path const path = folder.filePath(QString::number(seed) + ".islet").toStdString();
        ui::Document document;
        document.reset(
            {example(seed == 1 ? "clinic-truck" : (seed == 2 ? "hybrid-ac-dc" : "farm-from-files"))}, {});
        std::vector states{document.project()};
        std::optional<Project> on_disk;
        int position = 0, edits = 0;
        RandomEditor editor{seed};
        for (int step = 0; step < 1500; ++step) {
            int const choice = editor.dice.below(100);
            if (choice < 20) {
                position =
                    std::clamp(position + editor.dice.below(7) - 4, 0, static_cast<int>(states.size()) - 1);
                document.history().setIndex(position);
            } else if (choice < 24) {
                document.mark_saved(path, save_store(path, document.snapshot_for(path)), 0);
                on_disk = states[position];
            } else if (choice < 26 && on_disk) {
                document.reset(load_store(path, WithRuns::yes), path);
                states = {*on_disk};
                position = 0;
            } else {
                try {
                    if (document.edit("Edit", [&](ui::Edit& edit) { editor.change(edit); })) {
                        states.resize(++position);
                        states.push_back(document.project());
                        ++edits;
                    }
                } catch (InputError const&) { // NOLINT(bugprone-empty-catch): it must have changed nothing
                }
            }
            ASSERT_TRUE(document.project() == states[position]) << "seed " << seed << ", step " << step;
            ASSERT_TRUE(document.is_modified() || !on_disk || document.project() == *on_disk);
            if (step % 5 == 0) {
                ASSERT_THAT(said(check_project(document.project())),
                            AllOf(Not(HasSubstr("There is no ")), Not(HasSubstr("already has this id")),
                                  Not(HasSubstr("Nothing on the drawing"))));
            }
        }
        EXPECT_GT(edits, 700);
    }
}

TEST(Document, RenamingAndDeletingReachIntoSweeps) {
    Project project =
        project_of("'buses': [{'id': 'b', 'kv': 11, 'microgrid': 'east'}], 'microgrids': [{'id': 'east'}], "
                   "'renewables': [{'id': 'pv', 'bus': 'b', 'kind': 'pv', 'rating_kw': 1}],"
                   "'studies': [{'id': 's', 'kind': 'sweep', 'figure': 'pv.kw', 'vary': [{'element': 'east', "
                   "'field': 'import_limit_kw', 'from': 1, 'to': 2}]}]");
    ui::Edit edit{project};
    ui::rename(edit, {"renewables", "pv"}, "roof");
    EXPECT_EQ(project.studies[0].settings.at("figure"), Value{"roof.kw"});
    ui::remove_elements(edit, {{"microgrids", "east"}});
    EXPECT_FALSE(project.studies[0].settings.contains("vary"));
}

TEST(Fragment, BringsItsProfilesAndNeverChangesThoseOfTheTarget) {
    Project const source = example("lessons/merit-order");
    Project target = example("lessons/storage-arbitrage");
    Profile const own = target.profiles[0];
    ui::Edit edit{target};
    for (int time = 0; time < 2; ++time)
        ui::paste_fragment(edit, ui::fragment_of(source, {{"loads", "town"}}), {});
    EXPECT_EQ(ids_of(target.loads), (std::vector<std::string>{"works", "town", "town_2"}));
    EXPECT_EQ(target.profiles[0], own);
    EXPECT_EQ(find_by_id(target.profiles, target.loads[1].profile.profile)->values,
              source.profiles[0].values);
    target.buses[0].id = "other";
    EXPECT_THAT(refusal([&] {
                    ui::paste_fragment(edit, ui::fragment_of(source, {{"loads", "town"}}), {});
                }),
                HasSubstr("needs a bus"));
}

} // namespace
} // namespace islet::test
