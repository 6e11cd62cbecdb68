#include "io/catalogue.hpp"
#include "model/field_binding.hpp"
#include "ui/imports/option_form.hpp"
#include "ui/imports/series_dialog.hpp"

#include <set>

namespace islet::ui {
namespace {

/// A field of the array or the turbine, as one of the settings that hold it.
template <class Part>
Field within(Field const& field, Part SeriesOptions::*part) {
    Field outer = field;
    outer.get = [field, part](Element const& settings) {
        return field.get(static_cast<SeriesOptions const&>(settings).*part);
    };
    outer.set = [field, part](Element& settings, Value value) {
        field.set(static_cast<SeriesOptions&>(settings).*part, std::move(value));
    };
    if (field.applies)
        outer.applies = [field, part](Element const& settings) {
            return field.applies(static_cast<SeriesOptions const&>(settings).*part);
        };
    return outer;
}

template <class Part>
void add_equipment(Fields& fields, Fields const& own, Part SeriesOptions::*part,
                   std::string SeriesSettings::*type, char const* section) {
    std::vector<std::string> names;
    try {
        for (auto const& entry : load_catalogue())
            if (entry.section->key == section)
                names.push_back(entry.name);
    } catch (InputError const&) {
        names.clear(); // The catalogue's own window says what is wrong with it.
    }
    for (auto const& field : own) {
        if (field.key == "model" || field.key == "hub_height_m")
            fields.push_back(with_choices(bound(type, {.key = section,
                                                       .label = "From catalogue",
                                                       .help = "Fills in the figures below.",
                                                       .when_absent = "none",
                                                       .group = field.group}),
                                          names));
        fields.push_back(within(field, part));
    }
}

Field target_field(SeriesSettings const& settings, Project const& project, Quantity quantity) {
    Field field = with_choices(bound(&SeriesSettings::target, {.key = "target",
                                                               .label = "Use it for",
                                                               .help = "The element that follows the series.",
                                                               .when_absent = "nothing yet",
                                                               .group = "Profile"}),
                               {});
    if (settings.column == whole_site) {
        for (auto const& site : project.sites)
            field.choices.push_back({site.id, describe(ElementRef{"sites", site.id})});
        return field;
    }
    auto targets = targets_for(project, quantity);
    if (!settings.target.empty() && std::ranges::count(targets, find_target(project, settings.target)) == 0)
        targets.push_back(find_target(project, settings.target));
    std::ranges::stable_partition(targets, [](SeriesTarget const& target) {
        return !target.field.ends_with("_set_kw") && !target.field.ends_with("_kvar") &&
               !target.field.ends_with("forecast");
    });
    for (auto const& target : targets)
        field.choices.push_back({target_text(target), describe(target)});
    return field;
}

Field column_of_weather(Field field, SeriesChoices const& choices, Project const& project) {
    field.label = "Series";
    field = with_choices(std::move(field), choices.columns);
    field.choices.erase(field.choices.begin());
    field.choices[0].label = "PV output";
    field.choices[1].label = "Wind turbine output";
    field.choices[2].label = "Wind speed at the hub";
    field.choices[3].label = "Irradiance on the modules";
    if (!project.sites.empty())
        field.choices.insert(field.choices.begin(), {whole_site, "All of a site's weather"});
    return field;
}

} // namespace

std::string target_text(SeriesTarget const& target) {
    if (target.element.id.empty())
        return std::string{target.element.list == "loads" ? "all-loads" : "all-pv"} +
               (target.field == "profile" ? "" : "." + target.field);
    return target.element.id + "." + target.field;
}

Fields series_form(SeriesSettings const& settings, SeriesChoices const& choices, bool is_weather,
                   Project const& project, Quantity quantity) {
    Fields fields{
        target_field(settings, project, quantity),
        bound(&SeriesSettings::name, {.key = "name",
                                      .label = "Name",
                                      .help = "The profile's name. A profile of this name is replaced.",
                                      .when_absent = "automatic",
                                      .group = "Profile"})};
    if (settings.column == whole_site)
        fields.pop_back();
    std::set<std::string> const for_weather{"step_min", "fill", "align", "zone"};
    for (Field field : series_fields()) {
        if (field.key == "column" && is_weather) {
            fields.push_back(column_of_weather(field, choices, project));
            for (char const* key : {"tilt_deg", "azimuth_deg", "albedo"})
                if (settings.column == "plane" || settings.column == whole_site)
                    fields.push_back(within(*find_field(pv_fields(), key), &SeriesOptions::pv));
            for (char const* key : {"hub_height_m", "shear", "measured_at_m"})
                if (settings.column == whole_site)
                    fields.push_back(within(*find_field(turbine_fields(), key), &SeriesOptions::turbine));
            if (settings.column == "pv")
                add_equipment(fields, pv_fields(), &SeriesOptions::pv, &SeriesSettings::module_type, "pv");
            if (settings.column == "wind" || settings.column == "hub_speed")
                add_equipment(fields, turbine_fields(), &SeriesOptions::turbine,
                              &SeriesSettings::turbine_type, "turbines");
        }
        if ((is_weather && !for_weather.contains(field.key)) ||
            (field.key == "sheet" && choices.sheets.empty()))
            continue;
        if (field.key == "column" || field.key == "sheet") {
            field.when_absent =
                field.key == "column" && choices.columns.size() == 1 ? choices.columns.front() : "choose…";
            field = with_choices(
                field, field.key == "sheet"
                           ? choices.sheets
                           : (choices.columns.size() == 1 ? std::vector<std::string>{} : choices.columns));
            if (field.key == "column" && choices.columns.size() > 1) {
                fields.push_back(std::move(field));
                field = with_choices(
                    bound(&SeriesSettings::added_column,
                          {.key = "added_column",
                           .label = "Add the column",
                           .help = "A second register, such as that of the night, to add to the first.",
                           .when_absent = "none",
                           .group = fields.back().group}),
                    choices.columns);
            }
        } else if (field.key == "where" && !choices.filters.empty()) {
            field = with_choices(field, choices.filters);
        } else if (field.key == "time_column") {
            auto names = choices.time_columns;
            names.emplace_back("none");
            field = with_choices(field, names);
        } else if (field.key == "unit") {
            field = with_choices(field, {"W", "0.1 kW", "kW", "MW", "Wh", "kWh", "MWh", "10000 kWh", "kvar",
                                         "/kWh", "/MWh", "ct/kWh", "share", "%", "m/s"});
            for (auto& choice : field.choices)
                choice.label =
                    choice.key.starts_with('/')
                        ? "Price" + choice.key
                        : (choice.key.ends_with("Wh") && choice.key[0] != 'c' ? choice.key + " in each step"
                                                                              : choice.label);
        }
        fields.push_back(std::move(field));
    }
    return fields;
}

} // namespace islet::ui
