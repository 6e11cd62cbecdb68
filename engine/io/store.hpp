#pragma once

#include "io/text_file.hpp"
#include "model/project.hpp"
#include "results/result.hpp"

#include <memory>

// The .islet file: one SQLite database with a project and its runs. Each change is one transaction.
namespace islet {

inline constexpr int store_version = 1;

struct Run {
    /// Random, so that runs added by different programs never clash.
    std::string id;
    /// UTC, in ISO 8601.
    std::string created;
    /// The project as it was run, as JSON.
    std::shared_ptr<std::string const> inputs;
    std::shared_ptr<Result const> result;

    static Run of(Project const& project, Result result);
};

struct StoredProject {
    Project project;
    /// Oldest first.
    std::vector<Run> runs;
    /// Changes whenever the project is saved.
    std::string revision;
};

enum class WithRuns { no, yes };

StoredProject load_store(Path const& path, WithRuns with_runs);

/// The file's project was saved by another program since this one read it.
struct ChangedElsewhere : InputError {
    ChangedElsewhere()
        : InputError{"Another program has saved this project since it was opened here. Save under another "
                     "name to keep both."} {}
};

/// Saves over the revision that was loaded, keeping runs that other programs have added. Returns the new
/// revision. With an empty revision it replaces whatever is at the path.
std::string save_store(Path const& path, StoredProject const& stored,
                       std::vector<std::string> const& removed_runs = {});

void append_run(Path const& path, Run const& run);

} // namespace islet
