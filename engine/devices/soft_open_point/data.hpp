#pragma once

#include "model/elements.hpp"

namespace islet {

struct SoftOpenPoint : Element {
    static constexpr ListName list{"soft_open_points", "soft open point", "Soft open points",
                                   Placement::link};
    static constexpr int model_columns = 4;
    static Fields fields();
    std::string from, to;
    double rating_kva = 0;
    Varying p_set_kw, q_from_set_kvar, q_to_set_kvar;
    bool operator==(SoftOpenPoint const&) const = default;
};

void check_figures(ElementCheck& check, SoftOpenPoint const& point);
std::vector<Terminal> terminals_of(SoftOpenPoint const& point, Project const& project);
void formulate(Operation& operation, SoftOpenPoint const& point);
void hold_set_points(SetPoints& flow, SoftOpenPoint const& point);
void review(SetPoints& flow, SoftOpenPoint const& point);

} // namespace islet
