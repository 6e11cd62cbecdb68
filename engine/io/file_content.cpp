#include "io/file_content.hpp"

#include "io/encoding.hpp"
#include "io/network_tables/network_tables.hpp"
#include "io/series/layouts/layouts.hpp"
#include "io/site_plan.hpp"

namespace islet {
namespace {

constexpr std::size_t head_bytes = 65'536;

/// The keys of the outermost object, as far as the text goes.
std::vector<std::string_view> outer_keys(std::string_view text) {
    std::vector<std::string_view> keys;
    for (std::size_t at = 0, depth = 0; at < text.size(); ++at) {
        depth += text[at] == '{' || text[at] == '[' ? 1 : 0;
        depth -= text[at] == '}' || text[at] == ']' ? 1 : 0;
        if (text[at] != '"')
            continue;
        std::size_t const start = ++at;
        while (at < text.size() && text[at] != '"')
            at += text[at] == '\\' ? 2 : 1;
        if (std::size_t const next = text.find_first_not_of(" \t\r\n", at + 1);
            depth == 1 && next < text.size() && text[next] == ':')
            keys.push_back(text.substr(start, at - start));
    }
    return keys;
}

bool holds_network(Path const& path, std::string head) {
    try {
        Notes ignored;
        bool const is_workbook = head.starts_with("PK");
        auto sheets = read_sheets(is_workbook ? read_file(path) : std::move(head), {}, ignored);
        if (!is_workbook)
            sheets.front().rename(path_text(path.stem()));
        return holds_network_tables(sheets);
    } catch (InputError const&) {
        return false; // The reader of series reports it.
    }
}

} // namespace

FileContent content_of_json(std::string_view text) {
    for (auto const key : outer_keys(text.substr(0, head_bytes))) {
        if (key == "format")
            return FileContent::project;
        if (key == "_module" || key == "_class" || key == "_object")
            return FileContent::pandapower;
        if (key == "features" || key == "geometry" || key == "coordinates")
            return FileContent::roads;
        if (key == "catalogue")
            return FileContent::catalogue;
    }
    return FileContent::project;
}

FileContent content_of(Path const& path) {
    std::string const extension = extension_of(path);
    if (std::error_code error; std::filesystem::is_directory(path, error))
        return FileContent::network_tables;
    std::string head = read_file(path, head_bytes);
    if (extension == ".islet" || extension == ".m")
        return extension == ".m" ? FileContent::matpower : FileContent::project;
    if (is_image(head) || extension == ".png" || extension == ".jpg" || extension == ".jpeg" ||
        extension == ".bmp")
        return FileContent::image;
    if (is_green_button(without_wide_encoding(head)))
        return FileContent::series;
    if (extension == ".geojson" || extension == ".osm" || extension == ".xml")
        return FileContent::roads;
    if (extension == ".pbf")
        throw InputError{"Islet reads OpenStreetMap's XML, and not .pbf. Convert it to .osm first."};
    if (extension == ".json") {
        // Its first keys are ASCII, which UTF-16 only pads with zeros.
        std::erase(head, '\0');
        return content_of_json(head);
    }
    return holds_network(path, std::move(head)) ? FileContent::network_tables : FileContent::series;
}

bool opens_as_project(FileContent content) {
    return content <= FileContent::network_tables;
}

} // namespace islet
