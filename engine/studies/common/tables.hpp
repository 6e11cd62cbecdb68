#pragma once

#include "model/project.hpp"
#include "results/result.hpp"

// The tables and headline figures that studies of operation share.
namespace islet {

/// A row a period, with only its time so far.
Table table_by_period(std::string title, Horizon const& horizon);
void add_period_column(Table& table, TableColumn column, std::vector<double> const& values, double scale = 1);

void add_cost_table(Page& page, Result const& result);
void add_controlled_load_table(Page& page, Project const& project, Result const& result);
/// With the one above.
void add_equipment_table(Page& page, Project const& project, Result const& result);
/// A row a period; left out of long studies, whose series say the same.
void add_period_table(Page& page, Project const& project, Result const& result);
void add_network_tables(Page& page, Project const& project, Result const& result);

/// The four above.
void add_plan_tables(Page& page, Project const& project, Result const& result);

struct VoltageExtreme {
    double v_pu = 0;
    /// "bus 18 at 19:00".
    std::string place;
};

/// Over live buses; nothing if there are none, or only one bus.
std::optional<VoltageExtreme> lowest_voltage(Project const& project, Result const& result);
std::optional<VoltageExtreme> highest_voltage(Project const& project, Result const& result);

} // namespace islet
