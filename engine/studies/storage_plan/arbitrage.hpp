#pragma once

#include <algorithm>
#include <vector>

namespace islet {

/// The cheapest path of one store through periods whose costs are convex and piecewise linear in the energy
/// stored. The cost of reaching each level is convex too, so it is kept as a list of offers sorted by price:
/// the cheapest are taken when the store would run empty, and the dearest lapse when it would overflow.
class Arbitrage {
public:
    Arbitrage(double size_kwh, double start_kwh, std::size_t periods)
        : size_kwh_{size_kwh}, lowest_kwh_{start_kwh}, highest_kwh_{start_kwh} {
        stored_kwh_.reserve(periods);
        offers_.reserve(4 * periods);
    }

    /// A period first draws this much. Its offers must be able to make that good.
    void begin_period(double drawn_kwh) {
        stored_kwh_.push_back(-drawn_kwh);
        lowest_kwh_ -= drawn_kwh;
        highest_kwh_ -= drawn_kwh;
    }

    /// The period may draw this much less, or store this much more, at this price for each kWh.
    void offer(double kwh, double price) {
        highest_kwh_ += kwh;
        std::size_t at = offers_.size();
        offers_.emplace_back();
        for (; at > first_ && offers_[at - 1].price > price; --at)
            offers_[at] = offers_[at - 1];
        offers_[at] = {price, kwh, stored_kwh_.size() - 1};
    }

    void end_period() {
        fill_to(0);
        while (highest_kwh_ > size_kwh_ && offers_.size() > first_) {
            Offer& dearest = offers_.back();
            if (dearest.kwh > highest_kwh_ - size_kwh_) {
                dearest.kwh -= highest_kwh_ - size_kwh_;
                highest_kwh_ = size_kwh_;
            } else {
                highest_kwh_ -= dearest.kwh;
                offers_.pop_back();
            }
        }
    }

    /// What each period stores, on the cheapest path that ends with at least this much.
    std::vector<double> finish(double least_kwh) {
        fill_to(least_kwh);
        for (; first_ < offers_.size() && offers_[first_].price < 0; ++first_)
            stored_kwh_[offers_[first_].period] += offers_[first_].kwh;
        return std::move(stored_kwh_);
    }

private:
    struct Offer {
        double price = 0, kwh = 0;
        std::size_t period = 0;
    };

    void fill_to(double level_kwh) {
        while (lowest_kwh_ < level_kwh && first_ < offers_.size()) {
            Offer& cheapest = offers_[first_];
            if (cheapest.kwh > level_kwh - lowest_kwh_) {
                cheapest.kwh -= level_kwh - lowest_kwh_;
                stored_kwh_[cheapest.period] += level_kwh - lowest_kwh_;
                lowest_kwh_ = level_kwh;
            } else {
                stored_kwh_[cheapest.period] += cheapest.kwh;
                lowest_kwh_ += cheapest.kwh;
                ++first_;
            }
        }
    }

    double size_kwh_;
    /// The levels with none of the open offers, and with all.
    double lowest_kwh_, highest_kwh_;
    std::vector<double> stored_kwh_;
    /// Those from `first_` on are open.
    std::vector<Offer> offers_;
    std::size_t first_ = 0;
};

} // namespace islet
