#include "devices/step.hpp"

#include "devices/terminals.hpp"

namespace islet {

std::vector<Terminal> terminals_of(Converter const& converter, Project const& project) {
    double const is_dc_at_from = find_by_id(project.buses, converter.from)->dc ? 1 : 0;
    return {{converter.from, -1, 1 - is_dc_at_from}, {converter.to, 1, is_dc_at_from, "p_to_kw"}};
}

void hold_set_points(SetPoints& flow, Converter const& converter) {
    double const works = flow.is_live(converter.from) && flow.is_live(converter.to) ? 1 : 0;
    flow.set(converter, "p_kw", converter.p_set_kw, works);
    auto& to_kw = flow.set(converter, "p_to_kw", converter.p_set_kw, works);
    for (double& kw : to_kw)
        kw = delivered_kw(converter, kw);
    flow.set(converter, "q_kvar", converter.q_set_kvar, works);
    add_to(flow.set(converter, "loss_kw", converter.p_set_kw, works), to_kw, -1);
}

void review(SetPoints& flow, Converter const& converter) {
    SeriesSet const& series = flow.result.series;
    std::vector<double> input_kw = positive_part(series.at(converter, "p_kw"));
    add_to(input_kw, positive_part(series.at(converter, "p_to_kw"), -1), -1);
    flow.warn(converter, input_kw, {converter.two_way ? -converter.rating_kw : 0, converter.rating_kw},
              "carries", " kW");
    double const most_kvar = converter.inverter_kva.value_or(0);
    flow.warn(converter, series.at(converter, "q_kvar"), {-most_kvar, most_kvar}, "supplies", " kvar");
}

} // namespace islet
