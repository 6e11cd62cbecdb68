#include "devices/soft_open_point/data.hpp"

#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"

namespace islet {

using namespace tables;

Fields SoftOpenPoint::fields() {
    using S = SoftOpenPoint;
    Table table;
    table.bus(&S::from, "from", "From bus", "One end. Active power counts from here to the other.");
    table.bus(&S::to, "to", "To bus", "The other end. It closes no loop, and may be at another voltage.");
    table.require(&S::rating_kva, "rating_kva", "Rating", "kVA", "Of the converter at each end.", from_zero);
    table.group("Power-flow set points");
    table.add(&S::p_set_kw, "p_set_kw", "Active power", "kW",
              "What it carries in a power flow, unless it feeds an island.");
    table.add(&S::q_from_set_kvar, "q_from_set_kvar", "Reactive, from", "kvar",
              "Injected at the from bus in a power flow.");
    table.add(&S::q_to_set_kvar, "q_to_set_kvar", "Reactive, to", "kvar",
              "Injected at the to bus in a power flow.");
    return table.drawn();
}

void check_figures(ElementCheck& check, SoftOpenPoint const& point) {
    check.require_two_ends(point.from, point.to);
    if (check.is_dc(point.from) || check.is_dc(point.to))
        check.report(check.is_dc(point.from) ? "from" : "to",
                     "A soft open point joins AC buses. Use a converter.");
}

} // namespace islet
