#include "studies/generation_plan/generation_sets.hpp"

#include "model/text.hpp"
#include "studies/generation_plan/price_bands.hpp"
#include "uncertainty/regression.hpp"

#include <fmt/format.h>

#include <numeric>

namespace islet {
namespace {

/// Cost is concave in a price, so prices cannot be part of a set. Each part takes the means of its own hours.
GenerationSets::Part part_of(Portfolio const& portfolio, PriceBand const& band, double weight) {
    GenerationSets::Part part{.weight = weight, .component = band.group};
    for (int const period : band.periods) {
        part.buy_price += portfolio.buy_price[period] / static_cast<double>(band.periods.size());
        part.sell_price += portfolio.sell_price[period] / static_cast<double>(band.periods.size());
    }
    // As in the replay. A few hours of negative prices beside a sell price of nothing are no fault.
    part.sell_price = std::min(part.sell_price, part.buy_price);
    return part;
}

void require_buying_dearer(Portfolio const& portfolio) {
    auto const mean = [&](std::vector<double> const& prices) {
        return std::accumulate(prices.begin(), prices.end(), 0.0) / portfolio.periods();
    };
    if (mean(portfolio.sell_price) > mean(portfolio.buy_price) + fine_roundoff)
        throw InputError{
            {{Severity::error,
              {"grids", portfolio.feeder.grid().id},
              "sell_price",
              fmt::format("It averages {}, which is above the buy price of {}. A generation plan "
                          "needs it no higher; lower it, or give both the same profile.",
                          rounded(mean(portfolio.sell_price)), rounded(mean(portfolio.buy_price)))}}};
}

/// The total load, and the net load with little and with much of each kind of weather, at one site or at all.
std::vector<Point> load_directions(std::vector<Driver const*> const& drivers, std::size_t columns,
                                   double peak_load_kw) {
    Point load(columns), net_load(columns);
    std::map<Technology, Point> by_kind;
    std::vector<Point> supplies;
    Point all(columns);
    for (std::size_t i = 0; i < drivers.size(); ++i) {
        load[i] = drivers[i]->load_kw;
        net_load[i] = drivers[i]->load_kw - drivers[i]->supply_kw;
        if (auto const kind = drivers[i]->weather)
            all[i] = by_kind.try_emplace(*kind, columns).first->second[i] =
                supplies.emplace_back(columns)[i] = 1;
    }
    for (auto const& [kind, sites] : by_kind)
        if (std::ranges::count(supplies, sites) == 0)
            supplies.push_back(sites);
    if (by_kind.size() > 1)
        supplies.push_back(all);
    std::vector<Point> directions{load, net_load};
    for (auto const& supply : supplies) {
        double const sites = std::accumulate(supply.begin(), supply.end(), 0.0);
        for (double const share_of_peak : {0.3, 1.5}) {
            Point& direction = directions.emplace_back(net_load);
            add_to(direction, supply, -share_of_peak * std::max(1.0, peak_load_kw) / sites);
        }
    }
    return directions;
}

/// Over the drivers and then the record, in these periods.
UncertaintySet correlated_set(Portfolio const& portfolio, GenerationSettings const& settings,
                              std::vector<Driver const*> const& drivers, std::vector<int> const& periods) {
    constexpr std::size_t most_principal_directions = 6; // Each adds two vertices to every set.
    Columns record;
    auto const add = [&](std::vector<double> const& values) {
        std::ranges::transform(periods, std::back_inserter(record.emplace_back()),
                               [&](int t) { return values[t]; });
    };
    for (auto const* driver : drivers)
        add(driver->values);
    std::ranges::for_each(portfolio.record, add);
    auto [component, directions] = regress(record, drivers.size());
    directions.resize(std::min(directions.size(), most_principal_directions));
    std::ranges::move(load_directions(drivers, record.size(), portfolio.peak_load_kw),
                      std::back_inserter(directions));
    return component_set(component, settings.confidence, record, settings.norm, directions);
}

} // namespace

double GenerationSets::weight_kept() const {
    return sum_of(parts, [&](auto const& part) { return part.weight; });
}

GenerationSets generation_sets(StudyInput const& input, Portfolio const& portfolio,
                               GenerationSettings const& settings, std::vector<bool> const& heeded) {
    require_buying_dearer(portfolio);
    GenerationSets sets;
    std::vector<Driver const*> drivers;
    for (std::size_t index = 0; settings.is_correlated() && index < heeded.size(); ++index)
        if (heeded[index])
            sets.fitted_record.push_back(drivers.emplace_back(&portfolio.drivers[index])->values);
    if (drivers.empty())
        sets.fitted_record = portfolio.record;

    Mixture mixture{{{.weight = 1, .members = std::vector<int>(portfolio.periods())}}};
    std::iota(mixture.components[0].members.begin(), mixture.components[0].members.end(), 0);
    if (settings.set == SetKind::mixture) {
        input.control.report({"Fitting the mixture"});
        mixture = fit_mixture(sets.fitted_record,
                              {.weight_threshold = settings.weight_threshold,
                               .seed = static_cast<std::uint64_t>(seed_of(settings, input.study))},
                              input.control);
        sets.variance_kept = mixture.variance_kept;
    }
    std::vector<std::vector<int>> groups;
    for (auto const& component : mixture.components) {
        groups.push_back(component.members);
        if (settings.set != SetKind::mixture) {
            auto const series = static_cast<double>(portfolio.drivers.size());
            double const budget = settings.set == SetKind::box
                                      ? static_cast<double>(portfolio.record.size())
                                      : settings.budget.value_or(std::ceil(std::sqrt(series)));
            sets.fitted_sets = {budget_set(portfolio.record, settings.confidence, static_cast<int>(budget))};
        } else if (drivers.empty()) {
            sets.fitted_sets.push_back(
                component_set(component, settings.confidence, portfolio.record, settings.norm));
        }
    }

    // The worst hour of the dearest band would price every year at a spike.
    std::optional<int> most_bands;
    if (settings.price_bands || settings.prices_one_hour())
        most_bands = static_cast<int>(settings.price_bands.value_or(1));
    // Each band of a box or budget set has its worst case sought by a mixed-integer program of its own.
    else if (settings.set != SetKind::mixture)
        most_bands = 4;
    for (auto const& band : price_bands(groups, portfolio.buy_price, portfolio.sell_price, most_bands)) {
        input.control.throw_if_stopped();
        auto const periods = static_cast<double>(band.periods.size());
        if (drivers.empty()) {
            double const share = periods / static_cast<double>(groups[band.group].size());
            sets.parts.push_back(part_of(portfolio, band, share * mixture.components[band.group].weight));
            sets.parts.back().set = sets.fitted_sets[band.group];
            continue;
        }
        UncertaintySet const set = correlated_set(portfolio, settings, drivers, band.periods);
        sets.fitted_sets.push_back(set.sliced(0, drivers.size()));
        sets.parts.push_back(part_of(portfolio, band, periods / portfolio.periods()));
        sets.parts.back().set = set.sliced(drivers.size(), portfolio.record.size());
    }
    return sets;
}

} // namespace islet
