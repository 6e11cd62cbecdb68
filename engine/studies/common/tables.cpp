#include "studies/common/tables.hpp"

#include "model/field.hpp"
#include "model/ratings.hpp"
#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"

#include <cmath>
#include <numbers>

namespace islet {
namespace {

constexpr int most_period_rows = 2016;
constexpr std::size_t most_unit_columns = 24;

/// The period in which a live bus is lowest or highest; -1 if it is never live.
int extreme_period(std::vector<double> const& v_pu, double sign) {
    int best = -1;
    for (int t = 0; t < std::ssize(v_pu); ++t)
        if (v_pu[t] > 0 && (best < 0 || sign * (v_pu[t] - v_pu[best]) > roundoff))
            best = t;
    return best;
}

std::optional<VoltageExtreme> voltage_extreme(Project const& project, Result const& result, double sign) {
    std::optional<VoltageExtreme> extreme;
    if (project.buses.size() < 2 || !result.metrics.contains("v_min_pu"))
        return extreme;
    for (auto const& bus : project.buses) {
        auto const& v_pu = result.series.at(bus, "v_pu");
        if (int const t = extreme_period(v_pu, sign);
            t >= 0 && (!extreme || sign * (v_pu[t] - extreme->v_pu) > roundoff))
            extreme = {v_pu[t], "bus " + bus.id +
                                    (result.horizon.periods > 1 ? " at " + result.horizon.label(t) : "")};
    }
    return extreme;
}

Table bus_table(Project const& project, Result const& result) {
    bool const one_moment = result.horizon.periods == 1;
    Table table{"Buses", {{"Bus"}, {"Nominal", "kV", 3}}};
    if (one_moment)
        table.columns.insert(table.columns.end(), {{"Voltage", "p.u.", 4}, {"Angle", "°", 3}});
    else
        table.columns.insert(table.columns.end(),
                             {{"Lowest", "p.u.", 4}, {"At"}, {"Highest", "p.u.", 4}, {"At"}});
    table.columns.push_back({"State"});
    for (auto const& bus : project.buses) {
        auto const& v_pu = result.series.at(bus, "v_pu");
        int const low = extreme_period(v_pu, -1), high = extreme_period(v_pu, 1);
        auto& row = table.rows.emplace_back(std::vector<Cell>{bus.id, bus.kv});
        if (low < 0) {
            row.resize(table.columns.size() - 1);
            row.emplace_back("Dead");
            continue;
        }
        if (one_moment)
            row.insert(row.end(), {v_pu[0], result.series.at(bus, "angle_deg")[0]});
        else
            row.insert(row.end(),
                       {v_pu[low], result.horizon.label(low), v_pu[high], result.horizon.label(high)});
        if (std::ranges::min(v_pu) == 0)
            row.emplace_back("Dead at times");
        else
            row.emplace_back(
                v_pu[low] < bus.v_min_pu - voltage_tolerance_pu
                    ? "Too low"
                    : (v_pu[high] > bus.v_max_pu + voltage_tolerance_pu ? "Too high" : "Within limits"));
    }
    return table;
}

std::vector<Cell> branch_row(Result const& result, char const* list, Connection const& branch,
                             double from_kv) {
    auto const series = [&](char const* quantity) -> auto const& {
        return result.series.at({list, branch.id, quantity});
    };
    auto const &p = series("p_kw"), &q = series("q_kvar");
    auto const& v_pu = result.series.at({"buses", branch.from, "v_pu"});
    auto const squared_current = [&](int t) {
        return v_pu[t] > 0 ? (p[t] * p[t] + q[t] * q[t]) / (v_pu[t] * v_pu[t]) : 0;
    };
    int peak = 0;
    for (int t = 1; t < result.horizon.periods; ++t)
        peak = squared_current(t) > squared_current(peak) ? t : peak;
    double const kv = from_kv * v_pu[peak];
    bool const one_moment = result.horizon.periods == 1;
    std::vector<Cell> row{branch.id, branch.from,
                          branch.to, p[peak],
                          q[peak],   kv > 0 ? std::hypot(p[peak], q[peak]) / (std::numbers::sqrt3 * kv) : 0};
    if (!one_moment)
        row.emplace_back(result.horizon.label(peak));
    bool const is_rated = result.series.find({list, branch.id, "loading"}) != nullptr;
    row.push_back(is_rated ? Cell{100 * std::ranges::max(series("loading"))} : Cell{});
    row.emplace_back(sum_of(series("loss_kw")) * (one_moment ? 1 : result.horizon.step_h()));
    row.emplace_back(std::ranges::max(series("closed")) == 0 ? "Open" : "");
    return row;
}

Table branch_table(Project const& project, Result const& result) {
    Table table{"Branches", {{"Branch"}, {"From"}, {"To"}}};
    if (result.horizon.periods == 1)
        table.columns.insert(
            table.columns.end(),
            {{"P", "kW"}, {"Q", "kvar"}, {"Current", "A"}, {"Loading", "%"}, {"Losses", "kW", 3}});
    else
        table.columns.insert(table.columns.end(), {{"P at peak", "kW"},
                                                   {"Q at peak", "kvar"},
                                                   {"Current at peak", "A"},
                                                   {"At"},
                                                   {"Highest loading", "%"},
                                                   {"Losses", "kWh", 2}});
    table.columns.push_back({"Switch"});
    std::map<std::string, double> kv;
    for (auto const& bus : project.buses)
        kv[bus.id] = three_phase_kv(bus);
    for (auto const& line : project.lines)
        table.rows.push_back(branch_row(result, "lines", line, kv[line.from]));
    for (auto const& unit : project.transformers)
        table.rows.push_back(branch_row(result, "transformers", unit, kv[unit.from]));
    return table;
}

Table converter_table(Project const& project, Result const& result) {
    bool const one_moment = result.horizon.periods == 1;
    std::string const unit = one_moment ? "kW" : "kWh";
    Table table{"Converters",
                {{"Converter"},
                 {"From"},
                 {"To"},
                 {"Forward", unit},
                 {"Backward", unit},
                 {"Losses", unit, 2},
                 {"Efficiency", "%", 2},
                 {"Highest loading", "%"}}};
    double const scale = one_moment ? 1 : result.horizon.step_h();
    for (auto const& converter : project.converters) {
        auto const forward_kw = positive_part(result.series.at(converter, "p_kw")),
                   backward_kw = positive_part(result.series.at(converter, "p_to_kw"), -1);
        double const lost = sum_of(result.series.at(converter, "loss_kw")),
                     input = sum_of(forward_kw) + sum_of(backward_kw);
        table.rows.push_back({converter.id, converter.from, converter.to, scale * sum_of(forward_kw),
                              scale * sum_of(backward_kw), scale * lost,
                              input > 0.01 ? Cell{100 * (1 - lost / input)} : Cell{},
                              100 * std::max(std::ranges::max(forward_kw), std::ranges::max(backward_kw)) /
                                  converter.rating_kw});
    }
    return table;
}

/// Calls `visit(list, element, kind, bus)` for everything that supplies power.
template <class Visit>
void for_each_source(Project const& project, Visit visit) {
    for (auto const& grid : project.grids)
        visit("grids", grid, "Grid", grid.bus);
    for (auto const& unit : project.generators)
        visit("generators", unit, "Generator", unit.bus);
    for (auto const& unit : project.renewables)
        visit("renewables", unit, unit.kind == Resource::pv ? "PV" : "Wind", unit.bus);
    for (auto const& unit : project.batteries)
        visit("batteries", unit, "Battery", unit.bus);
    for (auto const& unit : project.trucks)
        visit("trucks", unit, "Truck", "");
}

} // namespace

void add_cost_table(Page& page, Result const& result) {
    Table table{"Costs", {{"Item"}, {"Cost", result.currency, 2}}};
    for (auto const& [heading, amount] : result.costs)
        if (std::abs(amount) >= 0.005)
            table.rows.push_back({cost_label(heading), amount});
    std::ranges::stable_sort(table.rows, std::greater{},
                             [](auto const& row) { return std::get<double>(row[1]); });
    table.rows.push_back({"Total", result.objective.value_or(0)});
    page.tables.push_back(std::move(table));
}

void add_controlled_load_table(Page& page, Project const& project, Result const& result) {
    Table table{
        "Flexible and dump loads",
        {{"Name"}, {"Kind"}, {"Bus"}, {"Taken", "kWh"}, {"Missed", "kWh"}, {"Peak", "kW"}, {"Running", "h"}}};
    double const dt = result.horizon.step_h();
    auto const add = [&](auto const& load) {
        auto const& p_kw = result.series.at(load, "p_kw");
        auto const* demand_kw = result.series.find(load, "demand_kw");
        table.rows.push_back(
            {load.id, capitalised(load.list.singular), load.bus, dt * sum_of(p_kw),
             demand_kw ? Cell{dt * std::max(0.0, sum_of(*demand_kw) - sum_of(p_kw))} : Cell{},
             std::ranges::max(p_kw),
             dt * sum_of(p_kw, [](double kw) { return kw > negligible_kw ? 1 : 0; })});
    };
    std::ranges::for_each(project.flexible_loads, add);
    std::ranges::for_each(project.dump_loads, add);
    if (!table.rows.empty())
        page.tables.push_back(std::move(table));
}

void add_equipment_table(Page& page, Project const& project, Result const& result) {
    double const dt = result.horizon.step_h();
    bool const one_moment = result.horizon.periods == 1;
    Table table{"Equipment", {{"Name"}, {"Kind"}, {"Bus"}}};
    if (one_moment)
        table.columns.insert(table.columns.end(), {{"P", "kW"}, {"Q", "kvar"}});
    else
        table.columns.insert(table.columns.end(), {{"Supplied", "kWh"},
                                                   {"Absorbed", "kWh"},
                                                   {"Peak", "kW"},
                                                   {"Curtailed", "kWh"},
                                                   {"Running", "h"}});
    for_each_source(project, [&](char const* list, Element const& unit, char const* kind,
                                 std::string const& bus) {
        auto const& p = result.series.at({list, unit.id, "p_kw"});
        auto const* available = result.series.find({list, unit.id, "available_kw"});
        auto const* on = result.series.find({list, unit.id, "on"});
        auto& row = table.rows.emplace_back(std::vector<Cell>{unit.id, kind, bus});
        if (one_moment)
            row.insert(row.end(), {p[0], result.series.at({list, unit.id, "q_kvar"})[0]});
        else
            row.insert(row.end(),
                       {dt * sum_of(positive_part(p)), dt * sum_of(positive_part(p, -1)), std::ranges::max(p),
                        available ? Cell{dt * (sum_of(*available) - sum_of(p))} : Cell{},
                        on ? Cell{dt * sum_of(*on)} : Cell{}});
    });
    if (!table.rows.empty())
        page.tables.push_back(std::move(table));
    add_controlled_load_table(page, project, result);
}

Table table_by_period(std::string title, Horizon const& horizon) {
    Table table{std::move(title), {{"Time"}}};
    for (int t = 0; t < horizon.periods; ++t)
        table.rows.push_back({horizon.label(t)});
    return table;
}

void add_period_column(Table& table, TableColumn column, std::vector<double> const& values, double scale) {
    table.columns.push_back(std::move(column));
    for (std::size_t t = 0; t < values.size(); ++t)
        table.rows[t].emplace_back(scale * values[t]);
}

void add_period_table(Page& page, Project const& project, Result const& result) {
    if (result.horizon.periods < 2 || result.horizon.periods > most_period_rows)
        return;
    Table table = table_by_period("Periods", result.horizon);
    add_period_column(table, {"Load served", "kW"}, total_load(result, "p_kw"));
    for_each_source(project, [&](char const* list, Element const& unit, char const*, std::string const&) {
        if (table.columns.size() > most_unit_columns)
            return;
        add_period_column(table, {unit.id, "kW"}, result.series.at({list, unit.id, "p_kw"}));
        if (auto const* soc = result.series.find({list, unit.id, "soc"}))
            add_period_column(table, {unit.id + " SOC", "%"}, *soc, 100);
    });
    auto const add_drawn = [&](auto const& load) {
        if (table.columns.size() <= most_unit_columns)
            add_period_column(table, {load.id + " draws", "kW"}, result.series.at(load, "p_kw"));
    };
    std::ranges::for_each(project.flexible_loads, add_drawn);
    std::ranges::for_each(project.dump_loads, add_drawn);
    std::string const& bus = project.grids.empty() ? project.buses.front().id : project.grids.front().bus;
    if (auto const* price = result.series.find({"buses", bus, "marginal_price"}))
        add_period_column(table, {"Price at bus " + bus, unit_text("¤/kWh", result.currency), 4}, *price);
    page.tables.push_back(std::move(table));
}

void add_network_tables(Page& page, Project const& project, Result const& result) {
    if (!project.converters.empty())
        page.tables.push_back(converter_table(project, result));
    if (project.buses.size() < 2 || !result.metrics.contains("losses_kw"))
        return;
    page.tables.push_back(bus_table(project, result));
    if (Table branches = branch_table(project, result); !branches.rows.empty())
        page.tables.push_back(std::move(branches));
}

void add_plan_tables(Page& page, Project const& project, Result const& result) {
    add_cost_table(page, result);
    add_equipment_table(page, project, result);
    add_period_table(page, project, result);
    add_network_tables(page, project, result);
}

std::optional<VoltageExtreme> lowest_voltage(Project const& project, Result const& result) {
    return voltage_extreme(project, result, -1);
}

std::optional<VoltageExtreme> highest_voltage(Project const& project, Result const& result) {
    return voltage_extreme(project, result, 1);
}

} // namespace islet
