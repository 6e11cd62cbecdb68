#pragma once

#include "model/elements.hpp"

namespace islet {

struct Compensator : Equipment {
    static constexpr ListName list{"compensators", "compensator", "Compensators", Placement::attached};
    static constexpr int model_columns = 3;
    static Fields fields();
    double q_min_kvar = 0;
    double q_max_kvar = 0;
    Varying q_set_kvar;
    bool operator==(Compensator const&) const = default;
};

void check_figures(ElementCheck& check, Compensator const& unit);
void formulate(Operation& operation, Compensator const& unit);
void hold_set_points(SetPoints& flow, Compensator const& unit);
void review(SetPoints& flow, Compensator const& unit);
Adjustment adjustment_of(Compensator const& unit);

} // namespace islet
