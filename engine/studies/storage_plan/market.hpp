#pragma once

#include "devices/battery/step.hpp"
#include "model/calendar.hpp"
#include "model/project.hpp"
#include "studies/storage_plan/storage_settings.hpp"
#include <algorithm>
#include <cmath>

// A feeder as its energy trader sees it: one net load, a forecast of it, and prices. After chapter 4 of Yin's
// thesis.
namespace islet {

/// One battery of a plan.
struct StorageUnit {
    EquipmentType const* type = nullptr;
    int place = 0;
    double capacity_kwh = 0;
    /// The share of its capacity that trades. The rest of the usable depth is fast reserve.
    double depth = 0;
    /// Under optimal operation, the share of a cycle's full cost that a trade must earn. Where age ends a
    /// battery's life before its cycles do, the best is lower than 1.
    double wear_share = 1;
    bool operator==(StorageUnit const&) const = default;
};
using StorageUnits = std::vector<StorageUnit>;

/// Present values over the plan's years. Revenue is negative.
struct StorageCosts {
    double investment = 0, om = 0, losses = 0, day_ahead = 0, imbalance = 0, residual_value = 0,
           fast_reserve = 0, curtailment = 0, fuel = 0;

    double total() const {
        return investment + om + losses + day_ahead + imbalance + residual_value + fast_reserve +
               curtailment + fuel;
    }
    std::vector<std::pair<std::string, double>> by_heading() const;
};

struct Trading {
    /// For each battery, what it injects in each period.
    std::vector<std::vector<double>> p_kw;
    std::vector<double> day_ahead_kw;
    /// Of all renewables, each of which gives up the same share; empty under the rule.
    std::vector<double> curtailed_kw;
    /// What generators give for the market's sake; empty under the rule.
    std::vector<double> generated_kw;
    /// Each battery's energy above its reserve at the start.
    std::vector<double> start_kwh;
    /// The mean share that is lacking of the discharge that would mend the feeder's limits.
    double unmended = 0;
    std::vector<double> cycles_a_year;
    std::vector<int> replacements;
    /// All but the losses.
    StorageCosts costs;
};

class Market {
public:
    Market(Project const& feeder, StorageSettings const& settings, Horizon const& horizon);

    /// The thesis's rule. It buys the forecast a day ahead, shifted from dear periods to cheap ones, and then
    /// lets the batteries close what they can of the gap to the actual load. They start at the floor of their
    /// band.
    Trading trade_by_rule(StorageUnits const& units) const;

    /// A battery as a loop over periods needs it. Powers are at the bus.
    struct Band : StorageStep {
        double size_kwh;
        /// Its share of what the batteries before it have left.
        double share = 1;
        double held_kwh = 0, throughput_kwh = 0;

        double most_kw() const { return most_discharge_kw(held_kwh); }
        double least_kw() const { return -most_charge_kw(size_kwh - held_kwh); }
        void give(double p_kw) {
            held_kwh -= drawn_kwh(p_kw);
            throughput_kwh += std::abs(drawn_kwh(p_kw));
        }
    };
    std::vector<Band> bands_of(StorageUnits const& units) const;
    /// Adds what it costs to own a battery that has been through this band's throughput.
    void add_ownership(StorageUnit const& unit, Band const& band, Trading& trading) const;
    /// Of a kWh into or out of the cells, as the trader counts it.
    double wear_price(StorageUnit const& unit) const;

    /// What a period's purchase costs a day ahead, and what an imbalance costs; negative for a sale.
    double day_ahead_cost(std::size_t t, double kw) const {
        return kw * (kw > 0 ? buy_price[t] : sell_price[t]);
    }
    double imbalance_cost(std::size_t t, double kw) const {
        return kw * (kw > 0 ? shortfall_price[t] : surplus_price[t]);
    }

    /// What a kW in one period at a price of 1 adds to the present value.
    double period_weight() const { return period_weight_; }
    double step_h() const { return step_h_; }
    int periods_a_day() const { return periods_a_day_; }

    std::vector<double> net_kw, forecast_kw, buy_price, sell_price, shortfall_price, surplus_price,
        loss_price;
    /// What renewables offer and are expected to, and the net cost of a kWh that they give up.
    std::vector<double> renewable_kw, renewable_forecast_kw, curtailment_price;
    /// Every input that varies.
    std::vector<Varying> inputs;

private:
    double shifted_kw(std::vector<Band> const& bands, std::size_t period) const;
    void add_shifts();

    StorageSettings const& settings_;
    double step_h_, annuity_, period_weight_;
    int periods_a_day_;
    /// For each kWh of depth, how much more is bought in each period.
    std::vector<double> shift_kw_;
};

} // namespace islet
