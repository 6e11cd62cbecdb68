#include "io/project_file.hpp"

#include "io/file_content.hpp"
#include "io/matpower/matpower.hpp"
#include "io/network_tables/network_tables.hpp"
#include "io/pandapower/pandapower.hpp"
#include "io/plausibility.hpp"
#include "io/project_json.hpp"
#include "studies/run_study.hpp"

#include <QFileInfo>
#include <QRegularExpression>

namespace islet {
namespace {

OpenedFile opened(ImportedNetwork network) {
    append(network.notes, doubts_about_network(network.project));
    return {{.project = std::move(network.project), .notes = std::move(network.notes)},
            FileKind::network,
            std::move(network.columns)};
}

bool is_folder(Path const& path) {
    std::error_code error;
    return !path.has_filename() || std::filesystem::is_directory(path, error);
}

} // namespace

FileKind file_kind(Path const& path) {
    std::string const extension = extension_of(path);
    if (extension == ".islet")
        return FileKind::store;
    if (extension == ".json")
        return FileKind::json;
    if (extension == ".m" || extension == ".xlsx" || extension == ".csv" || extension == ".tsv" ||
        extension == ".txt" || is_folder(path))
        return FileKind::network;
    throw InputError{
        "Its extension does not say what it is. Islet opens .islet and .json projects, and networks from "
        "MATPOWER (.m), pandapower (.json) and tables (.csv, .xlsx)."};
}

OpenedFile open_project(Path const& path, WithRuns with_runs, Problems* unreadable,
                        TableFormat const& format) {
    std::string const extension = extension_of(path);
    if (!is_folder(path) || extension == ".islet" || extension == ".json" || extension == ".m")
        require_readable(path);
    FileKind const kind = file_kind(path);
    if (kind == FileKind::store)
        return {load_store(path, with_runs), kind};
    if (kind == FileKind::network && extension != ".m")
        return opened(import_tables(path, format));
    std::string const text = read_text_file(path);
    if (kind == FileKind::network)
        return opened(import_matpower(text, path_text(path.stem())));
    FileContent const content = content_of_json(text);
    if (content == FileContent::pandapower)
        return opened(import_pandapower(text, path_text(path.stem())));
    if (content != FileContent::project)
        throw InputError{content == FileContent::roads
                             ? "This is a map, and no project. Import it into a project."
                             : "This is a catalogue, and no project."};
    return {{unreadable ? read_project_json(text, *unreadable) : read_project_json(text)}, kind};
}

void save_as_json(Path const& path, Project const& project) {
    static QRegularExpression const format{R"re("format"\s*:\s*(\d+))re"};
    QFileInfo const old{path};
    if (int const found = old.isFile() && old.isReadable()
                              ? format.match(QString::fromStdString(read_file(path))).captured(1).toInt()
                              : 0;
        found > project_format)
        throw InputError{"It is from a newer Islet (format {}), and is left as it was. Choose another name.",
                         found};
    write_text_file(path, write_project_json(project));
}

bool is_network_output(Path const& path) {
    std::string const extension = extension_of(path);
    return extension == ".m" || extension == ".xlsx" || extension == ".csv" || is_folder(path);
}

Notes export_network(Project const& project, Path const& path, double start_h) {
    if (extension_of(path) == ".m") {
        Project network = project;
        network.studies.clear();
        if (Problems problems = check_project(network); has_errors(problems))
            throw InputError{std::move(problems)};
        ExportedNetwork exported = export_matpower(project, path_text(path.stem()), start_h);
        write_text_file(path, exported.text);
        return std::move(exported.notes);
    }
    ExportedTables exported = export_tables(project);
    if (!is_folder(path)) {
        write_text_file(path, extension_of(path) == ".xlsx" ? write_xlsx(exported.tables)
                                                            : write_csv(exported.tables));
        return std::move(exported.notes);
    }
    std::error_code error; // The first write reports it.
    std::filesystem::create_directories(path, error);
    for (auto const& list : element_lists())
        if (list.size(project) == 0 && std::filesystem::exists(path / (list.key + ".csv"), error))
            throw InputError{
                "The folder has an old " + list.key +
                ".csv, which would be read with the new tables. Remove it, or choose another folder."};
    for (auto const& table : exported.tables)
        if (QFileInfo const old{path / (table.name + ".csv")}; old.exists() && !old.isWritable())
            throw InputError{"Its {}.csv is write-protected, so no table is written. Choose another folder.",
                             table.name};
    for (auto const& table : exported.tables)
        write_text_file(path / (table.name + ".csv"), write_csv({table}));
    return std::move(exported.notes);
}

} // namespace islet
