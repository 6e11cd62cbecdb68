#pragma once

#include "model/field.hpp"

namespace islet {

enum class Days { all, weekdays, weekends };

/// One row of a grid's time-of-use tariff.
struct Rate : Element {
    double from_month = 1, to_month = 12;
    Days days = Days::all;
    double from_h = 0, to_h = 24;
    std::optional<double> buy_price, sell_price;

    static Fields const& fields();
    bool covers(int month, bool is_weekend, int minute_of_day) const;
};

} // namespace islet
