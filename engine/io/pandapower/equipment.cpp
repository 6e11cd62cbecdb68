#include "io/pandapower/importer.hpp"
#include "model/ratings.hpp"

namespace islet::pandapower {
namespace {

/// In MW or Mvar. From here on a limit stands for none.
constexpr double unlimited = 1e6;

std::optional<double> limit_of(Row const& row, char const* column) {
    auto const mega = row.maybe(column);
    return mega && std::abs(*mega) < unlimited ? std::optional{tidy(kilo * *mega)} : std::nullopt;
}

double scaled(Row const& row, char const* column) {
    return tidy(kilo * row.number(column, 0) * row.number("scaling", 1));
}

class Devices {
public:
    explicit Devices(Importer& importer)
        : importer_{importer}, project_{importer.project}, costs_{importer.table("poly_cost")} {
        for (Row const& row : costs_.rows())
            unused_costs_.emplace(row.text("et") + " " + exact(row.number("element")), row);
    }

    void add_all() {
        for (auto const& [name, add] : {std::pair{"ext_grid", &Devices::add_grid},
                                        {"gen", &Devices::add_generator},
                                        {"load", &Devices::add_load},
                                        {"sgen", &Devices::add_static_generator},
                                        {"storage", &Devices::add_storage},
                                        {"shunt", &Devices::add_shunt},
                                        {"ward", &Devices::add_ward},
                                        {"motor", &Devices::add_motor},
                                        {"asymmetric_load", &Devices::add_unbalanced},
                                        {"asymmetric_sgen", &Devices::add_unbalanced}}) {
            Frame const table = importer_.table(name);
            for (Row const& row : table.rows()) {
                if (Bus const* bus = importer_.bus_of(row, "bus"); !row.flag("in_service", true))
                    importer_.notes.add("Equipment that is out of service is left out", row.label());
                else if (bus)
                    (this->*add)(row, Equipment{{importer_.ids.take(name + row.index())}, bus->id});
            }
        }
        for (auto const& [element, row] : unused_costs_)
            importer_.notes.add("Costs are left out for", element);
    }

private:
    /// No-load, energy and quadratic cost, in Islet's units.
    std::array<double, 3> take_cost(Row const& row) {
        auto const found = unused_costs_.extract(row.label());
        if (!found)
            return {};
        Row const& cost = found.mapped();
        project_.info.currency = "EUR";
        if (cost.number("cq1_eur_per_mvar", 0) != 0 || cost.number("cq2_eur_per_mvar2", 0) != 0)
            importer_.notes.add("Costs of reactive power are left out", row.label());
        return {cost.number("cp0_eur", 0), tidy(cost.number("cp1_eur_per_mw", 0) / kilo),
                tidy(cost.number("cp2_eur_per_mw2", 0) / kilo / kilo)};
    }

    void add_grid(Row const& row, Equipment const& place) {
        Grid grid{place, row.number("vm_pu"), limit_of(row, "max_p_mw")};
        if (auto const lowest_kw = limit_of(row, "min_p_mw"))
            grid.export_limit_kw = std::max(0.0, -*lowest_kw);
        if (limit_of(row, "min_p_mw") > 0)
            importer_.notes.add("A grid has no least import, so min_p_mw is left out", grid.id);
        auto const [no_load, energy, quadratic] = take_cost(row);
        // One cost holds for power in either direction.
        grid.buy_price = grid.sell_price = {energy};
        if (no_load != 0 || quadratic != 0)
            importer_.notes.add("A grid's price is only the linear term of its cost", grid.id);
        project_.grids.push_back(std::move(grid));
    }

    Generator& add_dispatchable(Row const& row, Equipment const& place) {
        Generator& unit = project_.generators.emplace_back(Generator{place});
        unit.p_set_kw = {scaled(row, "p_mw")};
        unit.p_max_kw = std::max({0.0, unit.p_set_kw.constant,
                                  limit_of(row, "max_p_mw").value_or(limit_of(row, "sn_mva").value_or(0))});
        unit.p_min_kw = std::clamp(limit_of(row, "min_p_mw").value_or(0), 0.0, unit.p_max_kw);
        unit.q_min_kvar = limit_of(row, "min_q_mvar");
        unit.q_max_kvar = limit_of(row, "max_q_mvar");
        unit.initially_on = true;
        unit.grid_forming = false;
        auto const [no_load, energy, quadratic] = take_cost(row);
        unit.no_load_cost = no_load;
        unit.energy_cost = energy;
        unit.quadratic_cost = quadratic;
        if (energy == 0 && quadratic == 0)
            importer_.notes.add("These generators have no cost, so a schedule takes their energy as free",
                                unit.id);
        return unit;
    }

    void add_generator(Row const& row, Equipment const& place) {
        if (row.flag("slack", false)) {
            add_grid(row, place);
            importer_.notes.add("Slack generators become grids", place.id);
        } else {
            add_dispatchable(row, place).v_set_pu = row.number("vm_pu");
        }
    }

    void add_load(Row const& row, Equipment const& place) {
        project_.loads.push_back(
            {place, tidy(kilo * row.number("p_mw") * row.number("scaling", 1)), scaled(row, "q_mvar")});
        if (row.number("scaling", 1) != 1)
            importer_.notes.add("The powers of loads include their scaling");
        for (char const* column : {"const_z_percent", "const_i_percent", "const_z_p_percent",
                                   "const_z_q_percent", "const_i_p_percent", "const_i_q_percent"}) {
            if (row.number(column, 0) != 0) {
                importer_.notes.add(
                    "Loads that vary with voltage are taken as constant power, so results will differ",
                    place.id);
                break;
            }
        }
    }

    void add_static_generator(Row const& row, Equipment const& place) {
        std::string const type = lower_case(row.text("type"));
        bool const is_pv = type.find("pv") != std::string::npos || type.find("solar") != std::string::npos;
        bool const is_wind = type == "wp" || type == "wt" || type.find("wind") != std::string::npos;
        double const kw = kilo * row.number("p_mw"), scaling = row.number("scaling", 1);
        if (row.flag("controllable", false)) {
            add_dispatchable(row, place).q_set_kvar = {scaled(row, "q_mvar")};
        } else if ((is_pv || is_wind) && kw >= 0 && scaling >= 0 && scaling <= 2 &&
                   scaled(row, "q_mvar") == 0) {
            project_.renewables.push_back(
                {place, is_pv ? Resource::pv : Resource::wind, tidy(kw), {scaling}});
            if (scaling == 0)
                importer_.notes.add("Renewables with a scaling of 0 give nothing until they get a profile",
                                    place.id);
        } else {
            project_.loads.push_back({place, 0 - scaled(row, "p_mw"), 0 - scaled(row, "q_mvar")});
            importer_.notes.add("Static generators with a fixed output, other than PV and wind at unity "
                                "power factor, become negative loads",
                                place.id);
        }
    }

    void add_storage(Row const& row, Equipment const& place) {
        Battery& unit = project_.batteries.emplace_back(Battery{place});
        // pandapower counts charging as positive.
        unit.p_set_kw = {0 - scaled(row, "p_mw")};
        unit.q_set_kvar = {0 - scaled(row, "q_mvar")};
        unit.capacity_kwh = tidy(kilo * row.number("max_e_mwh", 0));
        double const kw = std::max(std::abs(unit.p_set_kw.constant), limit_of(row, "sn_mva").value_or(0));
        unit.charge_kw = std::abs(limit_of(row, "max_p_mw").value_or(kw));
        unit.discharge_kw = std::abs(limit_of(row, "min_p_mw").value_or(kw));
        if (double const kva = limit_of(row, "sn_mva").value_or(0); kva > 0)
            unit.inverter_kva = kva;
        unit.soc_min = unit.capacity_kwh > 0
                           ? std::clamp(kilo * row.number("min_e_mwh", 0) / unit.capacity_kwh, 0.0, 1.0)
                           : 0;
        unit.soc_initial = std::clamp(row.number("soc_percent", 50) / 100, unit.soc_min, 1.0);
        unit.grid_forming = false;
        importer_.notes.add("pandapower gives storage no efficiency, so these are lossless, and half full "
                            "where it gives no charge",
                            unit.id);
    }

    void add_shunt(Row const& row, Equipment const& place) {
        double const kv = importer_.bus_of(row, "bus")->kv, rated_kv = row.number("vn_kv", kv);
        double const factor = kilo * row.number("step", 1) * (rated_kv > 0 ? std::pow(kv / rated_kv, 2) : 1);
        project_.shunts.push_back(
            {place, tidy(0 - factor * row.number("q_mvar")), tidy(factor * row.number("p_mw", 0))});
        if (row.flag("step_dependency_table", false))
            importer_.notes.add("Step tables of shunts are left out, so results will differ", place.id);
    }

    void add_ward(Row const& row, Equipment const& place) {
        project_.loads.push_back({place, scaled(row, "ps_mw"), scaled(row, "qs_mvar")});
        project_.shunts.push_back({{{importer_.ids.take(place.id + "_shunt")}, place.bus},
                                   0 - scaled(row, "qz_mvar"),
                                   scaled(row, "pz_mw")});
    }

    void add_motor(Row const& row, Equipment const& place) {
        double const kw = scaled(row, "pn_mech_mw") * row.number("loading_percent", 100) /
                          std::max(1.0, row.number("efficiency_percent", 100));
        project_.loads.push_back(
            {place, tidy(kw), tidy(kw * tan_phi(std::clamp(row.number("cos_phi"), 0.01, 1.0)))});
    }

    void add_unbalanced(Row const& row, Equipment const& place) {
        double const sign = row.label().starts_with("asymmetric_load") ? 1 : -1;
        project_.loads.push_back(
            {place, tidy(sign * (scaled(row, "p_a_mw") + scaled(row, "p_b_mw") + scaled(row, "p_c_mw"))),
             tidy(sign * (scaled(row, "q_a_mvar") + scaled(row, "q_b_mvar") + scaled(row, "q_c_mvar")))});
        importer_.notes.add("Unbalanced loads and generators become balanced loads of the same total",
                            place.id);
    }

    Importer& importer_;
    Project& project_;
    Frame costs_;
    std::map<std::string, Row> unused_costs_;
};

} // namespace

void add_equipment(Importer& importer) {
    Devices{importer}.add_all();
}

} // namespace islet::pandapower
