#pragma once

#include "studies/planning/feeder.hpp"

namespace islet {

/// What each bus of a feeder draws in each recorded period, with no storage.
class FeederRecord {
public:
    FeederRecord(Feeder const& planned, Horizon const& horizon);

    /// Finds the least curtailment, and the least help from generators, that keep the network's limits. The
    /// grid's export limit is left to the trader. `unlimited` is the feeder without it.
    void relieve(Feeder const& unlimited, RunControl const& control);

    /// Adds a period's demand, with every renewable giving up the same share of its output.
    void fill(int period, double curtailed_kw, std::span<double> kw, std::span<double> kvar) const;
    /// Adds `factor` times each place's share of a period's renewable output.
    void add_renewable_shares(int period, double factor, std::span<double> by_place) const;
    /// A generator's output in each period.
    std::vector<double> p_kw_of(Generator const& unit) const;
    std::vector<double> q_kvar_of(Generator const& unit) const;
    /// What generators give beyond their set points.
    std::vector<double> extra_generation_kw() const;
    int supported_periods() const;

    Feeder const& feeder;
    /// What must be curtailed for the network's sake.
    std::vector<double> forced_kw;

private:
    /// Something that a place can give in each period, beyond what the demand counts on.
    struct Source {
        int place = 0;
        std::vector<double> values;
    };
    void seek_least(Feeder const& unlimited, std::vector<double>& amounts, std::vector<double> const& most,
                    bool keeps_partial,
                    std::function<bool(Breach const&, TreeState const*)> const& is_for_it);
    std::vector<double> set_points(Varying const& quantity) const;

    Horizon horizon_;
    /// By period, then by place.
    std::vector<double> demand_kw_, demand_kvar_;
    std::vector<Source> renewables_, spare_kw_, spare_kvar_;
    std::vector<double> renewable_kw_;
    /// The shares of their spare power that generators give.
    std::vector<double> kw_share_, kvar_share_;
};

} // namespace islet
