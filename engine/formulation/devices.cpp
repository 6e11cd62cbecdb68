#include "formulation/devices.hpp"

namespace islet {
namespace {

template <Device D>
void formulate(Operation& operation, std::vector<D> const& devices) {
    for (auto const& device : devices) {
        formulate(operation, device);
        operation.control.throw_if_stopped();
    }
}

/// What is given comes before what is decided, and the grids, which must know all the rest, come last.
template <Device D>
constexpr int turn =
    std::same_as<D, Grid> ? 2 : (std::same_as<D, Load> || std::same_as<D, Renewable> ? 0 : 1);

} // namespace

void formulate_devices(Operation& operation) {
    for (int const now : {0, 1, 2})
        for_each_device_list([&]<class D>(std::vector<D> Project::*list) {
            if (turn<D> == now)
                formulate(operation, operation.project.*list);
        });
}

} // namespace islet
