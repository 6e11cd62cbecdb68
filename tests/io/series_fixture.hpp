#pragma once

#include "io/ambiguous_input.hpp"
#include "io/series/series_file.hpp"
#include "model/calendar.hpp"
#include "results/series.hpp"
#include "tests/support/matchers.hpp"

#include <fmt/format.h>

namespace islet::test {

inline TimeSeries read_series(std::string text, SeriesOptions const& options = {}) {
    return SeriesFile{std::move(text), options}.read(options);
}

inline std::string said(Notes const& notes) {
    return fmt::format("{}", fmt::join(notes, "\n"));
}

inline SeriesOptions column(std::string name) {
    SeriesOptions options;
    options.column = std::move(name);
    return options;
}

/// `count` rows from `first`, each a stamp and `value(row)`.
inline std::string stamped_rows(char const* first, int count, int step_min,
                                std::function<double(int)> const& value) {
    std::string text;
    for (int row = 0; row < count; ++row)
        text += fmt::format("{},{}\n", start_text(parse_start(first).value() + std::int64_t{row} * step_min),
                            value(row));
    return text;
}

} // namespace islet::test
