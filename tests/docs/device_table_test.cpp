#include "model/schema.hpp"
#include "studies/study_kind.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

std::string device_table() {
    std::vector<ListName> lists;
    for_each_device_list([&]<class D>(std::vector<D> Project::*) { lists.push_back(D::list); });
    std::string text = "| Study |";
    for (auto const& list : lists)
        text += fmt::format(" {} |", list.title);
    text += "\n|---|";
    for (std::size_t column = 0; column < lists.size(); ++column)
        text += "---|";
    for (auto const& kind : study_kinds()) {
        if (kind.runs_others)
            continue;
        text += fmt::format("\n| {} |", kind.label);
        for (auto const& list : lists)
            text += kind.devices.taken.contains(list.key)
                        ? " yes |"
                        : (kind.devices.idle.contains(list.key) ? " idle |" : " refused |");
    }
    return text + "\n\n";
}

TEST(Docs, TheTableOfStudiesByDevicesMatchesWhatTheyDeclare) {
    Path const path = source_path("docs/devices.md");
    std::string page = read_text_file(path);
    std::size_t const first = page.find("| Study |");
    page.replace(first, page.find("\n\n", first) + 2 - first, device_table());
    if (std::getenv("ISLET_REWRITE_DOCS"))
        write_text_file(path, page);
    EXPECT_EQ(read_text_file(path), page);
}

} // namespace

} // namespace islet::test
