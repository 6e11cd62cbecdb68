#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <stop_token>

namespace islet {

/// When a search must end. After its time limit or a stop it has a short grace to finish the plan in hand.
class TimeBudget {
public:
    TimeBudget(double limit_s, std::stop_token stop) : limit_s_{limit_s}, stop_{std::move(stop)} {}

    double elapsed_s() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
    double remaining_s() const { return limit_s_ - elapsed_s(); }

    bool stopped() {
        if (!stopped_at_s_ && stop_.stop_requested())
            stopped_at_s_ = elapsed_s();
        return stopped_at_s_.has_value();
    }

    bool spent() { return stopped() || remaining_s() <= 0; }

    bool grace_spent() {
        constexpr double after_stop_s = 0.2;
        return (stopped() && elapsed_s() > stopped_at_s_.value_or(0) + after_stop_s) ||
               -remaining_s() > std::max(0.5, 0.1 * limit_s_);
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point began_ = Clock::now();
    double limit_s_;
    std::stop_token stop_;
    std::optional<double> stopped_at_s_;
};

} // namespace islet
