#pragma once

#include "studies/storage_plan/feeder_record.hpp"

namespace islet {

/// What the network lets a battery do at one bus in one period, from the exact state without it and the
/// slopes of LinDistFlow. A limit that is broken already may not be taken further.
struct Room {
    float charge_kw = 0, discharge_kw = 0;
    /// The discharge that would mend what is broken; infinite if none here can.
    float needed_kw = 0;
    /// How much of the forced curtailment a kW of charging spares.
    float relief = 0;
};

class Headroom {
public:
    /// `unlimited` is the feeder without its export limit.
    Headroom(FeederRecord const& record, Feeder const& unlimited);

    /// In these periods all renewables may be curtailed, and charging must fit beside that.
    void allow_curtailing(FeederRecord const& record, Feeder const& unlimited,
                          std::vector<int> const& periods, std::vector<double> const& renewable_kw);

    std::span<Room const> at(int place) const { return rooms_[place]; }

private:
    std::vector<std::vector<Room>> rooms_;
};

} // namespace islet
