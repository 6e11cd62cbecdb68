#include "io/store/sqlite.hpp"

#include <sqlite3.h>
#include <zlib.h>

#include <bit>
#include <cstring>

namespace islet::sqlite {
namespace {

static_assert(std::endian::native == std::endian::little, "Series are stored as little-endian doubles.");

void check(sqlite3* database, int code) {
    switch (code) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return;
    case SQLITE_NOTADB:
        throw InputError{"This is not an Islet project. If it is JSON, give it the extension .json."};
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        throw Busy{};
    case SQLITE_FULL:
        throw InputError{"The disk is full, and the file is as it was. Free some space or save elsewhere."};
    case SQLITE_TOOBIG:
        throw InputError{"A result is too large for the file. Take fewer periods."};
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
    case SQLITE_PERM:
    case SQLITE_IOERR:
        throw InputError{"It cannot be opened or written ({}), and is as it was. Check the "
                         "folder, its permissions and the free space.",
                         sqlite3_errstr(code)};
    default:
        throw InputError{"The file is damaged ({}). Open a backup.", sqlite3_errmsg(database)};
    }
}

} // namespace

Statement::Statement(sqlite3* database, char const* sql)
    : database_{database}, statement_{nullptr, sqlite3_finalize} {
    sqlite3_stmt* prepared = nullptr;
    check(database, sqlite3_prepare_v2(database, sql, -1, &prepared, nullptr));
    statement_.reset(prepared);
}

bool Statement::step() {
    int const code = sqlite3_step(statement_.get());
    check(database_, code);
    return code == SQLITE_ROW;
}

void Statement::reset() {
    sqlite3_reset(statement_.get());
}

void Statement::bind(int index, std::int64_t value) {
    check(database_, sqlite3_bind_int64(statement_.get(), index, value));
}

void Statement::bind(int index, std::string_view text) {
    check(database_, sqlite3_bind_text64(statement_.get(), index, text.empty() ? "" : text.data(),
                                         text.size(), SQLITE_STATIC, SQLITE_UTF8));
}

void Statement::bind(int index, std::vector<double> const& numbers) {
    check(database_, sqlite3_bind_blob64(statement_.get(), index, numbers.data(),
                                         numbers.size() * sizeof(double), SQLITE_STATIC));
}

std::int64_t Statement::integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
}

std::string_view Statement::bytes(int column) const {
    auto const* first = static_cast<char const*>(sqlite3_column_blob(statement_.get(), column));
    return {first, first ? static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column)) : 0};
}

std::vector<double> Statement::numbers(int column) const {
    void const* bytes = sqlite3_column_blob(statement_.get(), column);
    std::vector<double> values(sqlite3_column_bytes(statement_.get(), column) / sizeof(double));
    if (!values.empty())
        std::memcpy(values.data(), bytes, values.size() * sizeof(double));
    return values;
}

Database::Database(Path const& path, Access access, std::chrono::milliseconds patience)
    : database_{nullptr, sqlite3_close_v2} {
    sqlite3* opened = nullptr;
    int const flags = access == Access::read
                          ? SQLITE_OPEN_READONLY
                          : SQLITE_OPEN_READWRITE | (access == Access::create ? SQLITE_OPEN_CREATE : 0);
    // The path is absolute so that no name can read as a URI.
    int const code =
        sqlite3_open_v2(path_text(std::filesystem::absolute(path)).c_str(), &opened, flags, nullptr);
    database_.reset(opened);
    check(opened, code);
    sqlite3_busy_timeout(opened, static_cast<int>(patience.count()));
    // A file from elsewhere must not be able to run its own queries.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
}

void Database::execute(char const* sql) {
    check(database_.get(), sqlite3_exec(database_.get(), sql, nullptr, nullptr, nullptr));
}

std::int64_t Database::integer(char const* sql) {
    Statement statement = prepare(sql);
    return statement.step() ? statement.integer(0) : 0;
}

void Database::roll_back() {
    sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

Checksum& Checksum::add(std::string_view bytes) {
    // With the length, so that no byte can pass from one cell to the next.
    std::string const length = std::to_string(bytes.size()) + ':';
    for (std::string_view const part : {std::string_view{length}, bytes})
        if (!part.empty())
            value_ = static_cast<std::uint32_t>(
                crc32_z(value_, reinterpret_cast<Bytef const*>(part.data()), part.size()));
    return *this;
}

} // namespace islet::sqlite
