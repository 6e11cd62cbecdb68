#pragma once

#include <chrono>
#include <limits>

namespace islet {

/// When a study must end. By default, never.
class Deadline {
public:
    Deadline() = default;
    /// Counted from now.
    explicit Deadline(double limit_s) : limit_s_{limit_s} {}

    double elapsed_s() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
    double remaining_s() const { return limit_s_ - elapsed_s(); }
    /// A study may overrun by a tenth and a second. It has half of that to finish the plan in hand, and the
    /// rest is for checking and writing the result.
    bool is_overdue() const { return -remaining_s() > 0.05 * limit_s_ + 0.5; }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point began_ = Clock::now();
    double limit_s_ = std::numeric_limits<double>::infinity();
};

} // namespace islet
