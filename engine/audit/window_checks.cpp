#include "audit/ledger.hpp"
#include "model/sampler.hpp"

namespace islet::audit {

void check_windows(Ledger& ledger, FlexibleLoad const& load) {
    constexpr int day = 1440;
    Horizon const& horizon = ledger.result.horizon;
    int const step = horizon.step_min, opens = static_cast<int>(std::lround(60 * load.from_h)),
              closes = static_cast<int>(std::lround(60 * load.to_h));
    int length = closes - opens;
    while (length <= 0)
        length += day;
    // Minutes count from an opening that lies some days before the study.
    int const origin = 3 * day + horizon.moment(0).minute_of_day - opens;
    auto const number_of = [&](int t) { return (origin + t * step + (step + day - length) / 2) / day; };
    auto const open_h = [&](int t) {
        int minutes = 0;
        for (int minute = origin + t * step; minute < origin + (t + 1) * step; ++minute)
            minutes += minute % day < length ? 1 : 0;
        return minutes / 60.0;
    };
    struct Window {
        double due_kwh = 0, settled_kwh = 0, open_h = 0;
        int last = 0;
    };
    std::map<int, Window> windows;
    Sampler const sampler{ledger.project, horizon};
    std::map<int, double> kwh_a_minute;
    auto const due_kwh = [&](int t) {
        double kwh = 0;
        for (int minute = origin + t * step; minute < origin + (t + 1) * step; ++minute) {
            auto const [rate, is_new] = kwh_a_minute.try_emplace(minute / day);
            if (is_new)
                rate->second = load.energy_kwh *
                               sampler.mean_over(load.profile, minute / day * day - origin, length) / length;
            kwh += minute % day < length ? rate->second : 0;
        }
        return kwh;
    };
    auto const &p_kw = ledger.series(load, "p_kw"), &demand_kw = ledger.series(load, "demand_kw");
    for (int t = 0; t < ledger.periods; ++t) {
        double const hours = open_h(t);
        ledger.need(ledger.within(p_kw[t], 0, load.p_max_kw * hours / ledger.step_h) &&
                        (hours > 0 || demand_kw[t] == 0),
                    ref_of(load), t, "is past its power, or runs outside its window");
        if (hours == 0)
            continue;
        Window& window = windows[number_of(t)];
        window.due_kwh += ledger.outage.works(load.id, t) ? due_kwh(t) : 0;
        window.settled_kwh += ledger.step_h * demand_kw[t];
        window.open_h += hours;
        window.last = t;
    }
    double later_h = 0;
    for (int t = ledger.periods; !windows.empty() && number_of(t) == windows.rbegin()->first; ++t)
        later_h += open_h(t);
    if (later_h > 0 && !ledger.is_restoration && ledger.periods * step % day == 0) {
        Window const cut = windows.extract(std::prev(windows.end())).mapped();
        windows.begin()->second.due_kwh += cut.due_kwh;
        windows.begin()->second.settled_kwh += cut.settled_kwh;
    }
    for (auto const& [number, window] : windows) {
        bool const may_wait = ledger.is_restoration && !ledger.is_dead(load.bus, ledger.periods - 1) &&
                              number == windows.rbegin()->first;
        double const may_wait_kwh =
            may_wait ? later_h * std::max(0.0, load.p_max_kw - window.due_kwh / window.open_h) : 0;
        ledger.need(ledger.within(window.due_kwh - window.settled_kwh, 0, may_wait_kwh), ref_of(load),
                    window.last, "does not get the energy of its window");
    }
}

} // namespace islet::audit
