#include "ui/document/result_cursor.hpp"

#include <algorithm>

namespace islet::ui {
void ResultCursor::show(std::shared_ptr<Result const> result) {
    if (result && result->series.empty())
        result.reset();
    if (result == result_)
        return;
    if (!result || !result_ || result->horizon != result_->horizon)
        period_ = result ? peak_period(*result) : 0;
    result_ = std::move(result);
    shows_bus_map_ = true;
    emit result_changed();
    emit moved();
}

void ResultCursor::show_bus_map() {
    shows_bus_map_ = true;
    emit moved();
}

void ResultCursor::move_to(int period) {
    period = result_ ? std::clamp(period, 0, result_->horizon.periods - 1) : 0;
    if (period == period_)
        return;
    period_ = period;
    shows_bus_map_ = false;
    emit moved();
}

} // namespace islet::ui
