#include "devices/step.hpp"

#include "devices/terminals.hpp"

namespace islet {

std::vector<Terminal> terminals_of(SoftOpenPoint const& point, Project const& /*project*/) {
    return {{point.to, 1, 1, "p_kw", "q_to_kvar"}, {point.from, -1, 1, "p_kw", "q_from_kvar"}};
}

void hold_set_points(SetPoints& flow, SoftOpenPoint const& point) {
    double const from_live = flow.is_live(point.from) ? 1 : 0, to_live = flow.is_live(point.to) ? 1 : 0;
    flow.set(point, "p_kw", point.p_set_kw, from_live * to_live);
    flow.set(point, "q_from_kvar", point.q_from_set_kvar, from_live);
    flow.set(point, "q_to_kvar", point.q_to_set_kvar, to_live);
}

void review(SetPoints& flow, SoftOpenPoint const& point) {
    SeriesSet const& series = flow.result.series;
    auto const &from_kvar = series.at(point, "q_from_kvar"), &to_kvar = series.at(point, "q_to_kvar");
    std::vector<double> kva = series.at(point, "p_kw");
    for (std::size_t t = 0; t < kva.size(); ++t)
        kva[t] = std::hypot(kva[t], std::max(std::abs(from_kvar[t]), std::abs(to_kvar[t])));
    flow.warn(point, kva, {0, point.rating_kva}, "carries", " kVA");
}

} // namespace islet
