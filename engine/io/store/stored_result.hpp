#pragma once

#include "results/result.hpp"

// A result without its series, as the store keeps it.
namespace islet {

std::string encode_result(Result const& result);

/// Throws an InputError if the text is damaged.
Result decode_result(std::string_view text);

/// A JSON list, or nothing for no labels.
std::string encode_labels(std::vector<std::string> const& labels);
std::vector<std::string> decode_labels(std::string_view text);

/// Throws an InputError unless the series and charts fit the horizon and each other, so that a damaged file
/// cannot crash whatever shows them.
void require_consistent(Result const& result);

} // namespace islet
