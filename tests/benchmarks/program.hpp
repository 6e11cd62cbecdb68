#pragma once

#include "io/text_file.hpp"

#include <QStringList>

namespace islet::benchmark {

struct Usage {
    double seconds = 0;
    /// The program's peak, and that of the solver helpers that ran at one time.
    double megabytes = 0;
    double cpu_s = 0;
    std::string output;
};

/// Watching memory takes a core's attention, so a run measures either that or time.
Usage run_program(QString const& program, QStringList const& arguments, bool watch_memory, int exit_code = 0);

/// For a run too long to repeat: measures both at once, by looking at memory less often, and keeps what it
/// prints.
Usage run_and_read(QString const& program, QStringList const& arguments);

/// Prints a table's row: the median time and the memory of `islet run` with these `--set` values.
void time_study(std::string const& label, Path const& project, QStringList const& settings = {},
                int runs = 5);

} // namespace islet::benchmark
