#include "devices/step.hpp"
#include "devices/terminals.hpp"
#include "io/matpower/bus_type.hpp"
#include "io/matpower/matpower.hpp"
#include "model/sampler.hpp"
#include "network/circuit.hpp"
#include "network/topology.hpp"

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

constexpr double kw_per_mw = 1000, base_mva = 10, no_limit = 1e6;

std::string row_of(std::vector<double> const& numbers) {
    std::string text;
    for (double const number : numbers)
        text += fmt::format("\t{:.15g}", number + 0.0);
    return text + ";\n";
}

std::string function_name(std::string const& name) {
    std::string plain;
    for (char const letter : name.substr(0, 60))
        plain += (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'z') ||
                         (letter >= 'A' && letter <= 'Z')
                     ? letter
                     : '_';
    return plain.empty() || plain[0] <= '9' || plain[0] == '_' ? "case" + plain : plain;
}

class Writer {
public:
    Writer(Project const& project, double start_h)
        : project_{project}, circuit_{project},
          sampler_{project, {project.info.start, std::llround(60 * start_h), 60, 1}},
          demand_kva_(project.buses.size()), types_(project.buses.size(), BusType::load) {
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            shunt_kva_.push_back(circuit_.shunt_kva(bus));
    }

    ExportedNetwork write(std::string const& name) {
        number_buses();
        std::string const branches = branch_rows();
        add_loads();
        add_sources();
        settle_islands();
        list_what_is_left();
        std::string text =
            fmt::format("function mpc = {}\n% Written by Islet.\nmpc.version = '2';\nmpc.baseMVA = {};\n",
                        function_name(name), base_mva);
        text += "\n%\tbus_i\ttype\tPd\tQd\tGs\tBs\tarea\tVm\tVa\tbaseKV\tzone\tVmax\tVmin\nmpc.bus = [\n" +
                bus_rows() + "];\n";
        text +=
            "\n%\tbus\tPg\tQg\tQmax\tQmin\tVg\tmBase\tstatus\tPmax\tPmin\nmpc.gen = [\n" + units_ + "];\n";
        text += "\n%\tfbus\ttbus\tr\tx\tb\trateA\trateB\trateC\tratio\tangle\tstatus\tangmin\tangmax\nmpc."
                "branch = [\n" +
                branches + "];\n";
        text += "\n%\tmodel\tstartup\tshutdown\tn\tc2\tc1\tc0\nmpc.gencost = [\n" + costs_ + "];\n";
        return {text + bus_names(), notes_.lines()};
    }

private:
    void number_buses() {
        keeps_ids_ = std::ranges::all_of(project_.buses, [](Bus const& bus) {
            auto const number = parse_number(bus.id);
            return number >= 1 && number < 1e9 && exact(std::round(*number)) == bus.id;
        });
        for (auto const& bus : project_.buses)
            numbers_.push_back(keeps_ids_ ? parse_number(bus.id).value_or(0)
                                          : static_cast<double>(numbers_.size() + 1));
        if (!keeps_ids_)
            notes_.add("Buses are numbered from 1 in their order, and their ids are in mpc.bus_name");
    }

    std::string bus_names() const {
        std::string text;
        for (auto const& bus : project_.buses) {
            text += "\t'";
            for (char const letter : bus.id)
                text.append(letter == '\'' ? 2 : 1, static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
            text += "';\n";
        }
        return keeps_ids_ ? "" : "\nmpc.bus_name = {\n" + text + "};\n";
    }

    std::string branch_rows() {
        std::string text;
        for (auto const& branch : circuit_.branches()) {
            Complex impedance = branch.impedance * base_mva * kw_per_mw;
            if (impedance == Complex{}) {
                impedance = {0, 1e-8};
                notes_.add("MATPOWER needs an impedance, so these get a reactance of 1e-8 p.u.",
                           branch.element.id);
            }
            bool const is_closed = branch.switch_state != Switch::open;
            if (is_closed && branch.end_shunt_kva.real() != 0) {
                shunt_kva_[branch.from] += branch.end_shunt_kva.real() / (branch.ratio * branch.ratio);
                shunt_kva_[branch.to] += branch.end_shunt_kva.real();
                notes_.add("No-load losses become shunts at the buses", branch.element.id);
            }
            if (branch.switch_state == Switch::closed)
                notes_.add("MATPOWER does not mark closed switches", branch.element.id);
            text += row_of({numbers_[branch.from], numbers_[branch.to], impedance.real(), impedance.imag(),
                            -2 * branch.end_shunt_kva.imag() / (base_mva * kw_per_mw),
                            (branch.is_rated() ? branch.most_kva(1) : 0) / kw_per_mw, 0, 0,
                            branch.element.list == "lines" ? 0 : branch.ratio, branch.shift_deg,
                            is_closed ? 1.0 : 0.0, -360, 360});
        }
        return text;
    }

    double now(Varying const& quantity) const { return sampler_.values(quantity).front(); }

    /// Every device that MATPOWER does not have as a source.
    void add_loads() {
        Result held{.horizon = sampler_.horizon()};
        SetPoints flow{project_, held};
        hold_all_set_points(flow);
        DeviceKinds const apart = kinds<Grid, Generator, Renewable, Truck>();
        BusDemand const demand = demand_of(project_, circuit_, held.series, apart);
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            demand_kva_[bus] += demand.at(bus, 0);
        for_each_device(project_, [&]<class D>(D const& device) {
            if (!std::same_as<D, Load> && !apart.contains(D::list.key))
                notes_.add(std::string{D::list.title} +
                               " are only their set points, added to the load of their buses",
                           device.id);
        });
    }

    void add_unit(Generator const& unit, Complex output_kva) {
        constexpr std::size_t columns = 21; // The last are a capability curve and ramps, which stay zero.
        std::vector<double> row{numbers_[circuit_.bus(unit.bus)],
                                output_kva.real() / kw_per_mw,
                                output_kva.imag() / kw_per_mw,
                                highest_kvar(unit) / kw_per_mw,
                                lowest_kvar(unit) / kw_per_mw,
                                unit.v_set_pu.value_or(1),
                                base_mva,
                                1,
                                unit.p_max_kw / kw_per_mw,
                                unit.p_min_kw / kw_per_mw};
        row.resize(columns);
        units_ += row_of(row);
        costs_ += row_of({2, unit.start_cost, 0, 3, unit.quadratic_cost * kw_per_mw * kw_per_mw,
                          (unit.energy_cost + unit.maintenance_cost) * kw_per_mw, unit.no_load_cost});
    }

    void add_sources() {
        for (auto const& grid : project_.grids) {
            Generator unit{grid, -grid.export_limit_kw.value_or(no_limit * kw_per_mw),
                           grid.import_limit_kw.value_or(no_limit * kw_per_mw), 0, now(grid.buy_price)};
            unit.q_min_kvar = -no_limit * kw_per_mw;
            unit.q_max_kvar = no_limit * kw_per_mw;
            unit.v_set_pu = grid.v_pu;
            types_[circuit_.bus(grid.bus)] = BusType::reference;
            add_unit(unit, {});
        }
        for (auto const& unit : project_.generators)
            if (BusType& type = types_[circuit_.bus(unit.bus)]; unit.v_set_pu && type == BusType::load)
                type = BusType::held;
        for (auto const& unit : project_.generators)
            add_beside_others(unit, {now(unit.p_set_kw), now(unit.q_set_kvar)});
        for (auto const& source : project_.renewables) {
            Generator unit{source, 0, sampler_.available_kw(source).front(), 0, source.energy_cost};
            unit.power_factor = source.power_factor;
            add_beside_others(unit, unit.p_max_kw);
        }
    }

    /// At a bus whose voltage is held, MATPOWER would let every generator hold it.
    void add_beside_others(Generator const& unit, Complex output_kva) {
        BusType const type = types_[circuit_.bus(unit.bus)];
        if (type == BusType::load || (type == BusType::held && unit.v_set_pu)) {
            add_unit(unit, output_kva);
            sources_at_.insert(circuit_.bus(unit.bus));
            return;
        }
        demand_kva_[circuit_.bus(unit.bus)] -= output_kva;
        notes_.add("Sources at a bus whose voltage another holds are taken off its load", unit.id);
    }

    void settle_islands() {
        Topology const topology = normal_topology(project_, circuit_);
        for (auto const& island : topology.islands) {
            if (island.source.is_grid())
                continue;
            int const root = island.buses.front();
            types_[root] = BusType::reference;
            if (!sources_at_.contains(root)) {
                Generator stand_in{
                    {{}, project_.buses[root].id}, -no_limit * kw_per_mw, no_limit * kw_per_mw};
                stand_in.v_set_pu = island.source.v_pu;
                add_unit(stand_in, {});
            }
            notes_.add("The source of an island becomes a reference generator", island.source.element.id);
        }
        for (int bus = 0; bus < circuit_.bus_count(); ++bus) {
            if (!topology.is_live(bus)) {
                types_[bus] = BusType::isolated;
                notes_.add("Buses with no source are marked as isolated", project_.buses[bus].id);
            }
        }
    }

    std::string bus_rows() const {
        std::string text;
        for (std::size_t index = 0; index < project_.buses.size(); ++index) {
            Bus const& bus = project_.buses[index];
            text += row_of({numbers_[index], static_cast<double>(types_[index]),
                            demand_kva_[index].real() / kw_per_mw, demand_kva_[index].imag() / kw_per_mw,
                            shunt_kva_[index].real() / kw_per_mw, -shunt_kva_[index].imag() / kw_per_mw, 1, 1,
                            0, bus.kv, 1, bus.v_max_pu, bus.v_min_pu});
        }
        return text;
    }

    void list_what_is_left() {
        if (!project_.profiles.empty())
            notes_.add(fmt::format("Whatever follows a profile has its mean over the hour from {} on {}",
                                   sampler_.horizon().clock(0), sampler_.horizon().date(0)));
        auto const lacks = [&](bool is_there, char const* what) {
            if (is_there)
                notes_.add("The format has no place for", what);
        };
        lacks(true, "ids and positions of equipment");
        lacks(!project_.studies.empty(), "studies");
        lacks(!project_.road_nodes.empty(), "roads and trucks");
        lacks(!project_.microgrids.empty(), "microgrids");
        lacks(!project_.conductors.empty(), "conductors");
        lacks(std::ranges::any_of(project_.lines, [](Line const& line) { return line.rating_a.has_value(); }),
              "ratings in amperes (they are written as power at nominal voltage)");
        lacks(!project_.site_plans.empty(), "site plans");
        lacks(!project_.annotations.empty(), "annotations");
        lacks(std::ranges::any_of(project_.generators,
                                  [](Generator const& unit) {
                                      return unit.ramp_kw_per_min || unit.min_up_h > 0 || unit.min_down_h > 0;
                                  }),
              "ramps and minimum times");
        lacks(
            std::ranges::any_of(project_.loads,
                                [](Load const& load) { return load.interruption_cost || load.tariff != 0; }),
            "the values of loads");
        lacks(std::ranges::any_of(project_.grids,
                                  [](Grid const& grid) {
                                      return (grid.sell_price != grid.buy_price &&
                                              grid.export_limit_kw != 0) ||
                                             grid.demand_charge != 0;
                                  }),
              "sell prices that differ from buy prices, and demand charges");
        lacks(std::ranges::any_of(
                  project_.grids,
                  [](Grid const& grid) { return !grid.rates.empty() || grid.fixed_charge != 0; }),
              "rates and fixed charges");
        lacks(std::ranges::any_of(project_.generators,
                                  [](Generator const& unit) { return unit.fuel_price != 0; }),
              "fuel prices");
    }

    Project const& project_;
    Circuit circuit_;
    Sampler sampler_;
    std::vector<Complex> demand_kva_, shunt_kva_;
    std::vector<BusType> types_;
    std::vector<double> numbers_;
    std::set<int> sources_at_;
    bool keeps_ids_ = false;
    std::string units_, costs_;
    NoteList notes_;
};

} // namespace

ExportedNetwork export_matpower(Project const& project, std::string const& name, double start_h) {
    if (auto const bus = std::ranges::find(project.buses, true, &Bus::dc); bus != project.buses.end())
        throw InputError{"Bus {} is DC, which a MATPOWER case cannot hold. Export to .xlsx or .json instead.",
                         in_quotes(bus->id)};
    return Writer{project, start_h}.write(name);
}

} // namespace islet
