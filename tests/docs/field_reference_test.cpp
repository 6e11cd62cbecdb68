#include "model/field_text.hpp"
#include "model/rate.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "tests/support/matchers.hpp"
#include "weather/pv.hpp"
#include "weather/wind.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <span>

namespace islet::test {
namespace {

std::string values_of(Field const& field) {
    std::vector<std::string> choices;
    choices.reserve(field.choices.size());
    for (auto const& choice : field.choices)
        choices.push_back("`" + choice.key + "`");
    std::string const range =
        field.range.low == Range{}.low
            ? "any number"
            : (field.range.high < Range{}.high ? field.range.text()
                                               : (field.range.excludes_low ? "above 0" : "0 or more"));
    switch (field.type) {
    case FieldType::choice:
        return listed(choices, choices.size(), "or");
    case FieldType::flag:
        return "true or false";
    case FieldType::text:
        return "text";
    case FieldType::reference:
        return field.target_list.empty() ? "an id" : "id in `" + field.target_list + "`";
    case FieldType::records:
        return "list of objects with " + listed(keys_of(field.columns));
    case FieldType::numbers:
        return "list of numbers";
    case FieldType::varying:
        return range + ", or a profile";
    default:
        return (field.type == FieldType::whole_number ? "whole, " : "") + range;
    }
}

std::string table_of(std::string const& heading, std::span<Field const> fields) {
    std::string text =
        "\n## " + heading + "\n\n| Key | Unit | Values | If absent | Meaning |\n|---|---|---|---|---|\n";
    for (auto const& field : fields)
        if (field.key != "id" && field.group != "Position")
            text += fmt::format(
                "| `{}` | {} | {} | {} | {} |\n", field.key, unit_text(field.unit, ""), values_of(field),
                field.required
                    ? "required"
                    : (field.when_absent.empty() ? value_text(field.default_value) : field.when_absent),
                field.help);
    return text;
}

std::string field_reference() {
    std::string text =
        "# Fields\n\nEvery element has an `id`, and every drawn element may have `x` and `y`. Costs are in "
        "the project's currency.\n"
        "No number may exceed 1,000,000,000 in size.\n\nThis page is written from the field tables by\n"
        "`ISLET_REWRITE_DOCS=1 build/bin/islet-engine-tests --gtest_filter='Docs.*'`.\n";
    text += table_of("The project", project_list().fields);
    for (auto const& list : element_lists())
        text += table_of("`" + list.key + "`", list.fields);
    text += table_of("A grid's `rates`", Rate::fields());
    for (auto const& kind : study_kinds()) {
        Fields own = kind.fields;
        std::erase_if(own, [](Field const& field) {
            return find_field(list_of("studies").fields, field.key) != nullptr;
        });
        text += table_of("Studies of kind `" + kind.key + "`", own);
        for (auto const& field : own)
            if (field.columns.size() > 3)
                text += table_of("A `" + kind.key + "` study's `" + field.key + "`", field.columns);
    }
    text += table_of("A PV array, when weather is imported", pv_fields());
    text += table_of("A wind turbine, when weather is imported", turbine_fields());
    return text;
}

TEST(Docs, TheFieldReferenceMatchesTheFieldTables) {
    if (std::getenv("ISLET_REWRITE_DOCS"))
        write_text_file(source_path("docs/fields.md"), field_reference());
    EXPECT_EQ(read_text_file(source_path("docs/fields.md")), field_reference());
}

} // namespace
} // namespace islet::test
