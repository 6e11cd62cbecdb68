#pragma once

#include "model/sampler.hpp"
#include "optimise/model.hpp"
#include "results/result.hpp"

namespace islet {

/// A flexible load's windows, laid over a horizon. Its energy falls due evenly through each. What has fallen
/// due and is neither served nor given up is its backlog, which is negative where it is ahead, and is nothing
/// when a window closes.
class DailyWindows {
public:
    DailyWindows(FlexibleLoad const& load, Sampler const& sampler);

    /// By period: the share of it in which a window is open, and the power that falls due.
    std::vector<double> open_share, due_kw;

    struct Span {
        int first, end;
    };
    /// The periods of each window that is open at some time in the horizon.
    std::vector<Span> spans;
    /// For how long the first window was open before the horizon, and the last stays open after it.
    double open_before_h = 0, open_after_h = 0;
    /// Whether one window closes and the next opens within a period.
    bool has_shared_period = false;

    double due_kwh(Span span) const;
    double open_h(Span span) const;
    /// What its power could make up after the horizon, beside what falls due then.
    double spare_after_kwh() const;
    /// What the backlog can be as a period begins, in a horizon of whole days whose end joins its start.
    Bounds backlog_range(int period) const;

private:
    FlexibleLoad const& load_;
    double step_h_;
};

/// Says where a plan's periods, or its ends, cut a window. It `keeps_pace` there unless it is a restoration.
void note_cut_windows(Project const& project, Result& result, bool keeps_pace);

} // namespace islet
