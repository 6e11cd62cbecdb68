#pragma once

#include "io/store/store.hpp"
#include "io/table/table_file.hpp"

namespace islet {

enum class FileKind { store, json, network };

/// By extension, so that a pandapower network counts as `json` until it is opened. Throws an InputError for
/// one that Islet does not read.
FileKind file_kind(Path const& path);

struct OpenedFile : StoredProject {
    FileKind kind = FileKind::json;
    /// Of a network from tables.
    ColumnUses columns;
};

/// Opens a project, or imports a network. With `unreadable`, faults in single fields of a JSON project are
/// added to it instead of being thrown, and those fields keep their defaults.
OpenedFile open_project(Path const& path, WithRuns with_runs = WithRuns::no, Problems* unreadable = nullptr,
                        TableFormat const& format = {});

/// Throws an InputError, and changes nothing, if the file there is from a newer Islet.
void save_as_json(Path const& path, Project const& project);

/// Whether `export_network` writes this: MATPOWER's .m, or tables as .xlsx, .csv or a folder.
bool is_network_output(Path const& path);

/// Returns what the format cannot hold. A MATPOWER case has the state of the hour from `start_h`.
Notes export_network(Project const& project, Path const& path, double start_h = 0);

} // namespace islet
