#include "io/network_tables/headings.hpp"

#include "io/encoding.hpp"
#include "model/field_text.hpp"

namespace islet {
namespace {

constexpr auto none = std::string::npos;

/// Only its letters and digits, folded.
std::string squeezed(std::string_view text) {
    std::string letters = folded(text);
    std::erase_if(letters, [](char letter) { return std::string_view{" _-.()[]#*:"}.find(letter) != none; });
    return letters;
}

struct Alias {
    std::string_view lists, key, names;
};

constexpr auto aliases = std::to_array<Alias>({
    {"buses", "id", " bus node busid busno busnumber busname nodeid busi no number "},
    {"buses", "kv", " vn vnom basekv basevoltage nominalvoltage un v "},
    {"buses", "v_min_pu", " vmin minvmpu "},
    {"buses", "v_max_pu", " vmax maxvmpu "},
    {"buses", "lat", " latitude "},
    {"buses", "lon", " longitude lng long "},
    {"lines transformers soft_open_points", "from",
     " frombus fbus fromnode sendingbus sendingend sendingnode bus1 hvbus "},
    {"lines transformers soft_open_points", "to",
     " tobus tbus tonode receivingbus receivingend receivingnode bus2 lvbus "},
    {"lines", "id", " line branch lineid lineno branchno branchnumber no "},
    {"lines", "r_ohm", " r "},
    {"lines", "x_ohm", " x "},
    {"lines", "b_us", " b "},
    {"lines", "r_ohm_per_km", " r resistance "},
    {"lines", "x_ohm_per_km", " x reactance "},
    {"lines", "b_us_per_km", " b charging "},
    {"lines", "max_a", " maxi imax ampacity rating maxcurrent "},
    {"lines", "conductor", " stdtype cable linecode "},
    {"lines transformers", "switch", " status state inservice "},
    {"lines transformers", "rating_kva", " smax sn "},
    {"lines", "kv", " vn basekv "},
    {"loads generators renewables batteries shunts grids", "bus", " node busid busno busnumber busname "},
    {"loads", "id", " load "},
    {"loads buses lines", "p_kw", " p pd pl pload load demand activeload realpower "},
    {"loads buses lines", "q_kvar", " q qd ql qload reactiveload "},
    {"loads buses lines", "power_factor", " pf cosphi "},
    {"generators", "p_max_kw", " pmax rating "},
    {"generators", "p_min_kw", " pmin "},
});

bool is_called(ElementList const& list, Field const& field, std::string const& name) {
    return name == squeezed(field.label) || std::ranges::any_of(aliases, [&](Alias const& alias) {
               return alias.key == field.key && !list.key.empty() && alias.lists.find(list.key) != none &&
                      alias.names.find(" " + name + " ") != none;
           });
}

/// Headings are often all in one case, so that mw is taken as MW; only ohms and siemens come in thousandths.
std::optional<double> ratio_to(Field const& field, std::string unit) {
    if (std::size_t const per = lower_case(unit).find("_per_"); per != none)
        unit.replace(per, 5, "/");
    std::string const plain = squeezed(unit);
    if (plain == squeezed(field.unit) || plain == squeezed(unit_text(field.unit, "")))
        return 1;
    for (char const* symbol : {"MW", "MWh", "MVA", "Mvar", "mΩ", "Ω", "µS", "Ω/km", "p.u."})
        if (plain == squeezed(symbol))
            unit = symbol;
    return field.unit.empty() && unit != "%" ? std::nullopt : unit_ratio(unit, field.unit);
}

Field helper(char const* key, char const* label, char const* unit, Range range = {},
             FieldType type = FieldType::number) {
    return {.key = key, .label = label, .unit = unit, .range = range, .type = type};
}

/// The ways to part a heading into a name and a unit.
std::vector<std::pair<std::string, std::string>> partings(std::string const& heading) {
    std::vector<std::pair<std::string, std::string>> ways;
    for (std::size_t at = heading.find_first_of(" _([/,"); at != none;
         at = heading.find_first_of(" _([/,", at + 1)) {
        std::string unit{trimmed(std::string_view{heading}.substr(at + 1))};
        std::erase_if(unit, [](char letter) { return std::string_view{"()[]"}.find(letter) != none; });
        std::ranges::replace(unit, ' ', '_');
        if (!unit.empty())
            ways.emplace_back(squeezed(heading.substr(0, at)), unit);
    }
    return ways;
}

} // namespace

Fields const& helper_fields(ElementList const& list) {
    static Field const p = helper("p_kw", "Active power", "kW"),
                       q = helper("q_kvar", "Reactive power", "kvar"),
                       factor = helper("power_factor", "Power factor", "", {0.01, 1});
    static std::map<std::string, Fields> const helpers{
        {"buses",
         {p, q, factor, helper("lat", "Latitude", "", {-89, 89}), helper("lon", "Longitude", "", {-180, 180}),
          helper("type", "Bus type", "", {}, FieldType::text)}},
        {"lines",
         {p, q, factor, helper("kv", "Voltage", "kV", {0.001, 2000}),
          helper("r_ohm_per_km", "Resistance per km", "Ω/km", {0}),
          helper("x_ohm_per_km", "Reactance per km", "Ω/km"),
          helper("b_us_per_km", "Charging per km", "µS/km"),
          helper("max_a", "Current rating", "A", {0, 1e5, true})}},
        {"loads", {factor}},
        {"profiles", {helper("value", "Value", "")}}};
    static Fields const no_helpers;
    auto const found = helpers.find(list.key);
    return found == helpers.end() ? no_helpers : found->second;
}

ColumnHeading read_heading(ElementList const& list, std::string_view text) {
    std::vector<Field const*> fields;
    for (Fields const* some : {&list.fields, &helper_fields(list)})
        for (auto const& field : *some)
            // In a table of lines, X is a reactance. Their own positions are never used.
            if (field.type != FieldType::numbers &&
                (field.group != "Position" || list.placement != Placement::link))
                fields.push_back(&field);
    std::string const heading = plain_forms(text.substr(0, 100)), name = squeezed(heading);
    if (name.empty())
        return {};
    for (auto const* field : fields)
        if (name == squeezed(field->key))
            return {field};
    for (auto const& [stem, unit] : partings(heading))
        for (auto const* field : fields)
            if (is_called(list, *field, stem) || stem == squeezed(field->key) ||
                stem == squeezed(field->key.substr(0, field->key.rfind('_'))))
                if (auto const factor = ratio_to(*field, unit))
                    return {field, *factor};
    for (auto const* field : fields)
        if (is_called(list, *field, name))
            return {field, 1,
                    !field->unit.empty() && field->unit != "p.u." && !name.ends_with("kv") &&
                        !name.ends_with("perkm")};
    // A known quantity in a unit that cannot be converted must not pass for an unknown column.
    for (auto const& [stem, unit] : partings(heading))
        for (auto const* field : fields)
            if (!field->unit.empty() && is_called(list, *field, stem) &&
                heading.find_first_of("([") != none &&
                stem == squeezed(heading.substr(0, heading.find_first_of("(["))))
                return {field, 1, true};
    return {};
}

ElementList const* list_named(std::string_view name) {
    std::string const whole = squeezed(name.substr(0, 200));
    std::string const last_word = squeezed(name.substr(name.find_last_of("-_ .") + 1).substr(0, 200));
    for (std::string const& word : {whole, last_word}) {
        if (word == "project")
            return &project_list();
        for (auto const& [other, key] : {std::pair{"nodes", "buses"},
                                         {"busdata", "buses"},
                                         {"branch", "lines"},
                                         {"branches", "lines"},
                                         {"linedata", "lines"},
                                         {"trafo", "transformers"}})
            if (word == other)
                return find_list(key);
        for (auto const& list : element_lists())
            if (list.key != "studies" && list.key != "site_plans" && list.key != "annotations" &&
                (word == squeezed(list.key) || word == squeezed(list.singular) ||
                 (word == last_word && list.key.find('_') != none && whole.ends_with(squeezed(list.key)))))
                return &list;
    }
    return nullptr;
}

} // namespace islet
