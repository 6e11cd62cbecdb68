#pragma once

#include "model/run_control.hpp"

#include <algorithm>
#include <limits>
#include <optional>
#include <stop_token>

namespace islet {

/// When a search must end: at its own limit, at the study's, or on a stop. It then has a short grace to
/// finish the plan in hand.
class TimeBudget {
public:
    explicit TimeBudget(RunControl const& control, double limit_s = std::numeric_limits<double>::infinity())
        : own_{limit_s}, study_{control.deadline}, stop_{control.stop} {}

    double elapsed_s() const { return own_.elapsed_s(); }
    double remaining_s() const { return std::min(own_.remaining_s(), study_.remaining_s()); }

    bool stopped() {
        if (!stopped_at_s_ && stop_.stop_requested())
            stopped_at_s_ = elapsed_s();
        return stopped_at_s_.has_value();
    }

    bool spent() { return stopped() || remaining_s() <= 0; }

    /// Or was stopped.
    bool has_used(double share) { return stopped() || (1 - share) * elapsed_s() >= share * remaining_s(); }

    bool grace_spent() {
        constexpr double after_stop_s = 0.2; // Short enough that Stop feels immediate.
        return (stopped() && elapsed_s() > stopped_at_s_.value_or(0) + after_stop_s) || own_.is_overdue() ||
               study_.is_overdue();
    }

private:
    Deadline own_, study_;
    std::stop_token stop_;
    std::optional<double> stopped_at_s_;
};

} // namespace islet
