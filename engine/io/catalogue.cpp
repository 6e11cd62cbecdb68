#include "io/catalogue.hpp"

#include "io/encoding.hpp"
#include "io/value_json.hpp"
#include "model/conductors.hpp"
#include "weather/pv.hpp"
#include "weather/wind.hpp"

#include <QStandardPaths>

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

constexpr char const* built_in =
#include <catalogue_text.inc>
    ;

/// Without what belongs to one installation: its name, place, profiles and set points.
Fields type_fields(Fields fields) {
    std::erase_if(fields, [](Field const& field) {
        return field.key == "id" || field.key == "source" || field.key == "kind" ||
               field.key == "initially_on" || field.key == "p_initial_kw" || field.group == "Position" ||
               field.type == FieldType::reference || field.type == FieldType::varying;
    });
    return fields;
}

Fields with(Fields fields, Fields const& more) {
    for (auto const& field : more)
        if (!find_field(fields, field.key))
            fields.push_back(field);
    return fields;
}

std::vector<CatalogueSection> make_sections() {
    auto const figure = [](char const* key, char const* label, char const* unit) {
        return Field{.key = key, .label = label, .unit = unit, .range = {0}};
    };
    Fields const investment{figure("capital_per_kw", "Capital cost", "¤/kW"),
                            figure("om_per_kw_year", "Yearly O&M", "¤/kW"),
                            figure("life_years", "Life", "years")};
    Fields const storage =
        with({figure("capital_per_kwh", "Capital cost", "¤/kWh"),
              figure("om_per_kwh_year", "Yearly O&M", "¤/kWh"), figure("cycle_life", "Cycle life", "")},
             investment);
    auto const of = [](char const* list) { return type_fields(list_of(list).fields); };
    return {
        {"conductors", "Conductors", "conductors", of("conductors")},
        {"generators", "Generators", "generators",
         with(with(of("generators"), investment), {figure("emission_kg_per_kwh", "Emissions", "kg/kWh")})},
        {"pv", "PV", "",
         with(with({figure("rating_kw", "Rating", "kW"), figure("power_factor", "Power factor", ""),
                    figure("om_per_kw_h", "O&M", "¤/kW·h")},
                   pv_fields()),
              investment)},
        {"turbines", "Wind turbines", "renewables",
         with(with(of("renewables"), turbine_fields()), investment)},
        {"batteries", "Batteries", "batteries", with(of("batteries"), storage)},
        {"trucks", "Trucks", "trucks", with(of("trucks"), storage)}};
}

CatalogueEntry read_entry(CatalogueSection const& section, Json const& json) {
    if (!json.is_object() || !json.value("id", Json{}).is_string() ||
        !json.value("source", Json("")).is_string() || trimmed(json["id"].get<std::string>()).empty())
        throw InputError{"Each entry of {} needs an \"id\", its name, as text; so is its \"source\".",
                         section.key};
    CatalogueEntry entry{&section, composed(json["id"].get<std::string>()), json.value("source", "")};
    auto const refuse = [&](std::string const& key, std::string const& fault) {
        throw InputError{"Entry {} of {}, {}: {}", in_quotes(entry.name), section.key, key, fault};
    };
    for (auto const& [key, given] : json.items()) {
        if (key == "id" || key == "source")
            continue;
        Field const* field = find_field(section.fields, key);
        if (!field)
            refuse(key, "This key is not known." + suggestion(key, keys_of(section.fields)));
        Value const value = to_value(given, field->type).value_or(Records{});
        for (auto const& fault : {type_fault(*field, value), range_fault(*field, value)})
            if (fault)
                refuse(key, *fault);
        entry.figures[key] = value;
    }
    for (auto const& field : section.fields)
        if (section.key == "conductors" && field.required && !entry.figures.contains(field.key))
            refuse(field.key, "It is missing; add it.");
    return entry;
}

void merge(Catalogue& catalogue, Catalogue const& entries) {
    for (auto const& entry : entries) {
        auto const same = std::ranges::find_if(catalogue, [&](CatalogueEntry const& other) {
            return other.section == entry.section && other.name == entry.name;
        });
        (same == catalogue.end() ? catalogue.emplace_back() : *same) = entry;
    }
}

Catalogue users_catalogue() {
    Path const path = users_catalogue_path();
    if (std::error_code error; !std::filesystem::exists(path, error))
        return {};
    try {
        Catalogue entries = read_catalogue(read_text_file(path));
        for (auto& entry : entries)
            entry.is_users = true;
        return entries;
    } catch (InputError const& error) {
        throw InputError{"Your catalogue, {}: {}", path_text(path), error.what()};
    }
}

void save_users_catalogue(Catalogue const& entries) {
    std::error_code error; // The write reports it.
    std::filesystem::create_directories(users_catalogue_path().parent_path(), error);
    write_text_file(users_catalogue_path(), write_catalogue(entries));
}

} // namespace

std::vector<CatalogueSection> const& catalogue_sections() {
    static std::vector<CatalogueSection> const sections = make_sections();
    return sections;
}

CatalogueSection const* section_for(std::string_view list, Element const& element) {
    if (list.empty() ||
        (list == "renewables" && static_cast<Renewable const&>(element).kind != Resource::wind))
        return nullptr;
    auto const found = std::ranges::find(catalogue_sections(), list == "lines" ? "conductors" : list,
                                         &CatalogueSection::list);
    return found == catalogue_sections().end() ? nullptr : &*found;
}

CatalogueEntry CatalogueEntry::of(CatalogueSection const& section, Fields const& fields,
                                  Element const& element) {
    CatalogueEntry entry{&section, element.id};
    for (auto const& field : fields)
        if (Value value = field.get(element);
            find_field(section.fields, field.key) && (field.required || value != field.default_value))
            entry.figures[field.key] = std::move(value);
    return entry;
}

void CatalogueEntry::apply_to(Fields const& fields, Element& element) const {
    for (auto const& [key, value] : figures)
        if (Field const* field = find_field(fields, key); field && !type_fault(*field, value))
            field->set(element, value);
}

Catalogue read_catalogue(std::string_view json) {
    Json const root = parse_json(json);
    if (!root.is_object() || root.value("catalogue", Json{}) != 1)
        throw InputError{
            "This is not a catalogue that this Islet reads: it must be a JSON object with \"catalogue\": 1."};
    auto keys = mapped<std::string>(catalogue_sections(), [&](auto const& section) { return section.key; });
    for (auto const& [key, list] : root.items())
        if (key != "catalogue" && (std::ranges::count(keys, key) == 0 || !list.is_array()))
            throw InputError{"{} is not a list that a catalogue has; it has {}.{}", in_quotes(key),
                             listed(keys), list.is_array() ? suggestion(key, keys) : ""};
    Catalogue entries;
    for (auto const& section : catalogue_sections()) {
        std::set<std::string> names;
        for (auto const& item : root.value(section.key, Json::array()))
            if (!names.insert(entries.emplace_back(read_entry(section, item)).name).second)
                throw InputError{"Two entries of {} are called {}. Rename one.", section.key,
                                 in_quotes(entries.back().name)};
    }
    return entries;
}

std::string write_catalogue(Catalogue const& entries) {
    std::string text = "{\n \"catalogue\": 1";
    for (auto const& section : catalogue_sections()) {
        std::vector<std::string> rows;
        for (auto const& entry : entries) {
            if (entry.section != &section)
                continue;
            std::string row = "  {\"id\": " + json_string(entry.name);
            for (auto const& field : section.fields)
                if (auto const figure = entry.figures.find(field.key); figure != entry.figures.end())
                    row += fmt::format(", \"{}\": {}", field.key, value_json(figure->second));
            rows.push_back(row + ", \"source\": " + json_string(entry.source) + "}");
        }
        if (!rows.empty())
            text += fmt::format(",\n \"{}\": [\n{}\n ]", section.key, fmt::join(rows, ",\n"));
    }
    return text + "\n}\n";
}

Path users_catalogue_path() {
    QString const settings = QStandardPaths::writableLocation(QStandardPaths::GenericConfigLocation);
    return path_from(
        qEnvironmentVariable("ISLET_CATALOGUE", settings + "/Islet/catalogue.json").toStdString());
}

Catalogue load_catalogue() {
    Catalogue catalogue = read_catalogue(built_in);
    merge(catalogue, users_catalogue());
    std::ranges::stable_sort(catalogue, {}, &CatalogueEntry::section);
    return catalogue;
}

void add_to_users_catalogue(Catalogue const& entries) {
    Catalogue catalogue = users_catalogue();
    merge(catalogue, entries);
    save_users_catalogue(catalogue);
}

void remove_from_users_catalogue(CatalogueEntry const& entry) {
    Catalogue catalogue = users_catalogue();
    std::erase_if(catalogue, [&](CatalogueEntry const& other) {
        return other.section == entry.section && other.name == entry.name;
    });
    save_users_catalogue(catalogue);
}

CatalogueEntry const& find_entry(Catalogue const& catalogue, std::string_view section,
                                 std::string_view name) {
    std::vector<std::string> names;
    for (auto const& entry : catalogue) {
        if (entry.section->key == section && entry.name == name)
            return entry;
        if (entry.section->key == section)
            names.push_back(entry.name);
    }
    throw InputError{"The catalogue has no {} among its {}. Choose one that it lists.{}", in_quotes(name),
                     section, suggestion(name, names)};
}

Conductor conductor_of(CatalogueEntry const& entry) {
    Conductor conductor{{entry.name}};
    entry.apply_to(list_of("conductors").fields, conductor);
    conductor.source = entry.source;
    return conductor;
}

void apply_entry(Project& project, ElementRef const& element, CatalogueEntry const& entry) {
    ElementList const& list = list_of(element.list);
    std::size_t const index = list.index_of(project, element.id).value();
    auto const changed = list.clone(list.at(project, index));
    entry.apply_to(list.fields, *changed);
    if (list.key == "lines") {
        static_cast<Line&>(*changed).conductor = entry.name;
        if (!find_by_id(project.conductors, entry.name))
            project.conductors.push_back(conductor_of(entry));
    } else if (list.key == "conductors") {
        static_cast<Conductor&>(*changed).source = entry.source;
    } else if (list.key == "generators" && !entry.figures.contains("p_min_kw")) {
        auto& unit = static_cast<Generator&>(*changed);
        unit.p_min_kw = std::min(unit.p_min_kw, unit.p_max_kw);
    }
    list.replace(project, index, *changed);
    restring_lines(project);
}

void settle_conductors(Project& project) {
    std::set<std::string> lacking;
    for (auto const& line : project.lines)
        if (line.conductor)
            lacking.insert(*line.conductor);
    for (auto const& conductor : project.conductors)
        lacking.erase(conductor.id);
    for (auto const& entry : lacking.empty() ? Catalogue{} : load_catalogue())
        if (entry.section->key == "conductors" && lacking.contains(entry.name))
            project.conductors.push_back(conductor_of(entry));
    restring_lines(project);
}

} // namespace islet
