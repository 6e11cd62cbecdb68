#pragma once

#include "results/result.hpp"

#include <functional>

namespace islet {

/// The result for scripts, as docs/command-line.md defines it. It is handed over in pieces, since a year's
/// series can be far larger as text than in memory.
void write_result_json(Result const& result, std::function<void(std::string_view)> const& write);

/// "Warning: …" for a warning; otherwise the text alone.
std::string message_line(Message const& message);

} // namespace islet
