#pragma once

#include "io/text_file.hpp"
#include "results/result.hpp"

namespace islet {

/// The fingerprint and the table of points from what `islet run --json` printed for a sweep. Throws an
/// InputError for anything else.
Result read_sweep_part(Path const& path);

} // namespace islet
