#pragma once

#include "io/store/run.hpp"
#include "io/store/sqlite.hpp"

// The rows that hold a run. Each function works within its caller's transaction.
namespace islet {

/// The store's version from which projects and runs have checksums, and runs have headings.
inline constexpr int first_checked_version = 2;

bool has_checksums(sqlite::Database& database);

/// A run that could not be read back, and so is not written.
struct UnfitRun : InputError {
    using InputError::InputError;
};

bool holds_run(sqlite::Database& database, std::string const& id);
/// Throws UnfitRun before it changes anything.
void insert_run(sqlite::Database& database, Run const& run);
void delete_run(sqlite::Database& database, std::string const& id);

/// Throws an InputError if the run is damaged or absent.
Run read_run(sqlite::Database& database, std::string const& id);

/// Oldest first, with the damaged ones marked. It reads a whole run only where its heading is lacking.
std::vector<RunHeading> read_headings(sqlite::Database& database);

/// Gives the runs of an older file their checksums and headings, once it has the columns for them.
void seal_all_runs(sqlite::Database& database);

} // namespace islet
