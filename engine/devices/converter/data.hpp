#pragma once

#include "model/elements.hpp"

namespace islet {

struct Converter : Element {
    static constexpr ListName list{"converters", "converter", "Converters", Placement::link};
    static constexpr int model_columns = 12;
    static Fields fields();
    std::string from, to;
    double rating_kw = 0;
    /// A cubic in the input over the rating.
    double efficiency = 0.98, efficiency_linear = 0, efficiency_square = 0, efficiency_cube = 0;
    bool two_way = true;
    bool grid_forming = true;
    std::optional<double> inverter_kva;
    Varying p_set_kw, q_set_kvar;
    bool operator==(Converter const&) const = default;
};

// What it loses. Power is counted where it enters, whichever way it flows.

/// Past its rating, as at its rating.
double efficiency_at(Converter const& converter, double input_kw);
double loss_kw(Converter const& converter, double input_kw);
/// The slope of the loss.
double marginal_loss(Converter const& converter, double input_kw);

/// What it delivers to one end, given what it draws from the other. Either is negative where power flows the
/// other way, so the same function serves both ends.
double delivered_kw(Converter const& converter, double drawn_kw);

void check_figures(ElementCheck& check, Converter const& converter);
std::vector<Terminal> terminals_of(Converter const& converter, Project const& project);
void formulate(Operation& operation, Converter const& converter);
void hold_set_points(SetPoints& flow, Converter const& converter);
void review(SetPoints& flow, Converter const& converter);

} // namespace islet
