#pragma once

#include "studies/storage_plan/arbitrage.hpp"
#include "studies/storage_plan/headroom.hpp"
#include "studies/storage_plan/market.hpp"

namespace islet {

/// Runs batteries and curtailment for the least cost of the forecast, within the network's headroom. On the
/// day it knows no more than the rule does.
class OptimalTrader {
public:
    /// `unlimited` is the record's feeder without its export limit.
    OptimalTrader(Market const& market, FeederRecord const& record, Feeder const& unlimited);

    /// Several batteries are planned one after another, each around those before it.
    Trading trade(StorageUnits const& units) const;

    /// Trusts the headroom in full again. With `mends`, batteries discharge where a limit needs it, at any
    /// price.
    void restart(bool mends);
    /// Keeps further inside the headroom of a period in which the exact power flow broke a limit.
    void distrust(int period);
    /// Likewise in every period, so that a plan cannot just move its excess elsewhere.
    void distrust_all();

private:
    /// A period as the batteries planned so far have left it.
    struct Left {
        double net_kw = 0, forced_kw = 0;
        /// The shares of the network's room that are free, and of the mending that is still to do.
        double charge_share = 1, discharge_share = 1, unmended = 0;
    };
    struct Planned;
    Left left_in(std::size_t t, double net_kw) const;
    void take(Left& left, std::size_t t, Room const& room, double p_kw) const;
    std::pair<double, double> range_kw(Left const& left, Room const& room, Market::Band const& band) const;
    double curtailed_kw(std::size_t t, Left const& left, double renewable_kw, double bought_kw,
                        double price_above, double price_below) const;
    double planned_curtailment_kw(std::size_t t, Left const& left) const;
    /// What generators give of this net load, where they are cheaper than the grid.
    double planned_generation_kw(std::size_t t, double net_kw) const;
    double fuel_cost(std::size_t t, double generated_kw) const;
    void add_offers(Arbitrage& path, std::size_t t, Left const& left, Room const& room,
                    Market::Band const& band, double wear_price) const;
    Planned plan(StorageUnits const& units) const;
    Trading settle(StorageUnits const& units, Planned const& planned, bool corrects) const;

    Market const& market_;
    FeederRecord const& record_;
    Headroom headroom_;
    double export_limit_kw_, mending_price_ = 0, common_trust_ = 1;
    bool has_errors_, mends_ = false;
    /// False where curtailing everything for a negative price would break a limit.
    std::vector<char> may_curtail_;
    std::vector<double> trust_;
};

} // namespace islet
