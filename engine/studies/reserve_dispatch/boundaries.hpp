#pragma once

#include "studies/reserve_dispatch/error_groups.hpp"
#include "uncertainty/reserve_need.hpp"

#include <array>
#include <set>

// The reserve that a rule asks of a day-ahead plan, and that a plan can give. After Lei et al.
namespace islet {

/// Upward and downward reserve, with the element of the result's `system` list that holds each.
struct Direction {
    int sign;
    char const* element;
    char const* word;
};
inline constexpr std::array<Direction, 2> directions{
    {{1, "reserve", "upward"}, {-1, "reserve_down", "downward"}}};

class Boundaries {
public:
    /// `expected` is the forecast project, and `groups` those of the project as it was entered.
    Boundaries(Project const& expected, ErrorGroups const& groups, Study const& study, ReserveRule rule);

    /// Adds the rows that keep the upper boundary above the lower. With a price they may be broken, at a cost
    /// under `shortfall_heading`.
    void require(Operation& operation, std::optional<double> shortfall_price) const;
    static constexpr char const* shortfall_heading = "reserve_shortfall";

    /// Adds `required_kw`, `upper_kw` and `threshold_kw` to a plan, and warns where the first is the larger.
    void store(Result& plan) const;

    ReserveNeed::Amount lower(int period, int sign, std::span<double const> output_kw) const;

private:
    double upper_kw(Result const& plan, int period, int sign) const;
    double threshold_kw(int period, int sign) const;

    Project const& project_;
    DispatchSettings settings_;
    ReserveRule rule_;
    ReserveNeed need_;
    std::vector<double> load_kw_, renewable_kw_, sigma_kw_;
    std::set<std::string> dead_buses_;
};

} // namespace islet
