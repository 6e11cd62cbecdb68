#include "economics/cash_flow.hpp"
#include "model/ranges.hpp"
#include "model/tolerances.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

double escalation_of(Finance const& finance, std::string const& heading) {
    if (heading == "grid" || heading == "export" || heading == "demand_charge" || heading == "fixed_charge")
        return finance.grid_escalation;
    return heading == "fuel" ? finance.fuel_escalation : 0;
}

} // namespace

CashFlow& CashFlow::buy(double capital, Ownership const& terms) {
    double const life = terms.life_years.value_or(finance_.years);
    payments_.push_back({"capital", 0, capital});
    payments_.push_back({"incentive", 0, -terms.incentive * capital});
    double last_price = (1 - terms.incentive) * capital;
    int const purchases = purchases_within(finance_, life);
    for (int earlier = 1; earlier < purchases; ++earlier) {
        last_price = terms.replacement_share * capital;
        payments_.push_back({"replacements", earlier * life, last_price});
    }
    payments_.push_back(
        {"salvage", finance_.years, -last_price * std::max(0.0, purchases - finance_.years / life)});
    std::erase_if(payments_, [](Payment const& payment) { return payment.amount == 0; });
    return *this;
}

CashFlow& CashFlow::pay_yearly(std::string const& heading, double first_year) {
    for (int year = 1; year <= finance_.years && first_year != 0; ++year)
        payments_.push_back({heading, static_cast<double>(year),
                             first_year * std::pow(1 + escalation_of(finance_, heading), year - 1), true});
    return *this;
}

CashFlow CashFlow::less(CashFlow const& other) const {
    CashFlow difference = *this;
    for (auto const& payment : other.payments_)
        difference.payments_.emplace_back(payment).amount = -payment.amount;
    return difference;
}

double CashFlow::present_value(Payment const& payment) const {
    return payment.amount / std::pow(1 + finance_.discount_rate, payment.when);
}

double CashFlow::present_cost() const {
    return cost_at_rate(finance_.discount_rate);
}

std::map<std::string, double> CashFlow::present_costs() const {
    std::map<std::string, double> costs;
    for (auto const& payment : payments_)
        costs[payment.heading] += present_value(payment);
    return costs;
}

double CashFlow::cost_at_rate(double rate) const {
    return sum_of(payments_,
                  [&](auto const& payment) { return payment.amount / std::pow(1 + rate, payment.when); });
}

std::optional<double> CashFlow::rate_of_return() const {
    // Replacements change the flow's sign, so there may be several roots. From -90% to 10,000%.
    constexpr int steps = 700;
    auto const rate_at = [](int step) {
        return 0.1 * std::pow(1010.0, static_cast<double>(step) / steps) - 1;
    };
    std::vector<int> crossings;
    bool pays = cost_at_rate(rate_at(0)) < 0;
    for (int step = 1; step <= steps; ++step) {
        if ((cost_at_rate(rate_at(step)) < 0) != pays) {
            pays = !pays;
            crossings.push_back(step);
        }
    }
    // A last replacement makes anything a loss at a rate far below zero, which is no rate of return.
    if (crossings.size() == 2 && cost_at_rate(0) < 0)
        crossings.erase(crossings.begin());
    if (crossings.size() != 1 || pays)
        return std::nullopt;
    double low = rate_at(crossings[0] - 1), high = rate_at(crossings[0]);
    for (int halving = 0; halving < 50; ++halving) {
        double const middle = (low + high) / 2;
        (cost_at_rate(middle) < 0 ? low : high) = middle;
    }
    return low;
}

std::optional<double> CashFlow::payback_years(bool discounted) const {
    // By time: what builds up over the year that ends then, and what falls due at once.
    std::map<double, std::pair<double, double>> due;
    for (auto const& payment : payments_)
        if (payment.heading != "salvage")
            (payment.accrues ? due[payment.when].first : due[payment.when].second) +=
                discounted ? present_value(payment) : payment.amount;
    std::optional<double> since = 0;
    double owed = 0, before = 0;
    for (auto const& [when, amounts] : due) {
        auto const this_year = due.find(std::ceil(when));
        double const per_year = this_year == due.end() ? 0 : this_year->second.first;
        double const reached = owed + per_year * (when - before);
        if (owed > 0 && reached <= 0)
            since = before - owed / per_year;
        owed = reached + amounts.second;
        if (owed > 0)
            since.reset();
        else if (!since)
            since = when;
        before = when;
    }
    return since;
}

int purchases_within(Finance const& finance, double life_years) {
    return std::max(1, static_cast<int>(std::ceil((finance.years - roundoff) / life_years)));
}

double lifetime_factor(Finance const& finance, std::string const& heading) {
    return CashFlow{finance}.pay_yearly(heading, 1).present_cost();
}

} // namespace islet
