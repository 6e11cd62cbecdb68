#include "io/store.hpp"

#include "io/project_json.hpp"
#include "io/sqlite.hpp"
#include "io/stored_result.hpp"

#include <QDateTime>
#include <QFile>
#include <QUuid>
#include <QtEndian>

#include <array>
#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::int64_t application_id = 0x49534C54; // "ISLT"

constexpr char const* schema = R"(
CREATE TABLE project (
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
    revision TEXT NOT NULL,
    document TEXT NOT NULL);
CREATE TABLE runs (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    created TEXT NOT NULL,
    inputs TEXT NOT NULL,
    result TEXT NOT NULL);
CREATE TABLE series (
    run INTEGER NOT NULL,
    position INTEGER NOT NULL,
    list TEXT NOT NULL,
    element TEXT NOT NULL,
    quantity TEXT NOT NULL,
    kind TEXT NOT NULL,
    numbers BLOB NOT NULL,
    labels TEXT NOT NULL,
    PRIMARY KEY (run, position));
)";

constexpr std::array<std::string_view, 3> kind_names{"number", "flag", "label"};

SeriesKind kind_named(std::string const& name) {
    return static_cast<SeriesKind>((std::ranges::find(kind_names, name) - kind_names.begin()) %
                                   std::ssize(kind_names));
}

std::string random_id() {
    return QUuid::createUuid().toString(QUuid::Id128).toStdString();
}

void require_ours(std::int64_t application, std::int64_t version) {
    if (application != application_id || version < store_version)
        throw InputError{"This is not an Islet project: it is empty, or another program's database."};
    if (version > store_version)
        throw InputError{
            "It has file version {}, from a newer Islet; this one reads version {}. Update Islet.", version,
            store_version};
}

/// SQLite may write to a database that it only opens, so one that is not ours is told by its header first.
void require_our_header(Path const& path) {
    constexpr std::size_t header_bytes = 100, version_at = 60, application_at = 68;
    require_readable(path);
    QFile file{path};
    file.open(QIODevice::ReadOnly);
    if (std::string const header = file.read(header_bytes).toStdString();
        header.size() == header_bytes && header.starts_with("SQLite format 3"))
        require_ours(qFromBigEndian<qint32>(&header[application_at]),
                     qFromBigEndian<qint32>(&header[version_at]));
}

sqlite::Database open_existing(Path const& path, char const* begin) {
    require_our_header(path);
    sqlite::Database database{path, false};
    database.execute(begin);
    require_ours(database.integer("PRAGMA application_id"), database.integer("PRAGMA user_version"));
    return database;
}

void insert_run(sqlite::Database& database, Run const& run) {
    if (database.prepare("SELECT 1 FROM runs WHERE id = ?").with(run.id).step())
        return;
    std::string const result = encode_result(*run.result);
    database.prepare("INSERT INTO runs (id, created, inputs, result) VALUES (?, ?, ?, ?)")
        .with(run.id, run.created, *run.inputs, result)
        .step();
    std::int64_t const number = database.integer("SELECT last_insert_rowid()");
    auto insert = database.prepare("INSERT INTO series VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
    std::int64_t position = 0;
    for (auto const& [key, values, kind, labels] : run.result->series.all())
        insert
            .with(number, position++, key.list, key.element, key.quantity,
                  kind_names.at(static_cast<std::size_t>(kind)), values, encode_labels(labels))
            .step();
}

std::vector<Run> read_runs(sqlite::Database& database) {
    std::vector<Run> runs;
    auto series = database.prepare(
        "SELECT list, element, quantity, kind, numbers, labels FROM series WHERE run = ? ORDER BY position");
    for (auto row = database.prepare("SELECT number, id, created, inputs, result FROM runs ORDER BY number");
         row.step();) {
        Result result = decode_result(row.text(4));
        for (series.with(row.integer(0)); series.step();)
            result.series.set({series.text(0), series.text(1), series.text(2)}, series.numbers(4),
                              kind_named(series.text(3)), decode_labels(series.text(5)));
        require_consistent(result);
        runs.push_back({row.text(1), row.text(2), std::make_shared<std::string const>(row.text(3)),
                        std::make_shared<Result const>(std::move(result))});
    }
    return runs;
}

std::string write_and_commit(sqlite::Database& database, StoredProject const& stored) {
    std::string const document = write_project_json(stored.project);
    // A save that only adds runs is no reason to hold up another program's.
    std::string revision = database.prepare("SELECT 1 FROM project WHERE document = ?").with(document).step()
                               ? stored.revision
                               : random_id();
    database.prepare("INSERT OR REPLACE INTO project VALUES (1, ?, ?)").with(revision, document).step();
    for (auto const& run : stored.runs)
        insert_run(database, run);
    database.execute("COMMIT");
    return revision;
}

/// Builds the new file beside the old one, which stays whole until the rename.
std::string replace_file(Path const& named, StoredProject const& stored) {
    std::error_code error;
    Path const path =
        std::filesystem::is_symlink(named, error) ? std::filesystem::weakly_canonical(named, error) : named;
    Path const fresh = Path{path} += "." + random_id().substr(0, 8) + ".part";
    std::string revision;
    try {
        sqlite::Database database{fresh, true};
        database.execute(
            fmt::format(
                "PRAGMA auto_vacuum = FULL; BEGIN; PRAGMA application_id = {}; PRAGMA user_version = {}; {}",
                application_id, store_version, schema)
                .c_str());
        revision = write_and_commit(database, stored);
    } catch (...) {
        std::filesystem::remove(fresh, error);
        throw;
    }
    // The journal of an interrupted save would be rolled back into the new file.
    std::filesystem::remove(Path{path} += "-journal", error);
    std::filesystem::rename(fresh, path, error);
    if (error) {
        std::string const reason = error.message();
        std::filesystem::remove(fresh, error);
        throw InputError{"It cannot be written: {}. Choose another name.", reason};
    }
    return revision;
}

} // namespace

Run Run::of(Project const& project, Result result) {
    // An image changes no result, and would be stored again with every run.
    Project inputs = project;
    inputs.site_plans.clear();
    inputs.info.logo.clear();
    return {random_id(), QDateTime::currentDateTimeUtc().toString(Qt::ISODate).toStdString(),
            std::make_shared<std::string const>(write_project_json(inputs)),
            std::make_shared<Result const>(std::move(result))};
}

StoredProject load_store(Path const& path, WithRuns with_runs) {
    sqlite::Database database = open_existing(path, "BEGIN");
    if (auto check = database.prepare("PRAGMA quick_check(1)"); !check.step() || check.text(0) != "ok")
        throw InputError{"The file is damaged: its pages do not fit together. Open a backup."};

    auto row = database.prepare("SELECT revision, document FROM project");
    if (!row.step())
        throw InputError{"The file is damaged: its project is missing. Open a backup."};
    return {read_project_json(row.text(1)),
            with_runs == WithRuns::yes ? read_runs(database) : std::vector<Run>{}, row.text(0)};
}

std::string save_store(Path const& path, StoredProject const& stored,
                       std::vector<std::string> const& removed_runs) {
    if (std::error_code error; stored.revision.empty() || !std::filesystem::exists(path, error))
        return replace_file(path, stored);
    sqlite::Database database = open_existing(path, "BEGIN IMMEDIATE");
    if (!database.prepare("SELECT 1 FROM project WHERE revision = ?").with(stored.revision).step())
        throw ChangedElsewhere{};
    for (auto const& id : removed_runs) {
        database.prepare("DELETE FROM series WHERE run IN (SELECT number FROM runs WHERE id = ?)")
            .with(id)
            .step();
        database.prepare("DELETE FROM runs WHERE id = ?").with(id).step();
    }
    return write_and_commit(database, stored);
}

void append_run(Path const& path, Run const& run) {
    sqlite::Database database = open_existing(path, "BEGIN IMMEDIATE");
    insert_run(database, run);
    database.execute("COMMIT");
}

} // namespace islet
