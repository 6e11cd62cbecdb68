#include "studies/generation_plan/price_bands.hpp"

#include "model/ranges.hpp"
#include "model/tolerances.hpp"

#include <algorithm>
#include <complex>

namespace islet {
namespace {

/// A buy and a sell price.
using PricePair = std::complex<double>;

struct BandCut {
    double variance_explained = 0;
    std::vector<int> lower, upper;
};

PricePair mean_of(std::vector<PricePair> const& prices, std::vector<int> const& periods) {
    PricePair total;
    for (int const period : periods)
        total += prices[period];
    return total / static_cast<double>(periods.size());
}

double scatter_of(std::vector<PricePair> const& prices, std::vector<int> const& periods) {
    PricePair const mean = mean_of(prices, periods);
    return sum_of(periods, [&](int const period) { return std::norm(prices[period] - mean); });
}

BandCut best_cut(std::vector<PricePair> const& prices, std::vector<int> periods) {
    PricePair const mean = mean_of(prices, periods);
    auto const size = static_cast<double>(periods.size());
    BandCut best;
    for (bool const by_sales : {false, true}) {
        auto const price_in = [&](int period) {
            return by_sales ? prices[period].imag() : prices[period].real();
        };
        std::ranges::stable_sort(periods, {}, price_in);
        PricePair below;
        std::ptrdiff_t cut = 0;
        for (std::ptrdiff_t count = 1; count < std::ssize(periods); ++count) {
            below += prices[periods[count - 1]] - mean;
            auto const lower = static_cast<double>(count);
            double const explained = std::norm(below) * size / (lower * (size - lower));
            if (price_in(periods[count]) > price_in(periods[count - 1]) + fine_roundoff &&
                explained > best.variance_explained) {
                best.variance_explained = explained;
                cut = count;
            }
        }
        if (cut > 0) {
            best.lower.assign(periods.begin(), periods.begin() + cut);
            best.upper.assign(periods.begin() + cut, periods.end());
        }
    }
    return best;
}

} // namespace

std::vector<PriceBand> price_bands(std::vector<std::vector<int>> const& groups,
                                   std::vector<double> const& buy_price,
                                   std::vector<double> const& sell_price, std::optional<int> most_each) {
    // Each band costs the master problem a copy of the network.
    constexpr std::size_t most_bands = 32;
    constexpr double variance_left = 0.01; // Finer bands multiply the cases for no gain.
    std::vector<PricePair> prices;
    std::ranges::transform(buy_price, sell_price, std::back_inserter(prices), [](double buy, double sell) {
        return PricePair{buy, sell};
    });
    std::vector<PriceBand> bands;
    std::vector<BandCut> cuts;
    std::vector<int> all, counts(groups.size(), 1);
    double left = 0;
    for (auto const& group : groups) {
        bands.push_back({bands.size(), group});
        cuts.push_back(best_cut(prices, group));
        all.insert(all.end(), group.begin(), group.end());
        left += scatter_of(prices, group);
    }
    double const enough = variance_left * scatter_of(prices, all);
    while (most_each || (left > enough && bands.size() < most_bands)) {
        for (std::size_t index = 0; index < bands.size(); ++index)
            if (most_each && counts[bands[index].group] >= *most_each)
                cuts[index] = {};
        auto const index = std::ranges::max_element(cuts, {}, &BandCut::variance_explained) - cuts.begin();
        BandCut const cut = cuts[index];
        if (cut.lower.empty())
            break;
        left -= cut.variance_explained;
        ++counts[bands[index].group];
        bands[index].periods = cut.lower;
        cuts[index] = best_cut(prices, cut.lower);
        bands.insert(bands.begin() + index + 1, {bands[index].group, cut.upper});
        cuts.insert(cuts.begin() + index + 1, best_cut(prices, cut.upper));
    }
    return bands;
}

} // namespace islet
