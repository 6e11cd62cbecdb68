#include "studies/designed_sizes.hpp"

#include "model/field_binding.hpp"
#include "model/sizes.hpp"
#include "model/text.hpp"
#include "studies/lifecycle_design/design_settings.hpp"
#include "studies/run_study.hpp"

#include <fmt/format.h>

#include <array>
#include <ranges>

namespace islet {
namespace {

std::string setting_text(Study const& study, char const* key) {
    Field const* field = find_field(fields_of("studies", study), key);
    Value const value = field ? field->get(study) : Value{};
    return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : "";
}

std::vector<std::string> candidates_of(Study const& study) {
    std::vector<std::string> ids;
    if (study.kind == "lifecycle_design")
        for (auto const& candidate : DesignSettings::of(study).candidate_rows())
            ids.push_back(candidate.element);
    return ids;
}

/// The one that the study names, or else the first that sizes anything.
Study const* nearest_design(Project const& project, Study const& study) {
    std::string const named = setting_text(study, "design");
    for (auto const& other : project.studies)
        if ((named.empty() || other.id == named) && !candidates_of(other).empty())
            return &other;
    return nullptr;
}

} // namespace

StudyKind with_sizes_setting(StudyKind kind, bool designed_by_default) {
    Field design = study_setting({.key = "design",
                                  .label = "Design",
                                  .help = "The name of the lifecycle design whose sizes are taken.",
                                  .when_absent = "the first",
                                  .group = "Equipment",
                                  .type = FieldType::text,
                                  .optional = true});
    design.applies = [](Element const& study) {
        return setting_text(static_cast<Study const&>(study), "sizes") == "design";
    };
    kind.fields.insert(
        std::ranges::find(kind.fields, "Time", &Field::group),
        {study_setting(
             {.key = "sizes",
              .label = "Sizes",
              .help =
                  "Whether units have the sizes drawn, or those that the project's lifecycle design finds, "
                  "if it has one.",
              .choices = {{"drawn", "As drawn"}, {"design", "From the design"}},
              .group = "Equipment",
              .type = FieldType::choice,
              .default_value = std::string{designed_by_default ? "design" : "drawn"}}),
         design});
    return kind;
}

Study const* design_for(Project const& project, Study const& study) {
    return setting_text(study, "sizes") == "design" ? nearest_design(project, study) : nullptr;
}

Problems check_design_for(Project const& project, Study const& study) {
    std::string const named = setting_text(study, "design");
    if (setting_text(study, "sizes") != "design" || nearest_design(project, study))
        return {};
    if (!named.empty())
        return {error_in(
            study, "design",
            fmt::format(
                "There is no lifecycle design {} with candidates. Name another, or take the sizes drawn.{}",
                in_quotes(named), suggestion(named, ids_of(project.studies))))};
    if (study.settings.contains("sizes") && study.kind != "outage_survival")
        return {error_in(
            study, "sizes",
            "The project has no lifecycle design with candidates. Add one, or take the sizes drawn.")};
    return {};
}

void keep_drawn_size(Project const& project, Study& study, std::string const& element,
                     std::string const& field) {
    constexpr std::array sizes{"p_max_kw", "rating_kw", "capacity_kwh", "charge_kw", "discharge_kw"};
    if (Study const* design = design_for(project, study);
        design && std::ranges::count(candidates_of(*design), element) > 0 &&
        std::ranges::count(sizes, field) > 0)
        study.settings["sizes"] = std::string{"drawn"};
}

Result design_result(Project const& project, Study const& design, RunControl const& control) {
    std::string const inputs = fingerprint_of(project, design);
    for (auto const& earlier : control.earlier | std::views::reverse)
        if (earlier->kind == design.kind && earlier->is_for(inputs) && earlier->has_plan() &&
            earlier->status != Status::cancelled)
            return {.status = earlier->status, .additions = earlier->additions, .resizes = true};
    Study plain = design;
    plain.settings.erase("rank_mixes");
    Result found = run_study(project, plain, control.relayed([&](Progress const& progress) {
        control.report({fmt::format("Design {}: {}", in_quotes(design.id), lower_case(progress.stage)),
                        progress.share_done});
    }));
    return {.status = found.status,
            .messages = std::move(found.messages),
            .additions = std::move(found.additions),
            .resizes = found.resizes};
}

std::string sizes_sentence(Project const& operated, Study const& study) {
    constexpr std::size_t most_named = 6;
    if (setting_text(study, "sizes").empty())
        return "";
    Study const* design = nearest_design(operated, study);
    if (!design && study.kind != "outage_survival")
        return "";
    auto const candidates = design ? candidates_of(*design) : std::vector<std::string>{};
    std::vector<std::string> named;
    for (auto const& [unit, size] : sizes_in(operated))
        if (!design || std::ranges::count(candidates, unit.id) > 0)
            named.push_back(size.kw > 0 ? fmt::format("{} ({})", unit.id, size_text(size)) : "no " + unit.id);
    if (named.empty())
        return "";
    if (design_for(operated, study))
        return fmt::format(" This is with the sizes of design {}: {}.", in_quotes(design->id),
                           listed(named, most_named));
    return fmt::format(" This is with the sizes drawn: {}.", listed(named, most_named));
}

} // namespace islet
