#include "studies/power_flow/converter_flows.hpp"

namespace islet {

void supply_through_converters(Project const& project, Circuit const& circuit, Source const& source,
                               std::vector<double> const& supply_kw, std::vector<double> const& supply_kvar,
                               SeriesSet& series, BusDemand& demand) {
    Converter const& first = *find_by_id(project.converters, source.element.id);
    auto const shares = [&](Converter const& other) {
        return other.grid_forming && std::minmax(other.from, other.to) == std::minmax(first.from, first.to);
    };
    double total_kw = sum_of(project.converters, [&](auto const& converter) {
        return shares(converter) ? converter.rating_kw : 0;
    });
    for (auto const& converter : project.converters) {
        if (!shares(converter))
            continue;
        auto const own = [&](char const* quantity) -> auto& { return series.at(converter, quantity); };
        bool const feeds_to_end = circuit.bus(converter.to) == source.bus;
        double const sign = feeds_to_end ? 1 : -1, share = converter.rating_kw / total_kw;
        auto &near_kw = own(feeds_to_end ? "p_to_kw" : "p_kw"),
             &far_kw = own(feeds_to_end ? "p_kw" : "p_to_kw"), &lost_kw = own("loss_kw");
        std::vector<double> more_kw(supply_kw.size());
        for (std::size_t t = 0; t < supply_kw.size(); ++t) {
            near_kw[t] += sign * share * supply_kw[t];
            double const drawn_kw = -delivered_kw(converter, -sign * near_kw[t]);
            more_kw[t] = drawn_kw - sign * far_kw[t];
            far_kw[t] = sign * drawn_kw;
            lost_kw[t] = drawn_kw - sign * near_kw[t];
        }
        add_to(own("q_kvar"), supply_kvar, share);
        demand.add(circuit.bus(feeds_to_end ? converter.from : converter.to), more_kw,
                   std::vector<double>(more_kw.size()), 1);
    }
}

} // namespace islet
