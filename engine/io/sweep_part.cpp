#include "io/sweep_part.hpp"

#include "io/json.hpp"
#include "studies/sweep/point_table.hpp"

namespace islet {

Result read_sweep_part(Path const& path) {
    Json const json = parse_json(read_text_file(path));
    Json::json_pointer const points{std::string{"/tables/"} + points_key};
    if (!json.is_object() || json.value("kind", Json{}) != "sweep" ||
        !json.value("fingerprint", Json{}).is_string())
        throw InputError{"This is not the result of a sweep. Give what `islet run --json` printed for one."};
    Result part{.kind = "sweep", .fingerprint = json["fingerprint"]};
    Table& table = part.page.tables.emplace_back(Table{.key = points_key});
    if (!json.contains(points))
        return part; // It was stopped before its first point.
    for (auto const& point : json[points]) {
        if (!point.is_object() || !point.value("point", Json{}).is_number() ||
            !point.value("status", Json{}).is_string())
            throw InputError{"Its table of points is damaged. Run that part of the sweep again."};
        auto& row = table.rows.emplace_back();
        for (auto const& [key, cell] : point.items()) {
            auto const column = static_cast<std::size_t>(
                std::ranges::find(table.columns, key, &TableColumn::key) - table.columns.begin());
            if (column == table.columns.size())
                table.columns.push_back({.key = key});
            row.resize(table.columns.size());
            if (cell.is_number())
                row[column] = cell.get<double>();
            else if (cell.is_string())
                row[column] = cell.get<std::string>();
        }
    }
    return part;
}

} // namespace islet
