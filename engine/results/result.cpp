#include "results/result.hpp"

#include "model/additions.hpp"
#include "model/text.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace islet {
namespace {

constexpr std::array<std::string_view, 7> status_keys{"optimal", "feasible",  "solved", "infeasible",
                                                      "no_plan", "cancelled", "failed"};

} // namespace

std::string_view status_key(Status status) {
    return status_keys.at(static_cast<std::size_t>(status));
}

std::optional<Status> status_from_key(std::string_view key) {
    auto const position = std::ranges::find(status_keys, key) - status_keys.begin();
    return position == std::ssize(status_keys) ? std::nullopt : std::optional{static_cast<Status>(position)};
}

std::string status_label(Status status) {
    std::string label = status == Status::cancelled ? "Stopped" : capitalised(status_key(status));
    std::ranges::replace(label, '_', ' ');
    return label;
}

std::optional<double> Result::gap() const {
    if (!objective || !bound)
        return std::nullopt;
    return (*objective - *bound) / std::max(std::abs(*objective), 1.0);
}

Project Result::applied_to(Project project) const {
    return (resizes ? with_new_sizes : with_additions)(std::move(project), additions);
}

int peak_period(Result const& result) {
    std::vector<double> demand_kw(result.horizon.periods), faults(demand_kw);
    for (auto const& series : result.series.all())
        if (series.key.quantity == "demand_kw" || series.key.quantity == "failed")
            add_to(series.key.quantity == "failed" ? faults : demand_kw, series.values);
    int peak = 0;
    for (int t = 1; t < result.horizon.periods; ++t)
        if (std::pair{faults[t], demand_kw[t]} > std::pair{faults[peak], demand_kw[peak]})
            peak = t;
    return peak;
}

std::string Result::money(double amount, int decimals) const {
    return fixed(amount, decimals) + (currency.empty() ? "" : " " + currency);
}

void warn_outside(Messages& messages, ElementRef const& element, std::vector<double> const& values,
                  std::pair<double, double> range, std::string_view verb, std::string_view unit,
                  Horizon const& horizon) {
    auto const excess = [&](double value) { return std::max(range.first - value, value - range.second); };
    auto const worst = std::ranges::max_element(values, {}, excess);
    if (excess(*worst) <= negligible_kw)
        return;
    int const period = static_cast<int>(worst - values.begin());
    messages.push_back(
        {Severity::warning,
         fmt::format("{} {} {}{}{}, past its limit of {}{}.", describe(element), verb, rounded(*worst), unit,
                     horizon.periods > 1 ? " at " + horizon.label(period) : "",
                     rounded(std::clamp(*worst, range.first, range.second)), unit),
         element, period});
}

} // namespace islet
