#include "devices/step.hpp"

namespace islet {

void hold_set_points(SetPoints& flow, Compensator const& unit) {
    flow.set_power(unit, {}, unit.q_set_kvar);
}

void review(SetPoints& flow, Compensator const& unit) {
    flow.keep(unit, "q_kvar", unit.q_min_kvar, unit.q_max_kvar);
}

Adjustment adjustment_of(Compensator const& unit) {
    return {{0, 1}, unit.q_min_kvar, unit.q_max_kvar};
}

} // namespace islet
