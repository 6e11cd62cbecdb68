#include "io/ambiguous_input.hpp"

#include "model/text.hpp"

#include <algorithm>

namespace islet {
namespace {

std::string remedy(std::string const& key, std::vector<std::string> const& examples) {
    std::vector<std::string> ways;
    ways.reserve(examples.size());
    if (!examples.empty() && examples.front().starts_with("--") && examples.size() == 1)
        return fmt::format(" Give {} or {}.", flag_of(key), examples.front());
    for (auto const& example : examples) {
        bool const needs_quotes = example.find_first_of(" ()[]&;|*$") != std::string::npos;
        ways.push_back(flag_of(key) + " " + (needs_quotes ? '"' + example + '"' : example));
    }
    return " Give " + (ways.empty() ? flag_of(key) : listed(ways, 6, "or")) + ".";
}

} // namespace

AmbiguousInput::AmbiguousInput(std::string cause, std::string key, std::vector<std::string> const* examples)
    : InputError{cause + remedy(key, *examples)}, key_{std::move(key)}, cause_{std::move(cause)},
      examples_{*examples} {}

std::string flag_of(std::string key) {
    for (std::string_view const unit : {"_min", "_deg"})
        if (key.ends_with(unit))
            key.resize(key.size() - unit.size());
    std::ranges::replace(key, '_', '-');
    return "--" + key;
}

} // namespace islet
