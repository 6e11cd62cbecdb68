#pragma once

#include "studies/planning/feeder.hpp"

namespace islet {

/// What each bus of a feeder draws in each recorded period, with no storage.
class FeederRecord {
public:
    FeederRecord(Feeder const& planned, Horizon const& horizon);

    /// Something that a place can give in each period, beyond what the demand counts on.
    struct Source {
        int place = 0;
        std::vector<double> values;
        /// Of a generator, which is not committed: what a kWh costs at full output.
        double cost = 0;
    };

    /// Finds the least curtailment, and the least help from generators, that keep the network's limits. The
    /// grid's export limit is left to the trader. `unlimited` is the feeder without it.
    void relieve(Feeder const& unlimited, std::vector<double> const& buy_price, RunControl const& control);

    /// Adds a period's demand, with every renewable giving up the same share of its output, and generators
    /// giving `traded_kw` more in merit order.
    void fill(int period, double curtailed_kw, double traded_kw, std::span<double> kw,
              std::span<double> kvar) const;
    /// Adds `factor` times each place's share of a period's renewable output.
    void add_renewable_shares(int period, double factor, std::span<double> by_place) const;
    /// A generator's output in each period.
    std::vector<double> p_kw_of(Generator const& unit, std::vector<double> const& traded_kw) const;
    std::vector<double> q_kvar_of(Generator const& unit) const;
    /// What generators give beyond their set points.
    std::vector<double> extra_generation_kw() const;
    int supported_periods() const;

    /// Calls `visit` with each generator and what it has left to trade, from the
    /// cheapest up, until they add up to `most_kw`.
    template <class Visit>
    void for_each_trading(std::size_t period, double most_kw, Visit const& visit) const {
        for (std::size_t rank = 0; rank < merit_order_.size() && most_kw > 0; ++rank) {
            Source const& unit = spare_kw_[merit_order_[rank]];
            double const kw = std::min(most_kw, (1 - kw_share_[period]) * unit.values[period]);
            visit(unit, kw);
            most_kw -= kw;
        }
    }

    Feeder const& feeder;
    /// What must be curtailed for the network's sake.
    std::vector<double> forced_kw;
    /// The most that generators may add for the market's sake, within the network's limits.
    std::vector<double> tradable_kw;

private:
    void seek_least(Feeder const& unlimited, std::vector<double>& amounts, std::vector<double> const& most,
                    bool keeps_partial,
                    std::function<bool(Breach const&, IslandFlow const*)> const& is_for_it);
    std::vector<double> set_points(Varying const& quantity) const;

    Horizon horizon_;
    /// By period, then by place.
    std::vector<double> demand_kw_, demand_kvar_;
    std::vector<Source> renewables_, spare_kw_, spare_kvar_;
    std::vector<std::size_t> merit_order_;
    std::vector<double> renewable_kw_;
    /// While `tradable_kw` is sought: how much of all that would pay is held back.
    std::vector<double> held_back_kw_;
    /// The shares of their spare power that generators give.
    std::vector<double> kw_share_, kvar_share_;
};

} // namespace islet
