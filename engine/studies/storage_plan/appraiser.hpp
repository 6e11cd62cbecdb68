#pragma once

#include "studies/storage_plan/optimal_trader.hpp"
#include "uncertainty/daily_scenarios.hpp"

// Values plans. Trading and marginal losses run over the whole record, which is quick. Power flows run on the
// scenario days, for what marginal losses miss, and under the rule for the limits.
namespace islet {

struct Appraisal {
    StorageUnits units;
    /// Against building nothing.
    double saving = 0;
    /// How far it is from keeping the limits that it is held to; zero if it does.
    double excess = 0;

    bool is_better_than(Appraisal const& other) const {
        return std::pair{-excess, saving} > std::pair{-other.excess, other.saving};
    }
};

/// What the exact power flow finds in every recorded period.
struct RecordedFlows {
    std::vector<double> loss_kw;
    std::vector<Breach> breaches;

    int broken_periods() const;
    int worst_period() const;
};

class Appraiser {
public:
    /// Under optimal operation, the help that the limits need from generators joins the market's net load.
    Appraiser(Feeder const& feeder, Market& market, StorageSettings const& settings, Horizon const& horizon,
              RunControl const& control = {});

    void choose_scenarios(int count, MixtureOptions const& options, RunControl const& control);
    std::vector<DailyScenario> const& scenarios() const { return scenarios_; }

    /// With `mends` a plan must keep every limit. Otherwise it must take none further than building nothing
    /// does. Forgets what `learn_from` found.
    void hold_to_limits(bool mends);
    bool passes_limits(RecordedFlows const& flows) const;
    /// Makes later appraisals heed the periods in which these flows pass the limits. False if nothing
    /// changed.
    bool learn_from(RecordedFlows const& flows, int round);

    Trading trade(StorageUnits const& units) const;
    Appraisal appraise(StorageUnits const& units) const;
    /// On all cores.
    std::vector<Appraisal> appraise(std::vector<StorageUnits> const& plans) const;

    RecordedFlows flow_record(StorageUnits const& units, Trading const& trading) const;
    FeederRecord const& record() const { return record_; }
    RecordedFlows const& without_storage() const { return unaided_; }
    Trading const& trading_without_storage() const { return idle_; }
    /// With the losses of every period.
    StorageCosts costs(Trading const& trading, std::vector<double> const& loss_kw) const;
    StorageCosts const& costs_of_nothing() const { return nothing_; }

private:
    struct Snapshot {
        int period;
        /// Of a kW lost in it, on the present value.
        double loss_cost;
    };
    using Visit = std::function<void(int, double loss_kw, Breach const&)>;
    void flow(std::vector<int> const& periods, StorageUnits const& units, Trading const& trading,
              Visit const& visit) const;
    void find_marginal_losses();
    /// What a plan adds to a period's losses, to first order.
    double marginal_loss_kw(StorageUnits const& units, Trading const& trading, std::size_t period) const;
    double excess_in(int period, Breach const& breach) const;
    bool guard_day_of(int period);

    Feeder const& feeder_;
    Market const& market_;
    FeederRecord record_;
    std::optional<OptimalTrader> optimal_;
    bool mends_ = false;
    /// By place, then by period: the losses that a kW injected there saves, with no storage.
    std::vector<std::vector<double>> marginal_loss_;
    /// Those that a kW of curtailment adds.
    std::vector<double> loss_of_curtailing_;
    Trading idle_;
    RecordedFlows unaided_;
    StorageCosts nothing_;
    std::vector<DailyScenario> scenarios_;
    std::vector<Snapshot> snapshots_;
};

} // namespace islet
