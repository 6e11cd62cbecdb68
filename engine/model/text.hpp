#pragma once

#include "model/tolerances.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

// Numbers and lists as they appear in sentences. Nothing here depends on the locale.
namespace islet {

/// "1,234.50"; never "-0.00".
std::string fixed(double value, int decimals);

/// As many decimals as an engineer would read at this magnitude.
std::string rounded(double value);

/// The shortest text that reads back as the same number.
std::string exact(double value);

/// Drops the rounding noise of a conversion, so that 0.0922 Ω does not come back as 0.09219999999999999.
double tidy(double value);

std::string percent(double share);

/// "1 bus", "33 buses".
std::string counted(std::size_t count, std::string_view one, std::string_view many);

/// "a, b and c", or "a, b and 7 more" past `most`.
std::string listed(std::vector<std::string> const& items, std::size_t most = 12,
                   std::string_view last_word = "and");

std::string capitalised(std::string_view text);
std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);

/// The user's text in quotes, shortened if it would swamp a message.
std::string in_quotes(std::string_view text);

/// " Did you mean 'x'?" for the candidate nearest to a mistyped word; empty if none is close.
std::string suggestion(std::string_view word, std::vector<std::string> const& candidates);

/// The whole text as a finite number with a decimal point.
std::optional<double> parse_number(std::string_view text);

bool is_utf8(std::string_view text);

/// Scales a figure that may be absent, and tidies it.
inline void scale(std::optional<double>& figure, double ratio) {
    if (figure)
        figure = tidy(*figure * ratio);
}

inline bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

template <class... Values>
void add_line(std::vector<std::string>& lines, fmt::format_string<Values...> text, Values&&... values) {
    lines.push_back(fmt::format(text, std::forward<Values>(values)...));
}

} // namespace islet
