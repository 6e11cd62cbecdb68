#pragma once

#include "model/project.hpp"
#include "results/result.hpp"

#include <set>

// The charts that studies of operation share. Each adds nothing where it would have nothing to show.
namespace islet {

void add_dispatch_chart(Page& page, Project const& project, Result const& result, bool with_losses);
Chart part_dispatch_chart(Project const& project, Result const& result, std::set<std::string> const& buses,
                          std::string const& name, Trace inflow);
void add_soc_chart(Page& page, Project const& project, Result const& result);
/// With `plan_soc` beside it. The result must have several periods.
void add_planned_soc_chart(Page& page, Project const& project, Result const& result);
/// The profile along the feeder and, over several periods, the map. `note` follows their titles.
void add_voltage_charts(Page& page, Project const& project, Result const& result,
                        std::string const& note = {});
/// What the titles say of voltages that a plan with this network setting shows.
std::string voltage_note(NetworkModel network);
/// By day and hour: the state of charge, and the power of the grids, generators and batteries.
void add_calendar_charts(Page& page, Project const& project, Result const& result);
/// How a verdict ends: what is known of the plan on the network.
std::string network_clause(Project const& project, NetworkModel network);
void add_cost_chart(Page& page, Result const& result);
void add_price_chart(Page& page, Project const& project, Result const& result);
void add_truck_charts(Page& page, Project const& project, Result const& result);
void add_soft_open_point_charts(Page& page, Project const& project, Result const& result);

void add_converter_charts(Page& page, Project const& project, Result const& result);

/// For traces that stand for no technology.
Tone series_tone(std::size_t number);

/// "Demand charge" for "demand_charge".
std::string cost_label(std::string const& heading);

} // namespace islet
