#pragma once

#include "devices/terminals.hpp"
#include "results/result.hpp"

#include <utility>

namespace islet {

/// What a kind of study does with each kind of device. Any that it neither takes nor leaves idle is refused,
/// so a new device is never passed over in silence.
struct DeviceUse {
    DeviceKinds taken, idle;

    /// Those of an AC network, which every study of operation can model.
    static DeviceUse of_ac_network();

    template <Device... D>
    DeviceUse& taking() {
        (taken.insert(D::list.key), ...);
        return *this;
    }

    /// Of those that it took, keeps only these at work.
    template <Device... D>
    DeviceUse& working_only() {
        idle = std::exchange(taken, kinds<D...>());
        (idle.erase(D::list.key), ...);
        return *this;
    }
};

/// An error for each kind of device in the project that the study refuses.
Problems refuse_devices(Project const& project, Study const& study);

/// A warning for each kind that is left idle, which names them all.
Messages warn_of_idle_devices(Project const& project, DeviceUse const& use);

} // namespace islet
