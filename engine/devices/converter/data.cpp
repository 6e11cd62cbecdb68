#include "devices/converter/data.hpp"

#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"

namespace islet {

using namespace tables;

Fields Converter::fields() {
    using C = Converter;
    constexpr Range coefficient{-10, 10};
    Table table;
    table.bus(&C::from, "from", "From bus", "One end. Power counts from here to the other.");
    table.bus(&C::to, "to", "To bus", "The other end. One end or both are DC, and it closes no loop.");
    table.require(&C::rating_kw, "rating_kw", "Rating", "kW",
                  "The most power that may enter it, at either end.", above_zero);
    table.add(&C::two_way, "two_way", "Two-way", "", "Whether power may also flow back to the from bus.");
    table.add(&C::grid_forming, "grid_forming", "Grid-forming", "",
              "Whether it can set the voltage at one end from a supply at the other.");
    table.optional("no reactive power", &C::inverter_kva, "inverter_kva", "AC rating", "kVA",
                   "Limits active and reactive power together at its AC end.", above_zero);
    table.group("Efficiency");
    table.add(&C::efficiency, "efficiency", "Constant", "",
              "The efficiency is this plus the terms below, in the loading β: input over rating.", {0.5, 1});
    table.add(&C::efficiency_linear, "efficiency_linear", "Times β", "", "The coefficient of the loading.",
              coefficient);
    table.add(&C::efficiency_square, "efficiency_square", "Times β²", "", "The coefficient of its square.",
              coefficient);
    table.add(&C::efficiency_cube, "efficiency_cube", "Times β³", "", "The coefficient of its cube.",
              coefficient);
    table.group("Power-flow set points");
    table.add(&C::p_set_kw, "p_set_kw", "Active power", "kW",
              "What it draws from the from bus in a power flow. If it forms an end, it also makes up that "
              "end's balance.");
    table.add(&C::q_set_kvar, "q_set_kvar", "Reactive power", "kvar",
              "Injected at its AC end in a power flow.");
    return table.drawn();
}

double efficiency_at(Converter const& converter, double input_kw) {
    double const load = std::min(1.0, input_kw / converter.rating_kw);
    return converter.efficiency +
           load * (converter.efficiency_linear +
                   load * (converter.efficiency_square + load * converter.efficiency_cube));
}

double loss_kw(Converter const& converter, double input_kw) {
    return input_kw * (1 - efficiency_at(converter, input_kw));
}

double marginal_loss(Converter const& converter, double input_kw) {
    double const load = std::min(1.0, input_kw / converter.rating_kw);
    return 1 - converter.efficiency -
           load * (2 * converter.efficiency_linear +
                   load * (3 * converter.efficiency_square + load * 4 * converter.efficiency_cube));
}

double delivered_kw(Converter const& converter, double drawn_kw) {
    if (drawn_kw >= 0)
        return drawn_kw - loss_kw(converter, drawn_kw);
    double low_kw = -drawn_kw, high_kw = -2 * drawn_kw;
    for (int round = 0; round < 52; ++round) {
        double const middle_kw = (low_kw + high_kw) / 2;
        (middle_kw - loss_kw(converter, middle_kw) < -drawn_kw ? low_kw : high_kw) = middle_kw;
    }
    return -low_kw;
}

/// Whether its efficiency stays from a half to 1, and more input always gives more output.
static bool has_sound_curve(Converter const& converter) {
    constexpr int points = 200;
    for (int point = 0; point <= points; ++point) {
        double const kw = converter.rating_kw * point / points, efficiency = efficiency_at(converter, kw);
        if (efficiency < 0.5 || efficiency > 1 + fine_roundoff || marginal_loss(converter, kw) >= 1)
            return false;
    }
    return true;
}

void check_figures(ElementCheck& check, Converter const& converter) {
    check.require_two_ends(converter.from, converter.to);
    Bus const *from = check.bus(converter.from), *to = check.bus(converter.to);
    if (from && to && from != to && !from->dc && !to->dc)
        check.report("to", "Both ends are AC. Make one bus DC, or use a soft open point.");
    if (from && to && from->dc && to->dc && (converter.inverter_kva || converter.q_set_kvar != Varying{}))
        check.report(converter.inverter_kva ? "inverter_kva" : "q_set_kvar",
                     "Between two DC buses there is no reactive power. Remove this.");
    if (converter.rating_kw > 0 && !has_sound_curve(converter))
        check.report("efficiency", "From no load to the rating, the efficiency must stay from 0.5 to 1 and "
                                   "the output must rise. Correct the four coefficients.");
}

} // namespace islet
