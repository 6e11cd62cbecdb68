#include "io/store/store.hpp"

#include "io/project_json.hpp"
#include "io/store/run_rows.hpp"

#include <QFile>
#include <QFileInfo>
#include <QtEndian>

#include <mutex>

namespace islet {
namespace {

using sqlite::Access;

constexpr std::int64_t application_id = 0x49534C54; // "ISLT"

constexpr char const* first_schema = R"(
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

/// A new file takes this step too, so that there is one way to each version. Checksums and headings have
/// tables of their own, which can be read without passing through a run's long rows.
constexpr char const* to_second_version = R"(
ALTER TABLE project ADD COLUMN checksum INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN version TEXT NOT NULL DEFAULT '';
CREATE TABLE run_checksums (
    run INTEGER PRIMARY KEY,
    checksum INTEGER NOT NULL);
CREATE TABLE run_headings (
    run INTEGER PRIMARY KEY,
    heading TEXT NOT NULL,
    checksum INTEGER NOT NULL);
PRAGMA user_version = 2;
)";

struct Mark {
    std::int64_t application, version;
};

/// SQLite may write to a database that it only opens, so one that is not ours is told by its header first.
std::optional<Mark> mark_in_header(Path const& path) {
    constexpr std::size_t header_bytes = 100, version_at = 60, application_at = 68;
    QFile file{path};
    std::string const header = file.open(QIODevice::ReadOnly) ? file.read(header_bytes).toStdString() : "";
    if (header.size() < header_bytes || !header.starts_with("SQLite format 3"))
        return std::nullopt;
    return Mark{qFromBigEndian<qint32>(&header[application_at]), qFromBigEndian<qint32>(&header[version_at])};
}

void require_ours(Mark mark) {
    if (mark.application != application_id || mark.version < 1)
        throw InputError{"This is not an Islet project: it is empty, or another program's database."};
    if (mark.version > store_version)
        throw InputError{
            "It has file version {}, from a newer Islet; this one reads up to version {}. Update Islet.",
            mark.version, store_version};
}

/// Even reading takes write access where there is any, so that an interrupted save is rolled back.
sqlite::Database open_existing(Path const& path, char const* begin,
                               std::chrono::milliseconds patience = sqlite::usual_patience) {
    require_readable(path);
    if (auto const mark = mark_in_header(path))
        require_ours(*mark);
    sqlite::Database database{path, Access::write, patience};
    database.execute(begin);
    require_ours({database.integer("PRAGMA application_id"), database.integer("PRAGMA user_version")});
    return database;
}

std::int64_t project_checksum(std::string_view revision, std::string_view document) {
    return sqlite::Checksum{}.add(revision).add(document).value();
}

void upgrade(sqlite::Database& database) {
    if (has_checksums(database))
        return;
    database.execute(to_second_version);
    std::int64_t checksum = 0;
    if (auto row = database.prepare("SELECT revision, document FROM project"); row.step())
        checksum = project_checksum(row.bytes(0), row.bytes(1));
    database.prepare("UPDATE project SET checksum = ?").with(checksum).step();
    seal_all_runs(database);
}

sqlite::Database open_to_change(Path const& path,
                                std::chrono::milliseconds patience = sqlite::usual_patience) {
    sqlite::Database database = open_existing(path, "BEGIN IMMEDIATE", patience);
    upgrade(database);
    return database;
}

/// It cannot write, so that it never plays the journal of a file that has since taken its name.
class RunFile : public RunSource {
public:
    explicit RunFile(Path const& path) : path_{path}, database_{path, Access::read} {}

    Path const& path() const override { return path_; }

    Run read(std::string const& id) override {
        std::scoped_lock const lock{mutex_};
        // Whoever asks again while a run is in use gets the same one.
        if (auto const run = in_use_[id].lock())
            return shared(run);
        try {
            database_.execute("BEGIN");
            auto const run = std::make_shared<Run const>(read_run(database_, id));
            database_.roll_back();
            in_use_[id] = run;
            return shared(run);
        } catch (...) {
            database_.roll_back();
            throw;
        }
    }

private:
    static Run shared(std::shared_ptr<Run const> const& owner) {
        Run run = *owner;
        run.result = {owner, owner->result.get()};
        return run;
    }

    Path path_;
    sqlite::Database database_;
    std::mutex mutex_;
    std::map<std::string, std::weak_ptr<Run const>> in_use_;
};

RunList runs_in(sqlite::Database& database, Path const& path) {
    auto const headings = read_headings(database);
    std::shared_ptr<RunSource> const source = headings.empty() ? nullptr : std::make_shared<RunFile>(path);
    return mapped<ListedRun>(headings, [&](RunHeading const& heading) { return ListedRun{heading, source}; });
}

void add_runs(sqlite::Database& database, RunList const& runs, Notes* left_out) {
    for (auto const& listed : runs) {
        if (holds_run(database, listed.id))
            continue;
        auto const leave_out = [&](InputError const& error) {
            if (!left_out)
                throw InputError{error};
            add_line(*left_out, "Warning: run {} is left out. {}", &listed - runs.data() + 1, error.what());
        };
        std::optional<Run> run;
        try {
            run = listed.load();
        } catch (sqlite::Busy const&) {
            throw;
        } catch (InputError const& error) {
            leave_out(error);
        }
        try {
            if (run)
                insert_run(database, *run);
        } catch (UnfitRun const& error) {
            leave_out(error);
        }
    }
}

std::string write_and_commit(sqlite::Database& database, StoredProject const& stored, Notes* left_out) {
    std::string const document = write_project_json(stored.project);
    // A save that only adds runs is no reason to hold up another program's.
    bool const is_same = database.prepare("SELECT 1 FROM project WHERE document = ?").with(document).step();
    try {
        if (!is_same)
            read_project_json(document);
    } catch (InputError const& error) {
        throw InputError{"It is not saved, since it could not be opened again. {}", error.what()};
    }
    std::string revision = is_same ? stored.revision : random_id();
    database.prepare("INSERT OR REPLACE INTO project VALUES (1, ?, ?, ?)")
        .with(revision, document, project_checksum(revision, document))
        .step();
    add_runs(database, stored.runs, left_out);
    database.execute("COMMIT");
    return revision;
}

/// A rename asks nothing of the file that it replaces.
void require_replaceable(Path const& path) {
    QFileInfo const file{path};
    if (!file.exists())
        return;
    if (!file.isWritable() ||
        !(file.permissions() & (QFile::WriteOwner | QFile::WriteGroup | QFile::WriteOther)))
        throw InputError{
            "It is write-protected, and is left as it was. Choose another name, or allow writing to it."};
    if (auto const mark = mark_in_header(path);
        mark && mark->application == application_id && mark->version > store_version)
        throw InputError{
            "It is from a newer Islet (file version {}), and is left as it was. Choose another name.",
            mark->version};
    try {
        open_existing(path, "BEGIN IMMEDIATE");
    } catch (sqlite::Busy const&) {
        throw;
    } catch (InputError const&) {
        return; // What is damaged, or no project, may be replaced.
    }
}

/// Builds the new file beside the old one, which stays whole until the rename.
std::string replace_file(Path const& named, StoredProject const& stored, Notes* left_out) {
    std::error_code error;
    Path const path =
        std::filesystem::is_symlink(named, error) ? std::filesystem::weakly_canonical(named, error) : named;
    require_replaceable(path);
    Path const fresh = Path{path} += "." + random_id().substr(0, 8) + ".part";
    std::string revision;
    try {
        sqlite::Database database{fresh, Access::create};
        copy_access_rights(path, fresh);
        database.execute(fmt::format("PRAGMA auto_vacuum = FULL; BEGIN; PRAGMA application_id = {}; {}",
                                     application_id, first_schema)
                             .c_str());
        upgrade(database);
        revision = write_and_commit(database, stored, left_out);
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

StoredProject load_store(Path const& path, WithRuns with_runs) {
    sqlite::Database database = open_existing(path, "BEGIN");
    bool const is_checked = has_checksums(database);
    auto row = database.prepare(is_checked ? "SELECT revision, document, checksum FROM project"
                                           : "SELECT revision, document FROM project");
    if (!row.step())
        throw InputError{"The file is damaged: its project is missing. Open a backup."};
    if (is_checked && row.integer(2) != project_checksum(row.bytes(0), row.bytes(1)))
        throw InputError{"The file is damaged: its project has changed since it was saved. Open a backup."};
    StoredProject stored{read_project_json(row.text(1)), {}, row.text(0)};
    if (!is_checked)
        if (auto check = database.prepare("PRAGMA quick_check(1)"); !check.step() || check.text(0) != "ok")
            stored.notes.emplace_back("Warning: the file is damaged, and too old to have checksums that "
                                      "would tell where. Check its figures, or open a backup.");
    if (with_runs == WithRuns::yes)
        stored.runs = runs_in(database, path);
    if (auto const damaged = std::ranges::count_if(stored.runs, &RunHeading::is_damaged); damaged > 0)
        add_line(stored.notes, "Warning: {} damaged. The project and any other runs can be used.",
                 counted(damaged, "stored run is", "stored runs are"));
    return stored;
}

RunList list_runs(Path const& path) {
    sqlite::Database database = open_existing(path, "BEGIN");
    return runs_in(database, path);
}

std::string save_store(Path const& path, StoredProject const& stored,
                       std::vector<std::string> const& removed_runs, Notes* left_out) {
    if (std::error_code error; stored.revision.empty() || !std::filesystem::exists(path, error))
        return replace_file(path, stored, left_out);
    sqlite::Database database = open_to_change(path);
    if (!database.prepare("SELECT 1 FROM project WHERE revision = ?").with(stored.revision).step())
        throw ChangedElsewhere{};
    for (auto const& id : removed_runs)
        delete_run(database, id);
    return write_and_commit(database, stored, left_out);
}

Path append_run(Path const& path, Run const& run, std::chrono::milliseconds patience) {
    try {
        sqlite::Database database = open_to_change(path, patience);
        add_runs(database, {run}, nullptr);
        database.execute("COMMIT");
        return path;
    } catch (sqlite::Busy const&) {
        Path beside = Path{path}.replace_extension() += ".run-" + run.id.substr(0, 8) + ".islet";
        replace_file(beside, {read_project_json(*run.inputs), {run}}, nullptr);
        copy_access_rights(path, beside);
        return beside;
    }
}

void delete_runs(Path const& path, std::vector<std::string> const& ids) {
    sqlite::Database database = open_to_change(path);
    for (auto const& id : ids)
        delete_run(database, id);
    database.execute("COMMIT");
}

} // namespace islet
