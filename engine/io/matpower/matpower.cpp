#include "io/matpower/matpower.hpp"

#include "io/matpower/bus_type.hpp"
#include "io/matpower/interpreter.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/text.hpp"
#include "model/unique_ids.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>
#include <span>
#include <unordered_map>

namespace islet {
namespace {

using matlab::Matrix;
using Row = std::span<double const>;

// The columns of MATPOWER's case format, from zero.
namespace bus_column {
enum { number, type, pd, qd, gs, bs, area, vm, va, base_kv, zone, v_max, v_min, count };
}
namespace gen_column {
enum { bus, pg, qg, q_max, q_min, vg, base, status, p_max, p_min, count };
}
namespace branch_column {
enum { from, to, r, x, b, rate_a, rate_b, rate_c, ratio, shift, status, count };
}
namespace cost_column {
enum { model, startup, shutdown, terms, count };
}

constexpr double kilo = 1000;
/// In MW or Mvar. Larger limits, such as 9999 on a small case, are kept; these stand for none.
constexpr double unlimited = 1e6;

std::optional<double> limit_of(double mega) {
    return std::abs(mega) < unlimited ? std::optional{tidy(mega * kilo)} : std::nullopt;
}

class Importer {
public:
    Importer(matlab::Workspace workspace, std::string const& name) : workspace_{std::move(workspace)} {
        auto const& outputs = workspace_.outputs;
        // Version 1 of the format returns the tables one by one.
        prefix_ = outputs.size() > 1 ? "" : (outputs.empty() ? "mpc" : outputs[0]) + ".";
        project_.info.name = is_utf8(name) ? name : "";
    }

    ImportedNetwork run() {
        Matrix const* base = find("baseMVA");
        if (!base || base->values.size() != 1 || !(base->values[0] > 0) || std::isinf(base->values[0]))
            throw InputError{"This is not a MATPOWER case: {}baseMVA must be one positive number.", prefix_};
        base_mva_ = base->values[0];
        if (auto const* dc_lines = find("dcline"); dc_lines && !dc_lines->values.empty())
            throw InputError{"It has DC lines, which cannot be imported. Remove them, or replace each by a "
                             "load and a generator."};

        auto const buses = table("bus", bus_column::count, {bus_column::v_max});
        if (buses.size() > limits::buses)
            throw InputError{"It has {}, and the limit is {}.", counted(buses.size(), "bus", "buses"),
                             fixed(limits::buses, 0)};
        for (Row const row : buses)
            add_bus(row);
        for (Row const row : table("branch", branch_column::count,
                                   {branch_column::rate_a, branch_column::rate_b, branch_column::rate_c}))
            add_branch(row);
        auto const units =
            table("gen", gen_column::count,
                  {gen_column::q_max, gen_column::q_min, gen_column::p_max, gen_column::p_min});
        auto const costs = find("gencost") ? table("gencost", cost_column::count, {}) : std::vector<Row>{};
        for (std::size_t index = 0; index < units.size(); ++index)
            add_unit(units[index], index < costs.size() ? costs[index] : Row{}, index + 1);
        if (costs.size() > units.size())
            notes_.add("Costs of reactive power are left out", "");
        ensure_a_grid();
        return {std::move(project_), all_notes()};
    }

private:
    Matrix const* find(std::string const& field) {
        used_.insert(prefix_ + field);
        auto const found = workspace_.variables.find(prefix_ + field);
        return found == workspace_.variables.end() ? nullptr : &found->second;
    }

    std::vector<Row> table(std::string const& field, std::size_t columns,
                           std::set<std::size_t> const& may_be_infinite) {
        Matrix const* matrix = find(field);
        if (!matrix || !matrix->is_numeric())
            throw InputError{"This is not a MATPOWER case: the matrix {}{} is missing.", prefix_, field};
        if (!matrix->values.empty() && matrix->columns < columns)
            throw InputError{"{}{} has {} columns, and MATPOWER's format needs {}.", prefix_, field,
                             matrix->columns, columns};
        std::vector<Row> rows;
        for (std::size_t row = 0; row < matrix->rows && !matrix->values.empty(); ++row) {
            rows.emplace_back(&matrix->values[row * matrix->columns], matrix->columns);
            for (std::size_t column = 0; column < (field == "gencost" ? matrix->columns : columns); ++column)
                if (double const value = rows.back()[column];
                    std::isnan(value) || (std::abs(value) > 1e30 && !may_be_infinite.contains(column)))
                    throw InputError{"{}{}, row {}, column {} is {}. Give a finite number.",
                                     prefix_,
                                     field,
                                     row + 1,
                                     column + 1,
                                     value};
        }
        return rows;
    }

    std::vector<std::string> all_notes() {
        used_.insert(prefix_ + "version");
        for (auto const& [name, value] : workspace_.variables)
            if (!prefix_.empty() && name.starts_with(prefix_) && !used_.contains(name))
                notes_.add("Islet has no use for these fields", name);
        return notes_.lines();
    }

    std::size_t bus_index(double number, char const* table_name) const {
        auto const found = bus_indices_.find(number);
        if (found == bus_indices_.end())
            throw InputError{"{}{} refers to bus {}, which {}bus does not have.", prefix_, table_name,
                             exact(number), prefix_};
        return found->second;
    }

    void add_bus(Row row) {
        using namespace bus_column;
        if (row[type] < 1 || row[type] > 4 || row[type] != std::round(row[type]))
            throw InputError{"Bus {} has type {}; MATPOWER's types are 1 to 4.", exact(row[number]),
                             exact(row[type])};
        if (!bus_indices_.emplace(row[number], project_.buses.size()).second)
            throw InputError{"Bus {} appears twice in {}bus. Renumber one.", exact(row[number]), prefix_};
        bus_types_.push_back(static_cast<BusType>(row[type]));
        Bus& bus = project_.buses.emplace_back(
            Bus{{exact(row[number])}, tidy(row[base_kv]), row[v_min], std::min(row[v_max], 10.0)});
        if (bus.kv <= 0) {
            bus.kv = 1;
            notes_.add("Buses with no base voltage are put at 1 kV, which changes no result in p.u.", bus.id);
        }
        if (row[pd] != 0 || row[qd] != 0)
            project_.loads.push_back(
                {{{"load" + bus.id}, bus.id}, tidy(row[pd] * kilo), tidy(row[qd] * kilo)});
        if (row[gs] != 0 || row[bs] != 0)
            project_.shunts.push_back(
                {{{"shunt" + bus.id}, bus.id}, tidy(row[bs] * kilo), tidy(row[gs] * kilo)});
    }

    void add_branch(Row row) {
        using namespace branch_column;
        std::size_t const from_index = bus_index(row[from], "branch"),
                          to_index = bus_index(row[to], "branch");
        Bus const &from_bus = project_.buses[from_index], &to_bus = project_.buses[to_index];
        bool const is_transformer = row[ratio] != 0 || row[shift] != 0 || from_bus.kv != to_bus.kv;
        bool const is_open = row[status] == 0 || bus_types_[from_index] == BusType::isolated ||
                             bus_types_[to_index] == BusType::isolated;
        Connection const ends{
            {ids_.take(fmt::format("{}{}-{}", is_transformer ? "T" : "L", from_bus.id, to_bus.id))},
            from_bus.id,
            to_bus.id,
            row[rate_a] > 0 ? limit_of(row[rate_a]) : std::nullopt,
            is_open ? Switch::open : Switch::none};
        if (!is_transformer) {
            double const base_ohm = to_bus.kv * to_bus.kv / base_mva_;
            project_.lines.push_back(
                {ends, tidy(row[r] * base_ohm), tidy(row[x] * base_ohm), tidy(row[b] / base_ohm * 1e6)});
            return;
        }
        Transformer& unit = project_.transformers.emplace_back(
            Transformer{ends, tidy(100 * row[r]), tidy(100 * row[x]), tidy(base_mva_ * kilo)});
        if (row[ratio] != 0 && row[ratio] != 1)
            unit.from_kv = tidy(row[ratio] * from_bus.kv);
        unit.no_load_kvar = tidy(0 - row[b] * base_mva_ * kilo);
        unit.shift_deg = row[shift];
    }

    /// No-load, energy and quadratic cost in Islet's units.
    std::array<double, 3> polynomial_of(Row cost, std::string const& id) {
        using namespace cost_column;
        std::array<double, 3> coefficients{};
        if (cost.empty())
            return coefficients;
        if (cost[model] != 2 || cost[terms] < 0 || cost[terms] > 3 ||
            cost[terms] > static_cast<double>(cost.size() - count)) {
            notes_.add("Only polynomial costs up to the square are imported; these units have none", id);
            return coefficients;
        }
        auto const given = static_cast<std::size_t>(cost[terms]);
        for (std::size_t power = 0; power < given; ++power)
            coefficients.at(power) = tidy(cost[count + given - 1 - power] / std::pow(kilo, power));
        if (cost[shutdown] != 0)
            notes_.add("Shutdown costs are left out", id);
        return coefficients;
    }

    void add_grid(Row row, Row cost, std::string const& bus) {
        using namespace gen_column;
        auto const existing = std::ranges::find(project_.grids, bus, &Grid::bus);
        if (existing != project_.grids.end()) {
            notes_.add(
                "Further generators at a reference bus are merged into its grid, which then has no limits",
                "bus " + bus);
            existing->import_limit_kw = existing->export_limit_kw = std::nullopt;
            existing->v_pu = row[vg];
            return;
        }
        Grid& grid = project_.grids.emplace_back(Grid{{{ids_.take("grid")}, bus}, row[vg]});
        if (row[p_min] > 0)
            notes_.add("A grid has no least import, so Pmin is left out", grid.id);
        // Cases made only for power flows leave both at 0.
        if (row[p_max] > 0 || (row[p_max] == 0 && row[p_min] < 0)) {
            grid.import_limit_kw = limit_of(row[p_max]);
            grid.export_limit_kw = limit_of(std::max(0.0, -row[p_min]));
        }
        auto const [no_load, energy, quadratic] = polynomial_of(cost, grid.id);
        // One cost holds for power in either direction.
        grid.buy_price = grid.sell_price = {energy};
        if (no_load != 0 || quadratic != 0)
            notes_.add("A grid's price is only the linear term of its generator's cost", grid.id);
    }

    void add_unit(Row row, Row cost, std::size_t number) {
        using namespace gen_column;
        std::size_t const index = bus_index(row[bus], "gen");
        std::string const& at = project_.buses[index].id;
        if (row[status] <= 0 || bus_types_[index] == BusType::isolated) {
            notes_.add("Generators that are out of service are left out",
                       fmt::format("row {} (bus {})", number, at));
            return;
        }
        if (bus_types_[index] == BusType::reference) {
            add_grid(row, cost, at);
            return;
        }
        Generator unit{{{ids_.take("gen" + at)}, at}};
        unit.p_max_kw = std::max(0.0, limit_of(row[p_max]).value_or(unlimited * kilo));
        unit.p_min_kw = std::clamp(limit_of(row[p_min]).value_or(0), 0.0, unit.p_max_kw);
        if (row[p_min] < 0)
            notes_.add("A schedule will not run these generators below zero, as the file allows", unit.id);
        unit.q_min_kvar = limit_of(row[q_min]).value_or(-unlimited * kilo);
        unit.q_max_kvar = limit_of(row[q_max]).value_or(unlimited * kilo);
        unit.p_set_kw = {tidy(row[pg] * kilo)};
        unit.initially_on = true;
        unit.grid_forming = false;
        auto const [no_load, energy, quadratic] = polynomial_of(cost, unit.id);
        unit.no_load_cost = no_load;
        unit.energy_cost = energy;
        unit.quadratic_cost = quadratic;
        unit.start_cost = cost.empty() ? 0 : cost[cost_column::startup];
        if (bus_types_[index] == BusType::held) {
            unit.v_set_pu = row[vg];
            if (!first_held_unit_)
                first_held_unit_ = {row, cost};
        } else {
            unit.q_set_kvar = {tidy(row[qg] * kilo)};
        }
        project_.generators.push_back(std::move(unit));
    }

    /// As in MATPOWER, the first voltage-holding bus stands in for a missing reference.
    void ensure_a_grid() {
        if (!project_.grids.empty())
            return;
        if (!first_held_unit_)
            throw InputError{"No reference bus (type 3) has a generator in service, so nothing sets the "
                             "voltage. Add one."};
        std::string const bus = exact(first_held_unit_->first[gen_column::bus]);
        std::erase_if(project_.generators, [&](Generator const& unit) { return unit.bus == bus; });
        add_grid(first_held_unit_->first, first_held_unit_->second, bus);
        notes_.add("No reference bus has a generator, so a voltage-holding bus became the grid",
                   "bus " + bus);
    }

    matlab::Workspace workspace_;
    std::string prefix_;
    std::set<std::string> used_;
    double base_mva_ = 1;
    Project project_;
    std::unordered_map<double, std::size_t> bus_indices_;
    std::vector<BusType> bus_types_;
    UniqueIds ids_;
    std::optional<std::pair<Row, Row>> first_held_unit_;
    NoteList notes_;
};

} // namespace

ImportedNetwork import_matpower(std::string_view source, std::string const& name) {
    return Importer{matlab::evaluate(source), name}.run();
}

} // namespace islet
