#pragma once

#include "ui/document/edit.hpp"
#include "ui/document/parts.hpp"

// New elements, with figures that suit the network that they join, so that a fresh drawing runs at once.
namespace islet::ui {

Project new_project();

/// With no voltage, it is of the kind and voltage of the nearest bus.
ElementRef add_bus(Edit& edit, double x, double y, std::optional<double> kv = std::nullopt, bool dc = false);

/// Whether only a converter can join two buses.
bool needs_converter(Project const& project, std::string const& from, std::string const& to);

ElementRef add_equipment(Edit& edit, Part part, std::string const& bus);

/// A line between two voltages becomes a transformer, or a converter if an end is DC.
ElementRef add_connection(Edit& edit, Part part, std::string const& from, std::string const& to,
                          Switch state);

/// With a bus it is a station, and otherwise a junction.
ElementRef add_road_node(Edit& edit, double x, double y, std::optional<std::string> const& bus);
ElementRef add_road(Edit& edit, std::string const& from, std::string const& to);
ElementRef add_truck(Edit& edit, std::string const& start);

/// Moves buses into a microgrid; with no name, into a new one.
ElementRef group_buses(Edit& edit, std::vector<std::string> const& buses,
                       std::optional<std::string> microgrid);

ElementRef add_profile(Edit& edit);
/// A row of a design's candidates, with round costs that are usual for this kind of unit.
Record starter_candidate(Project const& project, std::string const& unit);
ElementRef add_study(Edit& edit, std::string const& kind);

/// Gives steady loads a daily shape and steady grids a time-of-use price.
void apply_typical_day(Edit& edit);

} // namespace islet::ui
