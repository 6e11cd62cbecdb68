#include "io/store/run_rows.hpp"

#include "io/json.hpp"
#include "io/store/stored_result.hpp"
#include "model/text.hpp"

#include <array>
#include <functional>

namespace islet {
namespace {

using sqlite::Database;

constexpr std::array<std::string_view, 3> kind_names{"number", "flag", "label"};
constexpr char const* series_of_run =
    "SELECT list, element, quantity, kind, numbers, labels FROM series WHERE run = ? ORDER BY position";

SeriesKind kind_named(std::string_view name) {
    return static_cast<SeriesKind>((std::ranges::find(kind_names, name) - kind_names.begin()) %
                                   std::ssize(kind_names));
}

struct Seal {
    sqlite::Checksum checksum;
    std::size_t bytes = 0;
};

Seal seal_of(Database& database, std::int64_t number) {
    Seal seal;
    auto const add_rows = [&](char const* query, int columns) {
        auto row = database.prepare(query);
        for (row.with(number); row.step();) {
            for (int column = 0; column < columns; ++column) {
                seal.checksum.add(row.bytes(column));
                seal.bytes += row.bytes(column).size();
            }
        }
    };
    add_rows("SELECT id, created, version, inputs, result FROM runs WHERE number = ?", 5);
    add_rows(series_of_run, 6);
    return seal;
}

std::int64_t heading_checksum(std::int64_t number, std::string_view text) {
    return sqlite::Checksum{}.add(std::to_string(number)).add(text).value();
}

/// Returns the run's size.
std::size_t write_checksum(Database& database, std::int64_t number) {
    Seal const seal = seal_of(database, number);
    database.prepare("INSERT OR REPLACE INTO run_checksums VALUES (?, ?)")
        .with(number, seal.checksum.value())
        .step();
    return seal.bytes;
}

void write_heading(Database& database, std::int64_t number, RunHeading const& heading, std::size_t bytes) {
    std::string const text = Json{
        {"id", heading.id},
        {"created", heading.created},
        {"version", heading.version},
        {"outline", encode_result(heading.outline)},
        {"has_plan", heading.has_plan},
        {"bytes", bytes}}.dump(-1, ' ', false, Json::error_handler_t::replace);
    database.prepare("INSERT OR REPLACE INTO run_headings VALUES (?, ?, ?)")
        .with(number, text, heading_checksum(number, text))
        .step();
}

RunHeading decode_heading(std::string_view text) {
    try {
        Json const json = parse_stored_json(text);
        return {json.at("id"),       json.at("created"),
                json.at("version"),  decode_result(json.at("outline").get<std::string>()),
                json.at("has_plan"), json.at("bytes")};
    } catch (Json::exception const&) {
        throw InputError{"Its heading is damaged."};
    }
}

/// Whether `read` came to its end. Damage to one part of a file must not bar the rest.
bool survives(std::function<void()> const& read) {
    try {
        read();
        return true;
    } catch (sqlite::Busy const&) {
        throw;
    } catch (InputError const&) {
        return false;
    }
}

Run read_numbered(Database& database, std::int64_t number) {
    bool const is_checked = has_checksums(database);
    if (is_checked && !database.prepare("SELECT 1 FROM run_checksums WHERE run = ? AND checksum = ?")
                           .with(number, seal_of(database, number).checksum.value())
                           .step())
        throw InputError{"It has changed since it was written."};
    auto row =
        database.prepare(is_checked ? "SELECT id, created, inputs, result, version FROM runs WHERE number = ?"
                                    : "SELECT id, created, inputs, result, '' FROM runs WHERE number = ?");
    if (!row.with(number).step())
        throw InputError{"Its row is missing."};
    Result result = decode_result(row.bytes(3));
    auto series = database.prepare(series_of_run);
    for (series.with(number); series.step();)
        result.series.set({series.text(0), series.text(1), series.text(2)}, series.numbers(4),
                          kind_named(series.bytes(3)), decode_labels(series.bytes(5)));
    require_consistent(result);
    return {row.text(0), row.text(1), std::make_shared<std::string const>(row.text(2)),
            std::make_shared<Result const>(std::move(result)), row.text(4)};
}

std::map<std::int64_t, std::string> ids_by_number(Database& database) {
    std::map<std::int64_t, std::string> ids;
    for (auto row = database.prepare("SELECT number, id FROM runs"); row.step();)
        ids[row.integer(0)] = row.text(1);
    return ids;
}

} // namespace

bool has_checksums(Database& database) {
    return database.integer("PRAGMA user_version") >= first_checked_version;
}

bool holds_run(Database& database, std::string const& id) {
    return database.prepare("SELECT 1 FROM runs WHERE id = ?").with(id).step();
}

void insert_run(Database& database, Run const& run) {
    // SQLite's own limit on a row is 10⁹ bytes.
    constexpr std::size_t most_row_bytes = 990'000'000;
    std::string const result = encode_result(*run.result);
    if (result.size() + run.inputs->size() > most_row_bytes)
        throw UnfitRun{"The run of {} is too large to store. Take fewer periods.",
                       in_quotes(run.result->study)};
    if (!survives([&] {
            require_consistent(*run.result);
            decode_result(result);
        }))
        throw UnfitRun{"The run of {} is not stored, since it could not be read back.",
                       in_quotes(run.result->study)};
    database.prepare("INSERT INTO runs (id, created, inputs, result, version) VALUES (?, ?, ?, ?, ?)")
        .with(run.id, run.created, *run.inputs, result, run.version)
        .step();
    std::int64_t const number = database.integer("SELECT last_insert_rowid()");
    auto insert = database.prepare("INSERT INTO series VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
    std::int64_t position = 0;
    for (auto const& [key, values, kind, labels] : run.result->series.all())
        insert
            .with(number, position++, key.list, key.element, key.quantity,
                  kind_names.at(static_cast<std::size_t>(kind)), values, encode_labels(labels))
            .step();
    write_heading(database, number, RunHeading::of(run), write_checksum(database, number));
}

void delete_run(Database& database, std::string const& id) {
    for (char const* table : {"series", "run_checksums", "run_headings"})
        database
            .prepare(fmt::format("DELETE FROM {} WHERE run IN (SELECT number FROM runs WHERE id = ?)", table)
                         .c_str())
            .with(id)
            .step();
    database.prepare("DELETE FROM runs WHERE id = ?").with(id).step();
}

Run read_run(Database& database, std::string const& id) {
    std::optional<Run> run;
    bool is_absent = false;
    survives([&] {
        auto row = database.prepare("SELECT number FROM runs WHERE id = ?");
        is_absent = !row.with(id).step();
        if (!is_absent)
            run = read_numbered(database, row.integer(0));
    });
    if (!run || run->id != id)
        throw InputError{is_absent ? "The run is no longer in the file, or is damaged. Run the study again."
                                   : "The stored run is damaged. Delete it, and run the study again."};
    return std::move(*run);
}

std::vector<RunHeading> read_headings(Database& database) {
    // The runs and their headings are two lists, so that neither can lose a run unnoticed.
    std::map<std::int64_t, RunHeading> headings;
    bool const has_headings =
        has_checksums(database) && survives([&] {
            for (auto row = database.prepare("SELECT run, heading, checksum FROM run_headings"); row.step();)
                if (heading_checksum(row.integer(0), row.bytes(1)) == row.integer(2))
                    headings.emplace(row.integer(0), decode_heading(row.bytes(1)));
        });
    std::map<std::int64_t, std::string> ids;
    if (!survives([&] { ids = ids_by_number(database); }) && !has_headings)
        headings.emplace(0, RunHeading{.is_damaged = true});
    for (auto const& [number, id] : ids) {
        auto const [entry, is_new] = headings.try_emplace(number, RunHeading{.id = id, .is_damaged = true});
        if (is_new)
            survives([&, &place = *entry] {
                place.second = RunHeading::of(read_numbered(database, place.first));
            });
    }
    return mapped<RunHeading>(headings, [](auto const& entry) { return entry.second; });
}

void seal_all_runs(Database& database) {
    for (auto const& entry : ids_by_number(database)) {
        std::size_t bytes = 0;
        std::optional<RunHeading> heading;
        if (survives([&] { seal_of(database, entry.first); })) {
            bytes = write_checksum(database, entry.first);
            survives([&] { heading = RunHeading::of(read_numbered(database, entry.first)); });
        }
        if (heading)
            write_heading(database, entry.first, *heading, bytes);
    }
}

} // namespace islet
