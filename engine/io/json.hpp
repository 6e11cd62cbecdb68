#pragma once

#include <nlohmann/json.hpp>

#include <string_view>

namespace islet {

using Json = nlohmann::json;

/// Throws an InputError that gives the line of a syntax error, a repeated key, or nesting past the limit.
Json parse_json(std::string_view text);

/// For what Islet wrote itself, whose size a study has already been allowed: only the nesting is limited.
Json parse_stored_json(std::string_view text);

/// A quoted and escaped string.
std::string json_string(std::string const& text);

} // namespace islet
