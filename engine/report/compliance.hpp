#pragma once

#include "report/reported_run.hpp"

namespace islet {

/// One limit, where and when it is most nearly broken.
struct LimitCheck {
    std::string name, unit;
    double limit = 0, worst = 0;
    ElementRef place;
    int period = 0;
    int periods_broken = 0;
    /// False where the value is from a simpler model than the exact power flow.
    bool is_exact = true;
};

struct Compliance {
    /// Broken limits first, then voltages, then the most loaded.
    std::vector<LimitCheck> checks;
    std::size_t unrated_branches = 0, buses_dead_at_times = 0;

    static Compliance of(ReportedRun const& run);
    std::size_t broken() const;
    Table table(Horizon const& horizon) const;
};

} // namespace islet
