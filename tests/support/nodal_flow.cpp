#include "tests/support/nodal_flow.hpp"

#include <Eigen/LU>

namespace islet::test {

NodalFlow solve_nodal_flow(Project const& project) {
    using Complex = std::complex<double>;
    auto const size = std::ssize(project.buses);
    auto const index = [&](std::string const& id) {
        return find_by_id(project.buses, id) - project.buses.data();
    };
    auto const kv = [&](std::string const& id) { return project.buses[index(id)].kv; };

    Eigen::MatrixXcd admittance = Eigen::MatrixXcd::Zero(size, size);
    auto const stamp = [&](Connection const& ends, Complex ohm, Complex end_siemens, double turns) {
        auto const from = index(ends.from), to = index(ends.to);
        admittance(from, from) += (1.0 / ohm + end_siemens) / (turns * turns);
        admittance(to, to) += 1.0 / ohm + end_siemens;
        admittance(from, to) -= 1.0 / ohm / turns;
        admittance(to, from) -= 1.0 / ohm / turns;
    };
    for (auto const& line : project.lines)
        if (line.switch_state != Switch::open)
            stamp(line, {line.r_ohm, line.x_ohm}, {0, line.b_us / 2e6}, 1);
    for (auto const& unit : project.transformers) {
        double const tap = 1 + unit.tap_position * unit.tap_step_percent / 100;
        double const from_kv = kv(unit.from) * (unit.tap_side == Side::from ? tap : 1);
        double const to_kv = kv(unit.to) * (unit.tap_side == Side::to ? tap : 1);
        stamp(unit,
              Complex{unit.r_percent, unit.x_percent} * 10.0 * to_kv * to_kv / unit.rating_kva.value_or(1),
              Complex{unit.no_load_kw, -unit.no_load_kvar} / (2e3 * to_kv * to_kv), from_kv / to_kv);
    }
    for (auto const& shunt : project.shunts)
        admittance(index(shunt.bus), index(shunt.bus)) +=
            Complex{shunt.p_kw, shunt.q_kvar} / (1e3 * kv(shunt.bus) * kv(shunt.bus));

    Eigen::VectorXcd demand_mva = Eigen::VectorXcd::Zero(size), voltage_kv(size);
    for (auto const& load : project.loads)
        demand_mva(index(load.bus)) += Complex{load.p_kw, load.q_kvar} / 1e3;
    for (Eigen::Index bus = 0; bus < size; ++bus)
        voltage_kv(bus) = project.buses[bus].kv * project.grids[0].v_pu;

    Eigen::PartialPivLU<Eigen::MatrixXcd> const others{admittance.bottomRightCorner(size - 1, size - 1)};
    for (int round = 0; round < 200; ++round) {
        Eigen::VectorXcd const current =
            -demand_mva.cwiseQuotient(voltage_kv).conjugate() - admittance.col(0) * voltage_kv(0);
        voltage_kv.tail(size - 1) = others.solve(current.tail(size - 1));
    }
    NodalFlow flow{
        {},
        1e3 * (voltage_kv(0) * std::conj(admittance.row(0).transpose().cwiseProduct(voltage_kv).sum()) +
               demand_mva(0))};
    for (Eigen::Index bus = 0; bus < size; ++bus)
        flow.v_pu.push_back(voltage_kv(bus) / project.buses[bus].kv);
    return flow;
}

} // namespace islet::test
