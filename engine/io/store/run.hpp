#pragma once

#include "io/text_file.hpp"
#include "model/project.hpp"
#include "results/result.hpp"

#include <memory>

namespace islet {

struct Run {
    /// Random, so that runs added by different programs never clash.
    std::string id;
    /// UTC, in ISO 8601.
    std::string created;
    /// The project as it was run, as JSON.
    std::shared_ptr<std::string const> inputs;
    std::shared_ptr<Result const> result;
    /// Of the Islet that made it; empty if the file did not record that.
    std::string version;

    static Run of(Project const& project, Result result);
};

/// What lists show of a run.
struct RunHeading {
    std::string id, created, version;
    /// The result without its series, charts, tables and messages.
    Result outline;
    bool has_plan = false;
    /// About what it takes in the file.
    std::size_t bytes = 0;
    /// Nothing but the id is then known.
    bool is_damaged = false;

    static RunHeading of(Run const& run);
    /// "Damaged run" if it is not known.
    std::string study() const;
    /// "12.3 MB".
    std::string size_text() const;
};

/// Where runs can be read from, in any thread.
class RunSource {
public:
    virtual ~RunSource() = default;
    virtual Path const& path() const = 0;
    virtual Run read(std::string const& id) = 0;
};

/// One of a project's runs: in memory, or in a file from which it is read when it is needed.
class ListedRun : public RunHeading {
public:
    ListedRun(Run run)
        : RunHeading{of(run)}, held_{std::move(run)} {} // NOLINT(*-explicit-*): any run can be listed
    ListedRun(RunHeading heading, std::shared_ptr<RunSource> source)
        : RunHeading{std::move(heading)}, source_{std::move(source)} {}

    /// Throws an InputError if it is damaged, or no longer in its file.
    Run load() const { return source_ ? source_->read(id) : held_; }
    /// Empty for a run in memory.
    Path file() const { return source_ ? source_->path() : Path{}; }

private:
    Run held_;
    std::shared_ptr<RunSource> source_;
};

/// Oldest first.
using RunList = std::vector<ListedRun>;

/// Counted from 1, as lists show them. Throws an InputError if there is none.
ListedRun const& numbered_run(RunList const& runs, int number);

std::string random_id();

} // namespace islet
