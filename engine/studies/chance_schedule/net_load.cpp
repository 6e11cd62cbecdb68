#include "studies/chance_schedule/net_load.hpp"

#include "model/given_series.hpp"
#include "model/limits.hpp"
#include "model/parallel.hpp"
#include "model/sampler.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace islet {
namespace {

/// Convolving takes time in the square of this.
constexpr double most_steps = 100'000;

/// 1, 2 or 5 times a power of ten.
double round_step_below(double kw) {
    double const decade = std::pow(10, std::floor(std::log10(kw) + roundoff));
    return tidy(decade * (kw >= 5 * decade ? 5 : (kw >= 2 * decade ? 2 : 1)));
}

/// Of a part that can be pooled.
std::optional<NormalPower> as_normal(PowerDistribution const& distribution) {
    if (auto const* certain = std::get_if<CertainPower>(&distribution))
        return NormalPower{certain->kw, 0};
    auto const* normal = std::get_if<NormalPower>(&distribution);
    return normal && normal->mean_kw >= 6 * normal->sigma_kw ? std::optional{*normal} : std::nullopt;
}

} // namespace

NetLoad::NetLoad(StudyInput const& input, Topology const& topology, std::optional<double> step_kw)
    : input_{input}, horizon_{Horizon::of(input.project.info, input.study)}, expected_{input.project},
      has_given_step_{step_kw.has_value()} {
    Circuit const circuit{input.project};
    auto const is_live = [&](Equipment const& element) {
        return input.study.network == NetworkModel::copper_plate ||
               topology.is_live(circuit.bus(element.bus));
    };
    add_loads(is_live);
    add_renewables(is_live);
    choose_step(step_kw);
    pool_normal_parts();
    convolve();
}

void NetLoad::add_loads(std::function<bool(Equipment const&)> const& is_live) {
    Sampler const sampler{input_.project, horizon_};
    for (auto const& load : input_.project.loads) {
        if (!is_live(load))
            continue;
        Part& part = parts_.emplace_back(Part{ref_of(load)});
        for (double const signed_kw : sampler.values(load.profile, load.p_kw)) {
            double const kw = std::abs(signed_kw), sigma_kw = load.forecast_error * kw;
            part.distributions.push_back(sigma_kw > 0 ? PowerDistribution{NormalPower{kw, sigma_kw}}
                                                      : CertainPower{kw});
            part.signs.push_back(signed_kw < 0 ? -1 : 1);
        }
    }
}

void NetLoad::add_renewables(std::function<bool(Equipment const&)> const& is_live) {
    Sampler const sampler{input_.project, horizon_};
    for (auto const& unit : input_.project.renewables) {
        if (!is_live(unit) || unit.rating_kw == 0)
            continue;
        Part& part = parts_.emplace_back(Part{ref_of(unit), {}, std::vector(horizon_.periods, -1)});
        if (unit.wind_speed && unit.weibull_shape) {
            for (double const scale_ms :
                 sampler.values(*unit.wind_speed, 1 / std::tgamma(1 + 1 / *unit.weibull_shape)))
                part.distributions.push_back(
                    scale_ms > 0
                        ? PowerDistribution{TurbinePower{unit.rating_kw, *unit.weibull_shape, scale_ms,
                                                         *unit.cut_in_ms, *unit.rated_ms, *unit.cut_out_ms}}
                        : CertainPower{});
            continue;
        }
        std::vector<int> narrowed;
        for (double const kw : sampler.available_kw(unit)) {
            if (unit.forecast_error * kw > widest_beta_sigma_kw(kw, unit.rating_kw))
                narrowed.push_back(static_cast<int>(part.distributions.size()));
            part.distributions.push_back(beta_power(kw, unit.forecast_error * kw, unit.rating_kw));
        }
        if (!narrowed.empty())
            warnings_.push_back(
                {Severity::warning,
                 fmt::format(
                     "{} is so near its rating in {}, the first at {}, that no output between 0 and the "
                     "rating can have its "
                     "forecast error. The widest spread that fits is used, which at the rating is none.",
                     describe(part.element), counted(narrowed.size(), "period", "periods"),
                     horizon_.label(narrowed[0])),
                 part.element, narrowed[0]});
    }
}

void NetLoad::choose_step(std::optional<double> given_kw) {
    double size_kw = 0;
    for (auto const& part : parts_) {
        double most_kw = 0;
        for (auto const& distribution : part.distributions)
            most_kw = std::max(most_kw, span_kw(distribution).second);
        size_kw += most_kw;
    }
    // Each part's rounding adds to the variance, so more parts need a finer step.
    double const wanted_steps = std::min(most_steps / 5, 500 * std::sqrt(static_cast<double>(parts_.size())));
    step_kw_ = given_kw.value_or(size_kw > 0 ? round_step_below(size_kw / wanted_steps) : 1);
    if (size_kw / step_kw_ > most_steps)
        throw InputError::in(
            ref_of(input_.study), "step_kw",
            fmt::format(
                "The net load would span {} steps, and the limit is {}. Take a step of {:g} kW or more.",
                fixed(size_kw / step_kw_, 0), fixed(most_steps, 0),
                round_step_below(2.5 * size_kw / most_steps)));
    limits::require_memory(horizon_.periods *
                               (8 * size_kw / step_kw_ + 100 * static_cast<double>(parts_.size())),
                           "The sequences of study " + in_quotes(input_.study.id));
}

void NetLoad::pool_normal_parts() {
    pools_.resize(horizon_.periods);
    for (int t = 0; t < horizon_.periods; ++t) {
        Pool& pool = pools_[t];
        for (std::size_t i = 0; i < parts_.size(); ++i) {
            if (auto const normal = as_normal(parts_[i].distributions[t])) {
                pool.mean_kw += parts_[i].signs[t] * normal->mean_kw;
                pool.sigma_kw = std::hypot(pool.sigma_kw, normal->sigma_kw);
                pool.most_above_kw += parts_[i].signs[t] > 0 ? 6 * normal->sigma_kw
                                                             : (normal->sigma_kw > 0 ? normal->mean_kw : 0);
            } else {
                pool.apart.push_back(i);
            }
        }
    }
}

/// A large feeder's spread at night is small beside its size, and the quantile is only as fine as the step.
double NetLoad::step_kw_in(int period) const {
    Pool const& pool = pools_[period];
    if (has_given_step_)
        return step_kw_;
    double variance = pool.sigma_kw * pool.sigma_kw;
    for (std::size_t const i : pool.apart)
        variance += std::pow(Sequence{parts_[i].distributions[period], step_kw_}.sigma_kw(), 2);
    double const steps_a_sigma = std::max(40.0, 3 * std::sqrt(static_cast<double>(pool.apart.size())));
    double const finest_kw = step_kw_ / (pool.apart.empty() ? 1e6 : 20);
    return round_step_below(std::clamp(std::sqrt(variance) / steps_a_sigma, finest_kw, step_kw_));
}

void NetLoad::convolve() {
    sequences_.assign(horizon_.periods, Sequence{step_kw_});
    std::vector means_kw(parts_.size(), std::vector<double>(horizon_.periods));
    for (auto& part : parts_)
        part.sigma_kw.resize(horizon_.periods);
    in_parallel(horizon_.periods, core_count(), [&](int t) {
        double const step_kw = step_kw_in(t);
        Pool const& pool = pools_[t];
        sequences_[t] = has_given_step_
                            ? Sequence{step_kw}
                            : Sequence::about({pool.mean_kw, pool.sigma_kw}, pool.most_above_kw, step_kw);
        for (std::size_t i = 0; i < parts_.size(); ++i) {
            input_.control.throw_if_stopped();
            Part& part = parts_[i];
            auto moments = has_given_step_ ? std::nullopt : as_normal(part.distributions[t]);
            if (!moments) {
                Sequence const own{part.distributions[t], step_kw};
                moments = {own.mean_kw(), own.sigma_kw()};
                sequences_[t].add(own, part.signs[t]);
            }
            means_kw[i][t] = (part.element.list == "loads" ? part.signs[t] : 1) * moments->mean_kw;
            part.sigma_kw[t] = moments->sigma_kw;
        }
    });
    step_kw_ = std::ranges::max_element(sequences_, {}, &Sequence::step_kw)->step_kw();

    Sampler const sampler{input_.project, horizon_};
    std::vector<double> shift_kw(horizon_.periods), size_kw(horizon_.periods);
    std::size_t next = 0;
    auto const takes = [&](char const* list, Element const& element, std::vector<double> const& own_kw,
                           int sign) {
        if (next == parts_.size() || parts_[next].element != ElementRef{list, element.id})
            return false;
        for (int t = 0; t < horizon_.periods; ++t) {
            shift_kw[t] += sign * (means_kw[next][t] - own_kw[t]);
            size_kw[t] += std::abs(own_kw[t]);
        }
        return true;
    };
    for (auto& load : expected_.loads)
        if (takes("loads", load, sampler.values(load.profile, load.p_kw), 1))
            set_demand(expected_, load, horizon_, means_kw[next++]);
    for (auto& unit : expected_.renewables)
        if (takes("renewables", unit, sampler.available_kw(unit), -1))
            set_available(expected_, unit, horizon_, means_kw[next++]);
    auto const worst = std::ranges::max_element(shift_kw, {}, [](double kw) { return std::abs(kw); });
    if (int const t = static_cast<int>(worst - shift_kw.begin()); std::abs(*worst) > 0.02 * size_kw[t])
        warnings_.push_back(
            {Severity::warning,
             fmt::format("The plan balances the means of the sequences, and at {} those put the net load {} "
                         "kW {} its forecast. "
                         "Take a finer step than {:g} kW, or look for a forecast error above 0.4.",
                         horizon_.label(t), rounded(std::abs(*worst)), *worst > 0 ? "above" : "below",
                         step_kw_),
             {},
             t});
}

std::vector<double> NetLoad::required_kw(double confidence) const {
    std::vector<double> required;
    required.reserve(sequences_.size());
    for (auto const& sequence : sequences_) {
        double const kw = sequence.quantile_kw(confidence) - sequence.mean_kw();
        required.push_back(kw < roundoff * step_kw_ ? 0 : kw);
    }
    return required;
}

double NetLoad::draw_kw(int period, Random& random) const {
    Pool const& pool = pools_[period];
    double kw = pool.mean_kw + (pool.sigma_kw > 0 ? pool.sigma_kw * random.normal() : 0);
    for (std::size_t const i : pool.apart)
        kw += parts_[i].signs[period] * islet::draw_kw(parts_[i].distributions[period], random);
    return kw;
}

std::vector<double> NetLoad::sampled_required_kw(double confidence, int samples) const {
    std::vector<double> required(horizon_.periods), drawn_kw(samples);
    auto const rank =
        static_cast<std::ptrdiff_t>(std::max(1.0, std::ceil(confidence * samples - roundoff))) - 1;
    for (int t = 0; t < horizon_.periods; ++t) {
        input_.control.throw_if_stopped();
        Random random = Random::stream(input_.study.seed, {0, t});
        std::ranges::generate(drawn_kw, [&] { return draw_kw(t, random); });
        std::ranges::nth_element(drawn_kw, drawn_kw.begin() + rank);
        required[t] = std::max(0.0, drawn_kw[rank] - sequences_[t].mean_kw());
    }
    return required;
}

NetLoad::Coverage NetLoad::share_covered(std::vector<double> const& reserve_kw, int samples) const {
    constexpr double draws_a_round = 5e5; // A stop is heeded between rounds.
    Coverage coverage{std::vector<double>(horizon_.periods)};
    std::vector<Random> streams;
    double draws_a_sample = 0;
    for (int t = 0; t < horizon_.periods; ++t) {
        streams.push_back(Random::stream(input_.study.seed, {1, t}));
        draws_a_sample += 1 + static_cast<double>(pools_[t].apart.size());
    }
    // In rounds over all periods, so that each has as many samples whenever the study ends.
    RunControl const& control = input_.control;
    while (coverage.samples < samples && !control.stop.stop_requested() &&
           !(coverage.samples == 0 ? control.deadline.is_overdue() : control.is_spent())) {
        int const count =
            std::min(samples - coverage.samples, 20 + static_cast<int>(draws_a_round / draws_a_sample));
        in_parallel(horizon_.periods, core_count(), [&](int t) {
            double const most_kw = sequences_[t].mean_kw() + reserve_kw[t] + solver_tolerance;
            int covered = 0;
            for (int sample = 0; sample < count; ++sample)
                covered += draw_kw(t, streams[t]) <= most_kw ? 1 : 0;
            coverage.shares[t] += covered;
        });
        coverage.samples += count;
    }
    for (double& share : coverage.shares)
        share /= std::max(1, coverage.samples);
    return coverage;
}

} // namespace islet
