#include "io/series/into_project.hpp"

#include "io/ambiguous_input.hpp"
#include "io/plausibility.hpp"
#include "io/series/heading_words.hpp"
#include "io/series/series.hpp"
#include "model/schema.hpp"

#include <fmt/format.h>

#include <cmath>

namespace islet {
namespace {

bool is_shape(Field const& field) {
    return field.key == "profile" || field.key == "forecast";
}

bool takes(Field const& field, Quantity quantity) {
    if (field.type != FieldType::varying)
        return false;
    switch (quantity) {
    case Quantity::power:
    case Quantity::energy:
        return is_shape(field) || field.unit == "kW";
    case Quantity::reactive_power:
    case Quantity::reactive_energy:
        return field.unit == "kvar";
    case Quantity::price:
        return field.unit == "¤/kWh";
    case Quantity::share:
        return is_shape(field);
    case Quantity::speed:
        return field.unit == "m/s";
    case Quantity::irradiance:
        return field.unit == "W/m²";
    case Quantity::temperature:
        return field.unit == "°C";
    default:
        return quantity == Quantity::unknown;
    }
}

void divide(TimeSeries& series, double base_kw) {
    for (double& value : series.values)
        value /= base_kw;
    series.base_kw = base_kw;
}

/// A forecast must be on the scale of what it forecasts, however that was scaled when it came in.
void scale_as_forecast(Project const& project, Varying const& actual, double size_kw, TimeSeries& series) {
    if (series.unit.quantity == Quantity::share)
        return;
    auto const* profile = find_by_id(project.profiles, actual.profile);
    double const base_kw = profile && !series.scaled_by ? profile->source_kw.value_or(size_kw) : size_kw;
    if (base_kw <= 0)
        throw InputError{"The scale of a forecast comes from the actual series. Import that first, or give "
                         "the forecast as a share."};
    divide(series, base_kw);
    series.unit = {"share", Quantity::share};
    add_line(series.notes, "The forecast is a share of {} kW, as the actual series is.", rounded(base_kw));
}

void size_load(Load& load, TimeSeries& series) {
    double const peak_kw =
        std::abs(std::ranges::max(series.values, {}, [](double kw) { return std::abs(kw); }));
    if (peak_kw == 0)
        return;
    divide(series, peak_kw);
    add_line(series.notes,
             "Load {} goes from {} to {} kW, the series' peak, at the same power "
             "factor. The profile is a share of that.",
             in_quotes(load.id), rounded(load.p_kw), rounded(peak_kw));
    load.q_kvar = load.p_kw == 0 ? load.q_kvar : tidy(load.q_kvar * peak_kw / load.p_kw);
    load.p_kw = tidy(peak_kw);
}

/// The output of a plant of stated size serves one of any size. Returns whether it was that.
bool as_share_of_its_plant(TimeSeries& series) {
    if (series.ratings_kw.empty() || series.unit.quantity != Quantity::power)
        return false;
    double const peak_kw = std::ranges::max(series.values);
    // Cold, bright hours take an array a little past its rating, and even a dull day gives a hundredth of it.
    std::vector<double> fitting = series.ratings_kw;
    std::erase_if(fitting, [&](double kw) {
        return peak_kw > 1.3 * kw || (series.ratings_kw.size() > 1 && peak_kw < 0.01 * kw);
    });
    if (fitting.size() != 1)
        throw AmbiguousInput{
            "rated_kw",
            fitting.empty() ? std::vector<std::string>{"KW"} : mapped<std::string>(fitting, exact),
            "The output peaks at {} kW, and is said to be from a plant of {} kW. Check the unit, or give the "
            "plant's rating.",
            rounded(peak_kw), listed(mapped<std::string>(series.ratings_kw, rounded), 4, "or")};
    double const rated_kw = fitting.front();
    divide(series, rated_kw);
    series.unit = {"share", Quantity::share};
    add_line(series.notes, "The values are the output of a plant of {} kW, and are taken as a share of that.",
             rounded(rated_kw));
    return true;
}

void size_renewable(Renewable& unit, TimeSeries& series) {
    if (as_share_of_its_plant(series)) {
        unit.rating_kw = unit.rating_kw > 0 ? unit.rating_kw : series.base_kw.value_or(0);
        add_line(series.notes, "They are scaled to the rating of {}, {} kW.", in_quotes(unit.id),
                 rounded(unit.rating_kw));
        return;
    }
    if (double const peak_kw = std::ranges::max(series.values); peak_kw > unit.rating_kw) {
        add_line(series.notes, "{} rating of {} rises from {} to {} kW, the series' peak.",
                 unit.rating_kw > 0 && peak_kw > 2 * unit.rating_kw ? "Warning: the" : "The",
                 in_quotes(unit.id), rounded(unit.rating_kw), rounded(peak_kw));
        unit.rating_kw = tidy(peak_kw);
    }
    divide(series, unit.rating_kw > 0 ? unit.rating_kw : 1);
    add_line(series.notes, "The profile is a share of the rating, {} kW.", rounded(unit.rating_kw));
}

void prepare_renewable(Renewable& unit, std::string const& field, TimeSeries& series) {
    // One of the two says how much is available.
    if (field == "profile")
        unit.wind_speed = unit.wind_forecast = std::nullopt;
    else if (field == "wind_speed")
        unit.profile = Renewable{}.profile;
    else
        unit.forecast = unit.wind_forecast = std::nullopt;
    auto const is_negative = [](double value) { return value < 0; };
    auto const negative = std::ranges::count_if(series.values, is_negative);
    if (negative > 0 && -std::ranges::min(series.values) > 0.1 * std::ranges::max(series.values))
        throw InputError{"{} well below zero, which the output of {} cannot be. Choose another "
                         "column, or change its sign.",
                         counted(negative, "value lies", "values lie"), in_quotes(unit.id)};
    std::ranges::replace_if(series.values, is_negative, 0.0);
    if (negative > 0)
        add_line(series.notes, "{} raised to zero.",
                 counted(negative, "slightly negative value was", "slightly negative values were"));
    if (series.unit.quantity == Quantity::power)
        size_renewable(unit, series);
}

void check_currency(ProjectInfo& project, TimeSeries& series) {
    std::string const& currency = series.unit.currency;
    if (project.currency.empty())
        project.currency = currency;
    else if (!currency.empty() && currency != project.currency &&
             currency != currency_named(project.currency) &&
             (currency != "$" || !project.currency.ends_with('D')))
        add_line(series.notes,
                 "Warning: the prices are in {} and the project's currency is {}. Nothing is converted.",
                 currency, project.currency);
}

void drive_all(Project& project, bool loads, TimeSeries& series, std::string const& profile_id) {
    if (!takes(*find_field(list_of("loads").fields, "profile"), series.unit.quantity))
        throw InputError{
            "Values in {} are no shape for loads or PV. Choose another column or another target.",
            series.unit.symbol};
    if (!loads)
        as_share_of_its_plant(series);
    if (double const peak = std::ranges::max(series.values);
        series.unit.quantity != Quantity::share && peak > 0) {
        divide(series, peak);
        series.unit = {"share", Quantity::share};
        series.notes.emplace_back(
            "The profile is the series over its peak, so each reaches its own size at that time.");
    }
    std::size_t count = 0;
    for (auto& load : project.loads) {
        if (loads && load.p_kw >= 0) {
            load.profile = {0, profile_id};
            ++count;
        }
    }
    for (auto& unit : project.renewables) {
        if (!loads && unit.kind == Resource::pv) {
            prepare_renewable(unit, "profile", series);
            unit.profile = {0, profile_id};
            ++count;
        }
    }
    if (count == 0)
        throw InputError{"The project has no {}. Add some first.", loads ? "loads" : "PV"};
    add_line(series.notes, "{} it.",
             loads ? counted(count, "load follows", "loads follow")
                   : counted(count, "PV unit follows", "PV units follow"));
}

void forecast_all(Project& project, bool loads, TimeSeries& series, std::string const& profile_id) {
    std::vector<std::pair<Varying, std::optional<Varying>*>> followers;
    for (auto& load : project.loads)
        if (loads && load.p_kw >= 0)
            followers.emplace_back(load.profile, &load.forecast);
    for (auto& unit : project.renewables)
        if (!loads && unit.kind == Resource::pv)
            followers.emplace_back(unit.profile, &unit.forecast);
    auto const differs = [&](auto const& follower) { return follower.first != followers.front().first; };
    if (followers.empty() || std::ranges::any_of(followers, differs))
        throw InputError{"One forecast suits all {} only if they follow one profile. Import the "
                         "actual series for them first.",
                         loads ? "loads" : "PV"};
    if (series.unit.quantity != Quantity::power && series.unit.quantity != Quantity::share)
        throw InputError{
            "A forecast must be a power, an energy or a share. Name its unit, or choose another column."};
    scale_as_forecast(project, followers.front().first, 0, series);
    for (auto const& [actual, forecast] : followers)
        *forecast = Varying{0, profile_id};
}

void drive(Project& project, SeriesTarget const& target, TimeSeries& series, std::string const& profile_id) {
    ElementList const& list = list_of(target.element.list);
    auto const index = list.index_of(project, target.element.id);
    Field const* field = find_field(list.fields, target.field);
    if (!index || !field)
        throw InputError{"There is no {}.", describe(target.element)};
    if (!takes(*field, series.unit.quantity))
        throw InputError{
            "{}, {}: values in {} do not suit this field. Choose another column or another target.",
            describe(target.element), field->key, series.unit.symbol};
    auto const element = list.clone(list.at(project, *index));
    if (auto const* load = find_by_id(project.loads, element->id); load && field->key == "forecast")
        scale_as_forecast(project, load->profile, std::abs(load->p_kw), series);
    if (auto const* unit = find_by_id(project.renewables, element->id); unit && field->key == "forecast")
        scale_as_forecast(project, unit->profile, unit->rating_kw, series);
    if (list.key == "loads" && series.unit.quantity == Quantity::power)
        size_load(static_cast<Load&>(*element), series);
    if (list.key == "renewables")
        prepare_renewable(static_cast<Renewable&>(*element), field->key, series);
    if (series.unit.quantity == Quantity::price)
        check_currency(project.info, series);
    if (auto const [least, most] = std::ranges::minmax(series.values);
        !field->range.contains(least) || !field->range.contains(most))
        throw InputError{"{}, {}: the values run from {} to {}, and the field takes them {}. Check the unit.",
                         describe(target.element),
                         field->key,
                         rounded(least),
                         rounded(most),
                         field->range.text()};
    field->set(*element, profile_id);
    list.replace(project, *index, *element);
}

/// A forecast that was made for the series just replaced would pass for a very bad forecast of the new one.
void warn_of_old_forecasts(Project const& project, std::string const& profile_id, Notes& notes) {
    std::vector<std::string> ids;

    for (auto const& load : project.loads)
        if (load.profile.profile == profile_id && load.forecast)
            ids.push_back(in_quotes(load.id));
    for (auto const& unit : project.renewables)
        if (unit.wind_speed.value_or(unit.profile).profile == profile_id &&
            (unit.forecast || unit.wind_forecast))
            ids.push_back(in_quotes(unit.id));
    for (auto const& site : project.sites)
        if (site.wind_speed.value_or(Varying{}).profile == profile_id && site.wind_forecast)
            ids.push_back(in_quotes(site.id));
    if (!ids.empty())
        add_line(notes,
                 "Warning: the forecast of {} is still that of the earlier series. Import "
                 "a matching one, or clear it.",
                 listed(ids, 4));
}

/// `former_kw` is the size that a load had before.
Notes doubts_about(Project const& project, SeriesTarget const& target, Profile const& profile,
                   TimeSeries const& series, double former_kw) {
    if (series.unit.quantity == Quantity::price)
        return doubts_about_prices(project, profile);
    if ((target.element.list == "loads" && names_generation(series.name) &&
         !names_consumption(series.name)) ||
        (target.element.list == "renewables" && names_consumption(series.name) &&
         !names_generation(series.name)))
        return {fmt::format("Warning: by its name, {} is {}. Check the column.", in_quotes(series.name),
                            target.element.list == "loads" ? "generation, and no demand"
                                                           : "consumption, and no output")};
    auto const follows = [&](auto const& element) {
        return element.profile.profile == profile.id &&
               (target.element.id.empty() || target.element.id == element.id);
    };
    if (auto const load = std::ranges::find_if(project.loads, follows); load != project.loads.end())
        return doubts_about_demand(project, *load, profile, former_kw);
    if (auto const unit = std::ranges::find_if(project.renewables, follows); unit != project.renewables.end())
        return doubts_about_output(project, *unit, profile, series.dating != Dating::none);
    return {};
}

} // namespace

std::optional<SeriesTarget> suggested_target(Project const& project, ElementRef const& selected,
                                             std::string const& name, Quantity quantity) {
    if (selected.id.empty() ||
        (selected.list != "loads" && names_consumption(name) && quantity != Quantity::price))
        return std::nullopt;
    // A set point is never what a meter's file is for, unless the user says so.
    for (auto const& target : targets_for(project, quantity))
        if (target.element == selected && target.field.find("_set_") == std::string::npos)
            return target;
    return std::nullopt;
}

SeriesTarget find_target(Project const& project, std::string const& text) {
    for (auto const& [name, list] : {std::pair{"all-loads", "loads"}, {"all-pv", "renewables"}})
        if ((text == name || text == fmt::format("{}.forecast", name)) && !find_drawn(project, name))
            return {{list, ""}, text == name ? "profile" : "forecast"};
    std::size_t const dot = find_drawn(project, text) ? std::string::npos : text.rfind('.');
    std::string const id = text.substr(0, dot);
    auto const element = find_drawn(project, id);
    std::vector<std::string> ids, keys;
    for (auto const& target : targets_for(project, Quantity::unknown)) {
        ids.push_back(target.element.id);
        if (target.element == element)
            keys.push_back(target.field);
    }
    if (keys.empty())
        throw InputError{"The project has no load, renewable, grid or other equipment called {}.{}",
                         in_quotes(id), suggestion(id, ids)};
    if (dot != std::string::npos && std::ranges::count(keys, text.substr(dot + 1)) == 0)
        throw InputError{"{} takes a profile only in {}.", describe(*element),
                         listed(keys, keys.size(), "or")};
    return {*element, dot == std::string::npos ? keys.front() : text.substr(dot + 1)};
}

std::string describe(SeriesTarget const& target) {
    if (target.element.id.empty())
        return fmt::format("All {}{}", target.element.list == "loads" ? "loads" : "PV",
                           target.field == "profile" ? "" : ", forecast");
    return describe(target.element) +
           (target.field == "profile"
                ? ""
                : ", " + lower_case(find_field(list_of(target.element.list).fields, target.field)->label));
}

std::vector<SeriesTarget> targets_for(Project const& project, Quantity quantity) {
    std::vector<SeriesTarget> targets;
    bool const suits_all = takes(*find_field(list_of("loads").fields, "profile"), quantity);
    for (char const* field : {"profile", "forecast"}) {
        if (suits_all && project.loads.size() > 1)
            targets.push_back({{"loads", ""}, field});
        if (suits_all && std::ranges::count(project.renewables, Resource::pv, &Renewable::kind) > 1)
            targets.push_back({{"renewables", ""}, field});
    }
    for (auto const& list : element_lists())
        for (std::size_t index = 0; index < list.size(project); ++index)
            for (auto const& field : list.fields)
                if (takes(field, quantity) && (!field.applies || field.applies(list.at(project, index))))
                    targets.push_back({{list.key, list.at(project, index).id}, field.key});
    return targets;
}

Notes add_series(Project& project, TimeSeries series, std::string const& profile_id,
                 std::optional<SeriesTarget> const& target, Alignment alignment) {
    if (trimmed(profile_id).empty())
        throw InputError{"The profile needs a name."};
    bool const is_for_all = target && target->element.id.empty();
    if (series.unit.quantity == Quantity::unknown && !is_for_all)
        throw AmbiguousInput{
            "unit",
            {"kW", "kWh", "EUR/MWh", "share"},
            "The file names no unit. Name it, or scale the values to a peak or a year's energy."};
    Load const* load = target ? find_by_id(project.loads, target->element.id) : nullptr;
    double const former_kw = load && !series.scaled_by ? load->p_kw : 0;
    convert_to_project_units(series);
    align_with_project(series, project, alignment, profile_id);
    if (is_for_all && target->field == "forecast")
        forecast_all(project, target->element.list == "loads", series, profile_id);
    else if (is_for_all)
        drive_all(project, target->element.list == "loads", series, profile_id);
    else if (target)
        drive(project, *target, series, profile_id);
    warn_of_old_forecasts(project, profile_id, series.notes);
    // Ten digits are more than any meter has, and keep the project's file short.
    for (double& value : series.values)
        value = parse_number(fmt::format("{:.10g}", value)).value_or(value);
    Profile profile{
        {profile_id}, static_cast<double>(series.step_min), std::move(series.values), series.first_date};
    if (series.base_kw && *series.base_kw / series.scaled_by.value_or(1) <= Range{}.high)
        profile.source_kw = tidy(*series.base_kw / series.scaled_by.value_or(1));
    if (auto const fault = range_fault(*find_field(list_of("profiles").fields, "values"), profile.values))
        throw InputError{*fault + " Check the unit, or scale the series."};
    append(series.notes, doubts_about(project, target.value_or(SeriesTarget{}), profile, series, former_kw));
    if (auto const old = std::ranges::find(project.profiles, profile_id, &Profile::id);
        old != project.profiles.end()) {
        add_line(series.notes, "It replaces profile {}, for everything that uses it.", in_quotes(profile_id));
        *old = std::move(profile);
    } else {
        project.profiles.push_back(std::move(profile));
    }
    return std::move(series.notes);
}

Notes add_site_weather(Project& project, SeriesFile const& file, SeriesOptions options,
                       std::string const& site) {
    if (!find_by_id(project.sites, site))
        throw AmbiguousInput{"target", ids_of(project.sites), "Choose the site that has this weather."};
    Notes notes{fmt::format("Site {} takes its wind speed, irradiance and air temperature from the file.",
                            in_quotes(site))};
    for (char const* field : {"wind_speed", "irradiance", "temperature"}) {
        SeriesTarget const target{{"sites", site}, field};
        options.column = weather_column_for(project, target);
        for (auto& note : add_series(project, file.read(options), fresh_profile_id(project, "", target),
                                     target, options.align))
            if (std::ranges::count(notes, note) == 0)
                notes.push_back(std::move(note));
    }
    return notes;
}

std::string weather_column_for(Project const& project, SeriesTarget const& target) {
    if (target.element.list == "sites")
        return target.field == "irradiance" ? "plane"
                                            : (target.field == "temperature" ? "temperature" : "hub_speed");
    auto const* unit =
        target.element.list == "renewables" ? find_by_id(project.renewables, target.element.id) : nullptr;
    if (!unit)
        return target.element.list == "renewables" ? "pv" : "";
    return unit->kind == Resource::pv ? "pv" : (target.field.starts_with("wind_") ? "hub_speed" : "wind");
}

std::string fresh_profile_id(Project const& project, std::string const& name,
                             std::optional<SeriesTarget> const& target) {
    std::string stem{trimmed(std::string_view{name}.substr(0, name.find_first_of("([", 2)))};
    if (target)
        stem = (target->element.id.empty() ? (target->element.list == "loads" ? "load" : "pv")
                                           : target->element.id) +
               "_" + target->field;
    else if (stem.empty() || parse_number(stem))
        stem = "imported";
    std::string id = stem;
    for (int number = 2; find_by_id(project.profiles, id); ++number)
        id = fmt::format("{}_{}", stem, number);
    return id;
}

} // namespace islet
