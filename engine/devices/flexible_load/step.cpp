#include "devices/flexible_load/step.hpp"

#include "devices/step.hpp"
#include "model/text.hpp"

#include <numeric>
#include <utility>

namespace islet {

DailyWindows::DailyWindows(FlexibleLoad const& load, Sampler const& sampler)
    : due_kw(sampler.horizon().periods), load_{load}, step_h_{sampler.horizon().step_h()} {
    Horizon const& horizon = sampler.horizon();
    std::int64_t const length = window_min(load), step = horizon.step_min,
                       start = horizon.moment(0).minute_of_day - std::llround(60 * load.from_h);
    auto const day_of = [](std::int64_t minute) {
        return (minute - modulo(minute, minutes_a_day)) / minutes_a_day;
    };
    auto const open_until = [&](std::int64_t minute) {
        return day_of(minute) * length + std::min(modulo(minute, minutes_a_day), length);
    };
    auto const share = [&](int t) {
        return static_cast<double>(open_until(start + (t + 1) * step) - open_until(start + t * step)) /
               static_cast<double>(step);
    };
    // A period that touches two windows belongs to the one that is nearer to its middle.
    auto const window = [&](int t) { return day_of(start + t * step + (step + minutes_a_day - length) / 2); };
    std::optional<std::int64_t> scaled_day;
    double scale = 0;
    for (int t = 0; t < horizon.periods; ++t) {
        open_share.push_back(share(t));
        std::int64_t const first = start + t * step;
        int touched = 0;
        for (std::int64_t day = day_of(first); day * minutes_a_day < first + step; ++day) {
            std::int64_t const opens = day * minutes_a_day,
                               minutes = std::min(first + step, opens + length) - std::max(first, opens);
            if (minutes <= 0)
                continue;
            if (std::exchange(scaled_day, day) != day)
                scale = sampler.mean_over(load.profile, opens - start, static_cast<int>(length));
            due_kw[t] += load.energy_kwh * scale * static_cast<double>(minutes) /
                         static_cast<double>(length) / step_h_;
            has_shared_period = has_shared_period || ++touched > 1;
        }
        if (open_share[t] > 0 && (spans.empty() || window(spans.back().first) != window(t)))
            spans.push_back({t, t});
        if (open_share[t] > 0)
            spans.back().end = t + 1;
    }
    for (int t = -1; !spans.empty() && window(t) == window(spans.front().first); --t)
        open_before_h += step_h_ * share(t);
    for (int t = horizon.periods; !spans.empty() && window(t) == window(spans.back().first); ++t)
        open_after_h += step_h_ * share(t);
}

double DailyWindows::due_kwh(Span span) const {
    return step_h_ * std::accumulate(due_kw.begin() + span.first, due_kw.begin() + span.end, 0.0);
}

double DailyWindows::open_h(Span span) const {
    return step_h_ * std::accumulate(open_share.begin() + span.first, open_share.begin() + span.end, 0.0);
}

double DailyWindows::spare_after_kwh() const {
    return open_after_h > 0
               ? open_after_h * std::max(0.0, load_.p_max_kw - due_kwh(spans.back()) / open_h(spans.back()))
               : 0;
}

Bounds DailyWindows::backlog_range(int period) const {
    auto const within =
        std::ranges::find_if(spans, [&](Span span) { return span.first <= period && period < span.end; });
    if (within == spans.end())
        return {0, 0};
    // The year's last window goes on in its first.
    Span const none{0, 0}, earlier = within == spans.begin() && open_before_h > 0 ? spans.back() : none,
                           later = within + 1 == spans.end() && open_after_h > 0 ? spans.front() : none;
    Span const before{within->first, period}, after{period, within->end};
    double const due_before = due_kwh(earlier) + due_kwh(before), due_after = due_kwh(after) + due_kwh(later);
    double const most =
        load_.interruption_cost
            ? due_before
            : std::min(due_before, load_.p_max_kw * (open_h(after) + open_h(later)) - due_after);
    return {std::min(most,
                     std::max(-due_after, due_before - load_.p_max_kw * (open_h(earlier) + open_h(before)))),
            most};
}

void note_cut_windows(Project const& project, Result& result, bool keeps_pace) {
    Sampler const sampler{project, result.horizon};
    for (auto const& load : project.flexible_loads) {
        if (!result.series.find(load, "due_kw"))
            continue;
        DailyWindows const windows{load, sampler};
        if (windows.has_shared_period)
            add_warning(result.messages,
                        "One window of flexible load {} closes and the next opens within a period, which "
                        "then counts wholly for one of them. Take a step that begins when the window does.",
                        in_quotes(load.id))
                .at(ref_of(load));
        if (keeps_pace && windows.open_before_h + windows.open_after_h > 0 &&
            std::int64_t{result.horizon.periods} * result.horizon.step_min % minutes_a_day != 0)
            add_note(
                result.messages,
                "The study cuts a window of flexible load {}, which then takes its share of that window's "
                "energy and cannot move it outside the study. Study whole days to see all that it can save.",
                in_quotes(load.id))
                .at(ref_of(load));
    }
}

void hold_set_points(SetPoints& flow, FlexibleLoad const& load) {
    SeriesSet& series = flow.result.series;
    flow.set_power(load, {}, {});
    auto const& due_kw = series.set(load, "demand_kw", DailyWindows{load, flow.sampler}.due_kw);
    if (flow.is_live(load.bus)) {
        add_to(series.at(load, "p_kw"), due_kw);
        add_to(series.at(load, "q_kvar"), due_kw, tan_phi(load.power_factor));
    }
}

void review(SetPoints& flow, FlexibleLoad const& load) {
    flow.keep(load, "p_kw", 0, load.p_max_kw);
}

void add_costs(CostTally& tally, FlexibleLoad const& load) {
    tally.add_demand(load);
}

} // namespace islet
