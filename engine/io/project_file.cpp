#include "io/project_file.hpp"

#include "io/matpower/matpower.hpp"
#include "io/project_json.hpp"

namespace islet {

FileKind file_kind(Path const& path) {
    std::string const extension = extension_of(path);
    if (extension == ".islet")
        return FileKind::store;
    if (extension == ".json")
        return FileKind::json;
    if (extension == ".m")
        return FileKind::network;
    throw InputError{"Its extension does not say what it is. Islet reads .islet and .json projects, and "
                     "MATPOWER .m networks."};
}

OpenedFile open_project(Path const& path, WithRuns with_runs, Problems* unreadable) {
    require_readable(path);
    FileKind const kind = file_kind(path);
    if (kind == FileKind::store)
        return {load_store(path, with_runs), kind};
    std::string const text = read_text_file(path);
    if (kind == FileKind::json)
        return {{unreadable ? read_project_json(text, *unreadable) : read_project_json(text)}, kind};
    ImportedNetwork imported = import_matpower(text, path_text(path.stem()));
    return {{std::move(imported.project)}, kind, std::move(imported.notes)};
}

} // namespace islet
