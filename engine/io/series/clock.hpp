#pragma once

#include "io/series/readings.hpp"

namespace islet {

/// A time zone's clock over a span of time.
class ZoneClock {
public:
    /// Throws a AmbiguousInput if there is no such zone.
    ZoneClock(std::string const& zone, std::int64_t first_minute, std::int64_t last_minute);

    /// The rule of summer time that explains missing and repeated hours in sorted local stamps, if one does.
    static std::optional<ZoneClock> explaining(Readings const& readings, int step_min);

    int standard_offset_min() const { return standard_offset_min_; }

    /// Works out whether the stamp at a change shows the old time, as only stamps at the ends of steps do.
    void fit_to(Readings const& readings, int step_min);
    bool closes_steps() const { return closes_steps_; }

    /// Takes summer time out of sorted local stamps, and notes the changes.
    void to_standard_time(Readings& readings, Sheet const& sheet, Notes& notes) const;

private:
    struct Change {
        /// On the clock: the times that are skipped, or that come twice.
        std::int64_t first_minute, end_minute;
        int offset_before_min, offset_after_min;
        bool skips() const { return offset_after_min > offset_before_min; }
    };
    /// How many changes the stamps show; negative if they contradict one.
    int support(Readings const& readings, int step_min, bool closes_steps) const;

    std::vector<Change> changes_;
    int first_offset_min_ = 0;
    int standard_offset_min_ = 0;
    bool closes_steps_ = false;
};

/// "UTC+01:00".
std::string offset_text(int utc_offset_min);

} // namespace islet
