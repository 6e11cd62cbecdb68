#include "model/limits.hpp"

#include "model/problem.hpp"
#include "model/text.hpp"

namespace islet::limits {

void require_memory(double estimated_bytes, std::string_view what) {
    if (estimated_bytes > memory_bytes)
        throw InputError{"{} would need about {} GB of memory, and the limit is {} GB. Study "
                         "fewer hours or take a longer step.",
                         what, rounded(estimated_bytes / 1e9), fixed(memory_bytes / 1e9, 0)};
}

void require_buses(std::size_t count) {
    if (count > buses)
        throw InputError{"It has more than the limit of {} buses. Split the network.", fixed(buses, 0)};
}

void require_rows(std::size_t count) {
    if (count > series_rows)
        throw InputError{"It has more than the limit of {} rows. Split it, or take a longer step.",
                         fixed(series_rows, 0)};
}

} // namespace islet::limits
