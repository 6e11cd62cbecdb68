#include "io/network_tables/headings.hpp"
#include "io/network_tables/network_tables.hpp"

namespace islet {
namespace {

namespace fs = std::filesystem;

/// "feeder-" for "feeder-lines.csv"; nothing if its name ends in no list's.
std::optional<std::string> prefix_of(Path const& file) {
    std::string const stem = path_text(file.stem());
    ElementList const* list = list_named(stem);
    if (!list ||
        (extension_of(file) != ".csv" && extension_of(file) != ".tsv" && extension_of(file) != ".txt"))
        return std::nullopt;
    if (lower_case(stem).ends_with(list->key) && !list->key.empty())
        return stem.substr(0, stem.size() - list->key.size());
    return stem.substr(0, stem.find_last_of("-_ .") + 1);
}

std::vector<Path> tables_in(Path const& folder, std::optional<std::string> const& prefix) {
    std::vector<Path> files;
    std::error_code error;
    for (auto const& entry : fs::directory_iterator{folder.empty() ? "." : folder, error})
        if (auto const own = prefix_of(entry.path()); own && (!prefix || own == prefix))
            files.push_back(entry.path());
    std::ranges::sort(files);
    return files;
}

} // namespace

ImportedNetwork import_tables(Path const& path, TableFormat const& format) {
    std::error_code error;
    bool const is_folder = fs::is_directory(path, error);
    auto const prefix = is_folder ? std::nullopt : prefix_of(path);
    auto const files = is_folder ? tables_in(path, {})
                                 : (prefix ? tables_in(path.parent_path(), prefix) : std::vector{path});
    if (files.empty())
        throw InputError{"This folder has no tables such as buses.csv and lines.csv. Name a file."};
    Notes notes;
    std::vector<Sheet> sheets;
    std::vector<std::string> names;
    for (auto const& file : files) {
        names.push_back(path_text(file.filename()));
        try {
            for (auto& sheet : read_sheets(read_file(file), format, notes)) {
                if (sheet.name().empty() && (is_folder || prefix))
                    sheet.rename(path_text(file.stem()));
                sheets.push_back(std::move(sheet));
            }
        } catch (InputError const& fault) {
            if (files.size() == 1)
                throw;
            throw InputError{"{}: {}", names.back(), fault.what()};
        }
    }
    if (files.size() > 1)
        add_line(notes, "Read from {}.", listed(names));
    Path const folder =
        fs::absolute(is_folder ? path / "" : path, error).lexically_normal().parent_path().filename();
    std::string const name = is_folder || prefix == ""
                                 ? path_text(folder)
                                 : (prefix ? prefix->substr(0, prefix->size() - 1) : path_text(path.stem()));
    ImportedNetwork network = import_tables(sheets, format, name);
    network.notes.insert(network.notes.begin(), notes.begin(), notes.end());
    return network;
}

} // namespace islet
