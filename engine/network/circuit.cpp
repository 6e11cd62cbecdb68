#include "network/circuit.hpp"

#include "model/ratings.hpp"
#include "model/text.hpp"

namespace islet {

std::string Branch::rating_text(double v_pu, double share) const {
    return current_binds(v_pu) ? rounded(share * rating_a) + " A" : rounded(share * most_kva(v_pu)) + " kVA";
}

Circuit::Circuit(Project const& project) : shunt_kva_(project.buses.size()) {
    for (auto const& each : project.buses)
        bus_numbers_.emplace(each.id, static_cast<int>(&each - project.buses.data()));
    for (auto const& shunt : project.shunts)
        shunt_kva_[bus(shunt.bus)] += Complex{shunt.p_kw, -shunt.q_kvar};

    auto const add = [&](char const* list, Connection const& connection) -> Branch& {
        return branches_.emplace_back(Branch{{list, connection.id},
                                             bus(connection.from),
                                             bus(connection.to),
                                             connection.switch_state,
                                             connection.rating_kva});
    };
    for (auto const& line : project.lines) {
        Branch& branch = add("lines", line);
        double const kv = project.buses[branch.to].kv;
        // Direct current goes out on one pole and back on the other.
        bool const is_dc = project.buses[branch.to].dc;
        branch.impedance =
            (is_dc ? Complex{2 * line.r_ohm} : Complex{line.r_ohm, line.x_ohm}) / (1000 * kv * kv);
        branch.end_shunt_kva = Complex{0, is_dc ? 0 : -line.b_us * 1e-3 * kv * kv / 2};
        if (line.rating_a) {
            branch.rating_a = *line.rating_a;
            branch.ampacity_kva =
                std::numbers::sqrt3 * three_phase_kv(project.buses[branch.to]) * *line.rating_a;
        }
    }
    for (auto const& unit : project.transformers) {
        Branch& branch = add("transformers", unit);
        double const tap = 1 + unit.tap_position * unit.tap_step_percent / 100;
        auto const winding_pu = [&](std::optional<double> rated_kv, int at, Side side) {
            double const kv = project.buses[at].kv;
            return rated_kv.value_or(kv) / kv * (unit.tap_side == side ? tap : 1);
        };
        double const to_pu = winding_pu(unit.to_kv, branch.to, Side::to);
        double const base_kva = unit.base_kva.value_or(unit.rating_kva.value_or(1));
        branch.ratio = winding_pu(unit.from_kv, branch.from, Side::from) / to_pu;
        branch.impedance = Complex{unit.r_percent, unit.x_percent} / 100.0 / base_kva * to_pu * to_pu;
        branch.end_shunt_kva = Complex{unit.no_load_kw, unit.no_load_kvar} / (2 * to_pu * to_pu);
        branch.shift_deg = unit.shift_deg;
    }
}

double Circuit::largest_shunt_kva() const {
    double at_nominal = sum_of(shunt_kva_, [&](Complex const shunt) { return std::abs(shunt); });
    for (auto const& branch : branches_)
        at_nominal += 2 * std::abs(branch.end_shunt_kva);
    return 4 * at_nominal;
}

std::vector<bool> Circuit::normally_closed() const {
    std::vector<bool> closed;
    closed.reserve(branches_.size());
    for (auto const& branch : branches_)
        closed.push_back(branch.switch_state != Switch::open);
    return closed;
}

} // namespace islet
