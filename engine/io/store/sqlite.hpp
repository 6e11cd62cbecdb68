#pragma once

#include "io/text_file.hpp"
#include "model/problem.hpp"

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

// A thin layer over SQLite. Every failure is an InputError in the user's terms.
namespace islet::sqlite {

/// Another program held the file for longer than this one would wait.
struct Busy : InputError {
    Busy() : InputError{"Another program is using it. Try again when that has finished."} {}
};

inline constexpr std::chrono::milliseconds usual_patience{5000};

enum class Access { read, write, create };

class Statement {
public:
    Statement(sqlite3* database, char const* sql);

    /// Starts again with these parameters. They must outlive the steps.
    template <class... Values>
    Statement& with(Values const&... values) {
        reset();
        int index = 0;
        (bind(++index, values), ...);
        return *this;
    }

    /// True while there is a row to read.
    bool step();

    std::int64_t integer(int column) const;
    /// Of a text or a blob, until the next step.
    std::string_view bytes(int column) const;
    std::string text(int column) const { return std::string{bytes(column)}; }
    std::vector<double> numbers(int column) const;

private:
    void reset();
    void bind(int index, std::int64_t value);
    void bind(int index, std::string_view text);
    void bind(int index, std::vector<double> const& numbers);

    sqlite3* database_;
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

/// A transaction still open when this is destroyed is rolled back.
class Database {
public:
    Database(Path const& path, Access access, std::chrono::milliseconds patience = usual_patience);

    void execute(char const* sql);
    Statement prepare(char const* sql) { return {database_.get(), sql}; }
    std::int64_t integer(char const* sql);
    /// Ends any open transaction, and throws nothing.
    void roll_back();

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
};

/// CRC-32 of a sequence of cells, which notices any one changed bit.
class Checksum {
public:
    Checksum& add(std::string_view bytes);
    std::int64_t value() const { return value_; }

private:
    std::uint32_t value_ = 0;
};

} // namespace islet::sqlite
