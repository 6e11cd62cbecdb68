#include "devices/compensator/data.hpp"

#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"

namespace islet {

using namespace tables;

Fields Compensator::fields() {
    using C = Compensator;
    Table table = at_bus();
    table.add(&C::q_min_kvar, "q_min_kvar", "Lowest reactive", "kvar", "Negative: the most that it absorbs.",
              {-1e9, 0});
    table.require(&C::q_max_kvar, "q_max_kvar", "Highest reactive", "kvar", "The most that it injects.",
                  from_zero);
    table.group("Power-flow set points");
    table.add(&C::q_set_kvar, "q_set_kvar", "Reactive power", "kvar",
              "What it injects in a power flow. A schedule decides this itself.");
    return table.drawn();
}

void check_figures(ElementCheck& check, Compensator const& unit) {
    check.require_ac_bus(unit);
}

} // namespace islet
