#include "model/rate.hpp"

#include "model/field_table.hpp"
#include "model/rows.hpp"

#include <cmath>

namespace islet {

Fields const& Rate::fields() {
    static Fields const columns = [] {
        tables::Table table;
        table.count(&Rate::from_month, "from_month", "From month", "", "Its first month; 1 is January.",
                    {1, 12});
        table.count(&Rate::to_month, "to_month", "To month", "",
                    "Its last month. From 11 to 2 is the winter.", {1, 12});
        table.add(&Rate::days, "days", "Days", "", "Saturday and Sunday are the weekend.", tables::any,
                  {{"all", "Every day"}, {"weekdays", "Weekdays"}, {"weekends", "Weekends"}});
        table.add(&Rate::from_h, "from_h", "From", "h", "The hour of the day at which it begins.",
                  {0, 23.99});
        table.add(&Rate::to_h, "to_h", "To", "h", "The hour at which it ends. From 22 to 6 is the night.",
                  {0, 24});
        table.optional("unchanged", &Rate::buy_price, "buy_price", "Buy price", "¤/kWh",
                       "Paid for energy imported.");
        table.optional("unchanged", &Rate::sell_price, "sell_price", "Sell price", "¤/kWh",
                       "Earned for energy exported.");
        return as_columns(table.unnamed());
    }();
    return columns;
}

bool Rate::covers(int month, bool is_weekend, int minute_of_day) const {
    auto const within = [](double first, double value, double end) {
        return first < end ? value >= first && value < end : value >= first || value < end;
    };
    return within(from_month, month, to_month + 1) &&
           (days == Days::all || is_weekend == (days == Days::weekends)) &&
           within(std::round(60 * from_h), minute_of_day, std::round(60 * to_h));
}

} // namespace islet
