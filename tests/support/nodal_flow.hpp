#pragma once

#include "model/project.hpp"

#include <complex>

namespace islet::test {

struct NodalFlow {
    /// In the order of the project's buses.
    std::vector<std::complex<double>> v_pu;
    std::complex<double> supply_kva;
};

/// A reference for the power flow by another method: the dense admittance matrix in siemens and kilovolts,
/// iterated on injected currents. For a connected network with constant loads, no zero impedance, and one
/// grid on its first bus.
NodalFlow solve_nodal_flow(Project const& project);

} // namespace islet::test
