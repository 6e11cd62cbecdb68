#pragma once

#include "io/store.hpp"

namespace islet {

enum class FileKind { store, json, network };

/// By extension. Throws an InputError for one that Islet does not read.
FileKind file_kind(Path const& path);

struct OpenedFile : StoredProject {
    FileKind kind = FileKind::json;
    /// What an importer assumed, or could not carry over.
    std::vector<std::string> notes;
};

/// Opens a project, or imports a network. With `unreadable`, faults in single fields of a JSON project are
/// added to it instead of being thrown, and those fields keep their defaults.
OpenedFile open_project(Path const& path, WithRuns with_runs = WithRuns::no, Problems* unreadable = nullptr);

} // namespace islet
