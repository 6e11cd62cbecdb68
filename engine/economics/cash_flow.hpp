#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

// Money over a project's life. Costs are positive. docs/lifecycle-design.md gives the conventions.
namespace islet {

struct Finance {
    double years = 20;
    double discount_rate = 0.06;
    /// By how much the utility's bill and the cost of fuel rise each year after the first.
    double grid_escalation = 0, fuel_escalation = 0;
};

/// On what terms equipment is bought and bought again.
struct Ownership {
    /// Absent: as long as the project.
    std::optional<double> life_years;
    /// Shares of the capital cost: refunded on the first purchase, and paid for each later one.
    double incentive = 0, replacement_share = 1;
};

struct Payment {
    std::string heading;
    /// Years from now.
    double when = 0;
    double amount = 0;
    /// Whether it builds up through the year that ends then.
    bool accrues = false;
};

class CashFlow {
public:
    explicit CashFlow(Finance const& finance) : finance_{finance} {}

    /// Capital now, with its incentive, replacements and straight-line salvage.
    CashFlow& buy(double capital, Ownership const& terms);
    /// At each year's end. `first_year` escalates as its heading does.
    CashFlow& pay_yearly(std::string const& heading, double first_year);
    /// What this costs beyond `other`.
    CashFlow less(CashFlow const& other) const;

    std::vector<Payment> const& payments() const { return payments_; }
    double present_value(Payment const& payment) const;
    double present_cost() const;
    std::map<std::string, double> present_costs() const;

    /// Of an investment that later saves money. Nothing unless exactly one rate makes it break even.
    std::optional<double> rate_of_return() const;
    /// From when on the savings have made up for all that was spent, salvage aside. Nothing if they never do.
    std::optional<double> payback_years(bool discounted) const;

private:
    double cost_at_rate(double rate) const;

    Finance finance_;
    std::vector<Payment> payments_;
};

/// The first one included.
int purchases_within(Finance const& finance, double life_years);

/// The present value of paying 1 in the first year under this heading, and likewise in each later one.
double lifetime_factor(Finance const& finance, std::string const& heading);

} // namespace islet
