#pragma once

#include <initializer_list>
#include <string>

namespace islet {

/// " hour utc " for "HourUTC".
std::string spaced_words(std::string const& heading);

bool mentions(std::string const& heading, std::initializer_list<char const*> words);

/// As "Meter ID" does: its numbers are names, and measure nothing.
bool names_an_identifier(std::string const& heading);

/// As "Consumption" and "Netzbezug" do.
bool names_consumption(std::string const& heading);

/// As "PV production" and "Einspeisung" do.
bool names_generation(std::string const& heading);

} // namespace islet
