#include "io/pandapower/pandapower.hpp"

#include "io/pandapower/importer.hpp"
#include "model/limits.hpp"
#include "model/map_frame.hpp"

#include <fmt/format.h>

namespace islet {
namespace pandapower {
namespace {

using Coordinates = std::vector<std::optional<DrawingPoint>>;

Json network_in(std::string_view text) {
    Json root = parse_python_json(text);
    Json network =
        root.is_object() && root.contains("_object") ? std::move(root["_object"]) : std::move(root);
    if (network.is_string())
        network = parse_python_json(network.get_ref<std::string const&>());
    if (!network.is_object() || !network.contains("bus"))
        throw InputError{"This is not a pandapower network: it has no table of buses."};
    return network;
}

std::optional<DrawingPoint> point_in(Row const& row) {
    Json const* cell = row.cell("geo");
    if (!cell)
        return std::nullopt;
    Json const point = cell->is_string() ? parse_python_json(cell->get_ref<std::string const&>()) : *cell;
    Json const pair = point.is_object() ? point.value("coordinates", Json{}) : Json{};
    auto const is_usable = [](Json const& number) {
        return number.is_number() && std::abs(number.get<double>()) < 1e9;
    };
    return pair.is_array() && pair.size() >= 2 && is_usable(pair[0]) && is_usable(pair[1])
               ? std::optional{DrawingPoint{pair[0].get<double>(), pair[1].get<double>()}}
               : std::nullopt;
}

Coordinates add_buses(Importer& importer) {
    Frame const table = importer.table("bus");
    limits::require_buses(table.size());
    Coordinates coordinates;
    for (Row const& row : table.rows()) {
        bool const in_service = row.flag("in_service", true);
        if (!importer.buses
                 .emplace(row.index(),
                          in_service ? std::optional{importer.project.buses.size()} : std::nullopt)
                 .second)
            throw InputError{"Bus {} appears twice. Renumber one.", row.index()};
        if (!in_service) {
            importer.notes.add("Buses that are out of service are left out, with all that is on them",
                               row.index());
            continue;
        }
        // pandapower fills in 0 and 2 where only some buses were given limits.
        double const lowest = row.number("min_vm_pu", 0), highest = row.number("max_vm_pu", 2);
        importer.project.buses.push_back({{importer.ids.take(row.index())},
                                          row.number("vn_kv"),
                                          lowest > 0 ? lowest : Bus{}.v_min_pu,
                                          highest < 2 ? highest : Bus{}.v_max_pu});
        coordinates.push_back(point_in(row));
    }
    Frame const geodata = importer.table("bus_geodata");
    for (Row const& row : geodata.rows())
        if (auto const bus = importer.buses.find(row.index());
            bus != importer.buses.end() && bus->second && row.maybe("x") && row.maybe("y"))
            coordinates[*bus->second] = DrawingPoint{row.number("x"), row.number("y")};
    return coordinates;
}

/// Schematic coordinates can look like degrees, but then they do not fit the lines' lengths.
bool are_degrees(Importer const& importer, Coordinates const& coordinates) {
    if (std::ranges::any_of(coordinates, [](auto const& point) {
            return point && (std::abs(point->x) > 180 || std::abs(point->y) > 89);
        }))
        return false;
    std::size_t measured = 0, fitting = 0;
    for (auto const& line : importer.project.lines) {
        auto const &from = coordinates[*importer.buses.at(line.from)],
                   &to = coordinates[*importer.buses.at(line.to)];
        if (!from || !to || !line.length_km)
            continue;
        double const ratio = distance_m({from->y, from->x}, {to->y, to->x}) / (kilo * *line.length_km);
        ++measured;
        fitting += ratio > 0.3 && ratio < 1.5 ? 1 : 0;
    }
    return 2 * fitting > measured;
}

void list_what_is_left(Importer& importer) {
    for (auto const& [name, entry] : importer.network.items()) {
        bool const is_table = entry.is_object() && entry.value("_class", Json{}) == "DataFrame";
        if (!is_table || name.starts_with("res_") || name.starts_with('_') || name == "line_geodata" ||
            importer.tables_read.contains(name))
            continue;
        if (std::size_t const rows = Frame{importer.network, name}.size(); rows > 0)
            importer.notes.add(
                "Islet cannot represent these tables, so results will differ where they take part",
                fmt::format("{} ({})", name, counted(rows, "row", "rows")));
    }
}

} // namespace

Bus const* Importer::bus_of(Row const& row, char const* column) const {
    auto const found = buses.find(exact(row.number(column)));
    if (found == buses.end())
        throw InputError{"{} is at bus {}, which the network does not have. Correct its {}.",
                         capitalised(row.label()), exact(row.number(column)), column};
    return found->second ? &project.buses[*found->second] : nullptr;
}

} // namespace pandapower

ImportedNetwork import_pandapower(std::string_view text, std::string const& name) {
    using namespace pandapower;
    Importer importer{network_in(text)};
    Json const title = importer.network.value("name", Json{});
    importer.project.info.name = title.is_string() && !title.get_ref<std::string const&>().empty()
                                     ? title.get<std::string>()
                                     : (is_utf8(name) ? name : "");
    Coordinates const coordinates = add_buses(importer);
    add_branches(importer);
    add_equipment(importer);
    place_buses(importer.project, coordinates, are_degrees(importer, coordinates));
    list_what_is_left(importer);
    return {std::move(importer.project), importer.notes.lines()};
}

} // namespace islet
