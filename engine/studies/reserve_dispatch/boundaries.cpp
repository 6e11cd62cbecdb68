#include "studies/reserve_dispatch/boundaries.hpp"

#include "devices/battery/step.hpp"
#include "formulation/reserve.hpp"
#include "model/text.hpp"

namespace islet {
namespace {

std::vector<double> outage_rates(Project const& project) {
    std::vector<double> rates(project.generators.size());
    std::ranges::transform(project.generators, rates.begin(), &Generator::forced_outage_rate);
    return rates;
}

/// The lower boundary is convex in the generators' outputs, so it is kept by tangents where solutions land.
class LowerBoundary : public Refiner {
public:
    LowerBoundary(Operation& operation, Boundaries const& boundaries, int sign, std::vector<Expr> held_kw)
        : scope_{operation.scope({})}, boundaries_{boundaries}, sign_{sign}, held_kw_{std::move(held_kw)},
          outputs_kw_(operation.periods) {
        for (int t = 0; t < operation.periods; ++t) {
            std::vector<double> middle_kw;
            for (auto const& unit : operation.project.generators) {
                outputs_kw_[t].push_back(operation.output(unit, "p_kw")[t]);
                middle_kw.push_back(unit.p_max_kw / 2);
            }
            add_tangent(t, boundaries.lower(t, sign, middle_kw), middle_kw);
        }
    }

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        for (int t = 0; t < std::ssize(held_kw_); ++t) {
            auto const output_kw = values_at(outputs_kw_[t], request.solution.values);
            auto const lower = boundaries_.lower(t, sign_, output_kw);
            if (double const missing_kw = lower.kw - held_kw_[t].at(request.solution.values);
                missing_kw > negligible_kw / 2) {
                add_tangent(t, lower, output_kw);
                misfit += {.exact = false, .close = missing_kw < 0.01 * lower.kw};
            }
        }
        return misfit;
    }

    bool approximates() const override { return false; }

private:
    void add_tangent(int t, ReserveNeed::Amount const& lower, std::vector<double> const& at_kw) {
        Expr tangent = lower.kw;
        for (std::size_t unit = 0; unit < at_kw.size(); ++unit)
            if (std::abs(lower.per_output_kw[unit]) > roundoff)
                tangent.add(outputs_kw_[t][unit] - at_kw[unit], lower.per_output_kw[unit]);
        scope_.require(sign_ > 0 ? "reserve" : "reserve_down", t, held_kw_[t] >= tangent);
    }

    Scope scope_;
    Boundaries const& boundaries_;
    int sign_;
    std::vector<Expr> held_kw_;
    std::vector<std::vector<Expr>> outputs_kw_;
};

double response_kw(Battery const& battery, Result const& plan, int t, int sign, double step_min) {
    double const along_kw = sign * plan.series.at(battery, "p_kw")[t];
    auto const& soc = plan.series.at(battery, "soc");
    double const first =
        t > 0 ? soc[t - 1] : std::clamp(battery.soc_initial, battery.soc_min, battery.soc_max);
    StorageStep const step{battery, step_min / 60};
    double const lasting_kw =
        sign * step.kw_drawing(sign > 0 ? held_kwh(battery, std::min(first, soc[t]))
                                        : (std::max(first, soc[t]) - battery.soc_max) * battery.capacity_kwh);
    return std::min({battery.ramp_kw_per_min.value_or(infinity) * step_min,
                     (sign > 0 ? step.discharge_kw : step.charge_kw) - along_kw,
                     std::max(0.0, -along_kw) + lasting_kw});
}

} // namespace

Boundaries::Boundaries(Project const& expected, ErrorGroups const& groups, Study const& study,
                       ReserveRule rule)
    : project_{expected}, settings_{DispatchSettings::of(study)}, rule_{rule}, need_{outage_rates(expected)} {
    Circuit const circuit{expected};
    Topology const topology = normal_topology(expected, circuit);
    for (auto const& bus : expected.buses)
        if (study.network != NetworkModel::copper_plate && !topology.is_live(circuit.bus(bus.id)))
            dead_buses_.insert(bus.id);
    Sampler const sampler{expected, Horizon::of(expected.info, study)};
    load_kw_ = renewable_kw_ = sigma_kw_ = std::vector<double>(sampler.horizon().periods);
    PerElement load_sigma_kw(load_kw_.size()), renewable_sigma_kw(load_kw_.size());
    auto const add = [&](auto const& element, std::vector<double> const& kw, std::vector<double>& total_kw,
                         PerElement& sigma_kw) {
        double const share = dead_buses_.contains(element.bus) ? 0 : 1;
        for (std::size_t t = 0; t < kw.size(); ++t) {
            total_kw[t] += share * std::max(0.0, kw[t]);
            sigma_kw[t].push_back(share * element.forecast_error * kw[t]);
        }
    };
    for (auto const& load : expected.loads)
        add(load, sampler.values(load.profile, load.p_kw), load_kw_, load_sigma_kw);
    for (auto const& unit : expected.renewables)
        add(unit, sampler.available_kw(unit), renewable_kw_, renewable_sigma_kw);
    for (std::size_t t = 0; t < sigma_kw_.size(); ++t)
        sigma_kw_[t] = groups.total_sigma_kw(load_sigma_kw[t], renewable_sigma_kw[t],
                                             settings_.error_correlation.value_or(0));
}

double Boundaries::threshold_kw(int period, int sign) const {
    // Without the floor, a calm night would tolerate no surplus at all, whatever the setting.
    return sign > 0
               ? settings_.lost_load_threshold * load_kw_[period]
               : settings_.unused_power_threshold * std::max(renewable_kw_[period], load_kw_[period] / 10);
}

ReserveNeed::Amount Boundaries::lower(int period, int sign, std::span<double const> output_kw) const {
    if (rule_ == ReserveRule::fixed)
        return {settings_.fixed_share * load_kw_[period], std::vector<double>(output_kw.size())};
    return need_.least(sigma_kw_[period], output_kw, threshold_kw(period, sign), sign);
}

double Boundaries::upper_kw(Result const& plan, int period, int sign) const {
    double total_kw = 0;
    for (auto const& unit : project_.generators) {
        double const p_kw = plan.series.at(unit, "p_kw")[period];
        double const room_kw = std::min(unit.ramp_kw_per_min.value_or(infinity) * settings_.dispatch_step_min,
                                        sign > 0 ? unit.p_max_kw - p_kw : p_kw - unit.p_min_kw);
        if (plan.series.at(unit, "on")[period] != 0)
            total_kw +=
                (rule_ == ReserveRule::boundaries ? 1 - unit.forced_outage_rate : 1) * std::max(0.0, room_kw);
    }
    for (auto const& battery : project_.batteries)
        if (!dead_buses_.contains(battery.bus))
            total_kw += std::max(0.0, response_kw(battery, plan, period, sign, settings_.dispatch_step_min));
    return total_kw;
}

void Boundaries::require(Operation& operation, std::optional<double> shortfall_price) const {
    for (auto const& direction : directions) {
        auto held_kw = responsive_reserve(operation, direction.sign, settings_.dispatch_step_min,
                                          rule_ == ReserveRule::boundaries);
        for (int t = 0; shortfall_price && t < operation.periods; ++t) {
            Var const missing = operation.scope({}).variable(
                direction.sign > 0 ? "missing_reserve_kw" : "missing_reserve_down_kw", t, {});
            operation.pay(shortfall_heading, t, operation.step_h * *shortfall_price * missing);
            held_kw[t] += missing;
        }
        operation.add_refiner(
            std::make_unique<LowerBoundary>(operation, *this, direction.sign, std::move(held_kw)));
    }
}

void Boundaries::store(Result& plan) const {
    for (auto const& [sign, element, word] : directions) {
        auto const series = [&, element = element](char const* quantity) -> auto& {
            return plan.series.set({"system", element, quantity}, std::vector<double>(plan.horizon.periods));
        };
        auto &required = series("required_kw"), &upper = series("upper_kw"),
             &threshold = series("threshold_kw");
        int short_periods = 0, worst = 0;
        for (int t = 0; t < plan.horizon.periods; ++t) {
            auto output_kw = mapped<double>(
                project_.generators, [&](auto const& unit) { return plan.series.at(unit, "p_kw")[t]; });
            required[t] = std::max(0.0, lower(t, sign, output_kw).kw);
            upper[t] = upper_kw(plan, t, sign);
            threshold[t] = threshold_kw(t, sign);
            short_periods += required[t] > upper[t] + 5 * negligible_kw ? 1 : 0;
            worst = required[t] - upper[t] > required[worst] - upper[worst] ? t : worst;
        }
        if (short_periods > 0)
            add_warning(plan.messages,
                        "The {} reserve cannot be met in {}. At {} it should be {} kW, and the units "
                        "can give {} kW within {}. Add faster "
                        "units or storage, or {}.",
                        word, counted(short_periods, "period", "periods"), plan.horizon.label(worst),
                        rounded(required[worst]), rounded(upper[worst]),
                        duration_text(std::llround(settings_.dispatch_step_min)),
                        rule_ == ReserveRule::fixed ? "lower the fixed share" : "raise the threshold")
                .at({}, worst);
    }
}

} // namespace islet
