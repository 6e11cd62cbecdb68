#pragma once

#include "io/notes.hpp"
#include "io/store/run.hpp"

#include <chrono>

// The .islet file: one SQLite database with a project and its runs. Each change is one transaction.
namespace islet {

inline constexpr int store_version = 2;

struct StoredProject {
    Project project;
    RunList runs;
    /// Changes whenever the project is saved.
    std::string revision;
    /// What the user should hear of how it was read.
    Notes notes;
};

enum class WithRuns { no, yes };

/// Runs are only listed. They keep the file open, and so stay readable if it is replaced or removed.
StoredProject load_store(Path const& path, WithRuns with_runs);
RunList list_runs(Path const& path);

/// The file's project was saved by another program since this one read it.
struct ChangedElsewhere : InputError {
    ChangedElsewhere()
        : InputError{"Another program has saved this project since it was opened here. Save under another "
                     "name to keep both."} {}
};

/// Saves over the revision that was loaded, keeping runs that other programs have added. Returns the new
/// revision. With an empty revision it replaces whatever is at the path, unless that is write-protected or
/// newer. A run that cannot be written is left out and told of in `left_out`; without that, it is an error.
std::string save_store(Path const& path, StoredProject const& stored,
                       std::vector<std::string> const& removed_runs = {}, Notes* left_out = nullptr);

/// Returns where the run went: if the file stays busy for so long, into a new one beside it, with the project
/// as it was run.
Path append_run(Path const& path, Run const& run,
                std::chrono::milliseconds patience = std::chrono::seconds{20});

void delete_runs(Path const& path, std::vector<std::string> const& ids);

} // namespace islet
