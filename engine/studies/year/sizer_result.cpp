#include "model/text.hpp"
#include "studies/year/sizer.hpp"

#include <fmt/format.h>

// The sizer's answer, as sizes and as words.
namespace islet {
namespace {

/// To two digits.
std::string about(double value) {
    return rounded(parse_number(fmt::format("{:.1e}", value)).value_or(value));
}

/// To five digits, and never down, since a size may be just what is needed.
double rounded_up(double value) {
    double const step = value > 0 ? std::pow(10.0, std::floor(std::log10(value)) - 4) : 1;
    return tidy(std::ceil(value / step - convergence) * step) + 0.0;
}

} // namespace

Size Sizer::tidy_size(Candidate const& candidate, Size size) const {
    auto const check_bounded = [&](double value, std::optional<double> const& limit, double widest,
                                   char const* key) {
        if (!limit && value > 0.99 * widest)
            throw InputError::in(
                ref_of(terms_.spec.study), "candidates",
                fmt::format("The more of {} is built, the less the design costs, without end. Give "
                            "it a {}, or limit what it can export.",
                            in_quotes(candidate.element), key));
        return value < row_tolerance * peak_kw_ ? 0 : std::min(rounded_up(value), limit.value_or(infinity));
    };
    auto const* battery = find_by_id(relaxed_.rest.batteries, candidate.element);
    if (battery && !battery->inverter_kva && !battery->ramp_kw_per_min && forming_rows_.empty()) {
        size.kw = candidate.min_kw; // Power that is cheap or free may be in excess, so it gets what it uses.
        for (auto const& stretch : stretches_)
            for (auto const& state : stretch->operation().stores.at(battery->id))
                size.kw = std::max(
                    {size.kw, stretch->value_of(state.charge_kw), stretch->value_of(state.discharge_kw)});
    }
    Size const widest = widest_.at(candidate.element);
    return {check_bounded(size.kw, candidate.max_kw, widest.kw, "max_kw"),
            check_bounded(size.kwh, candidate.max_kwh, widest.kwh, "max_kwh")};
}

Sizing Sizer::read(Decomposition::Answer const& answer) const {
    Sizing sizing{answer.ending,
                  answer.is_feasible,
                  {},
                  (answer.objective + fixed_cost_) * terms_.annuity,
                  answer.overlooked_cost > 0};
    if (!answer.is_feasible)
        return sizing;
    auto const value = [&](Var column) { return column ? answer.values[column.column] : 0; };
    for (auto const& candidate : terms_.spec.candidates) {
        auto const& sized = shared_.sizes.at(candidate.element);
        sizing.sizes[candidate.element] =
            tidy_size(candidate, {value(sized.kw.master), value(sized.kwh.master)});
    }
    for (auto const& battery : relaxed_.rest.batteries) {
        auto const sized = shared_.sizes.find(battery.id);
        double const floor_kwh =
            battery.soc_min *
            (sized == shared_.sizes.end() ? battery.capacity_kwh : value(sized->second.kwh.master));
        auto& stored = sizing.stored_kwh[battery.id] = {value(first_stored_.at(battery.id))};
        for (auto const& stretch : std::span{stretches_}.first(parts_.size()))
            for (auto const& state : stretch->operation().stores.at(battery.id))
                stored.push_back(stretch->value_of(state.energy_kwh) - floor_kwh);
        stored.back() = stored.front();
    }
    for (auto const& load : relaxed_.rest.flexible_loads) {
        auto& backlog = sizing.backlog_kwh[load.id];
        for (auto const& stretch : std::span{stretches_}.first(parts_.size())) {
            Operation const& operation = stretch->operation();
            auto const &due_kw = operation.output(load, "due_kw"),
                       &demand_kw = operation.output(load, "demand_kw");
            double kwh = stretch->value_of(operation.backlogs_kwh.at(load.id).before);
            for (int t = 0; t < operation.periods; ++t)
                backlog.push_back(
                    std::exchange(kwh, kwh + operation.step_h * stretch->value_of(due_kw[t] - demand_kw[t])));
        }
        backlog.push_back(backlog.front());
    }
    for (auto const& stretch : std::span{stretches_}.first(parts_.size())) {
        for (auto const& grid : relaxed_.rest.grids)
            for (auto const& p_kw : stretch->operation().output(grid, "p_kw"))
                sizing.grid_kw[grid.id].push_back(stretch->value_of(p_kw));
        for (auto const& [budget, uses_kwh] : stretch->uses_kwh)
            for (auto const& kwh : uses_kwh)
                sizing.uses_kwh[budget].push_back(stretch->value_of(kwh));
    }
    return sizing;
}

Messages Sizer::shortfalls() const {
    Messages messages;
    std::size_t failing = 0;
    double worst = 0;
    std::map<Budget, double> overdrafts_kwh;
    for (auto const& stretch : std::span{stretches_}.first(parts_.size())) {
        for (auto const& [budget, kwh] : stretch->overdrafts_kwh)
            overdrafts_kwh[budget] += stretch->value_of(kwh);
        Messages own = stretch->shortfalls();
        failing += own.empty() ? 0 : 1;
        if (double const amount = stretch->value_of(stretch->operation().slack_cost());
            !own.empty() && amount > worst) {
            worst = amount;
            messages = std::move(own);
        }
    }
    if (failing > 1)
        add_error(messages,
                  "That is the worst of {} stretches, each of about four days, in which a limit fails.",
                  failing);
    for (auto const& [budget, kwh] : overdrafts_kwh)
        if (kwh > negligible_kw)
            messages.push_back(
                {Severity::error, budget == Budget::unserved
                                      ? fmt::format("About {} kWh a year more than the cap goes unserved. "
                                                    "Raise the cap, or let the candidates be larger.",
                                                    about(kwh))
                                      : fmt::format("The renewable share is missed by about {} kWh a year. "
                                                    "Lower it, or allow more renewables and storage.",
                                                    about(kwh))});
    for (auto& message : terms_.spec.outage ? stretches_.back()->shortfalls() : Messages{})
        messages.push_back({Severity::error, "In the outage: " + message.text, message.element});
    return messages;
}

} // namespace islet
