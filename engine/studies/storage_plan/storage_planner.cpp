#include "studies/storage_plan/storage_planner.hpp"

namespace islet {
namespace {

class StoragePlanner {
public:
    StoragePlanner(Appraiser& appraiser, StorageOptions const& options, StorageSettings const& settings,
                   std::uint64_t seed, TimeBudget& budget, RunControl const& control)
        : appraiser_{appraiser}, options_{options}, settings_{settings}, seed_{seed}, budget_{budget},
          control_{control}, search_{appraiser, options, budget, control} {}

    StoragePlan best_plan(bool mends) {
        appraiser_.hold_to_limits(mends);
        StoragePlan best{.trading = appraiser_.trading_without_storage(), .holds = !mends};
        Appraisal last;
        for (std::size_t batteries = 1; batteries <= static_cast<std::size_t>(settings_.batteries);
             ++batteries) {
            std::vector<Exploration> explorations = explore(static_cast<int>(batteries), best.was_hurried);
            Appraisal start = appraiser_.appraise(last.units);
            if (batteries == 1 || explorations.front().best.is_better_than(start))
                start = explorations.front().best;
            last = search_.refine(start, batteries);
            explorations.front().refined_saving = last.saving;
            StoragePlan next = replayed(last, batteries);
            bool const gains =
                next.holds &&
                (!best.holds || next.saving > best.saving + negligible_share * std::abs(best.saving));
            best.gave_up = !mends && !gains && next.was_repaired && last.saving > 1.1 * best.saving;
            next.was_hurried = best.was_hurried;
            if (gains)
                best = std::move(next);
            if (gains || batteries == 1)
                best.explorations = std::move(explorations);
            if ((!gains && best.holds) || budget_.spent())
                break;
        }
        return best;
    }

    /// Whether the largest batteries could mend the limits. It spares a search for what cannot be had.
    bool may_mend() {
        appraiser_.hold_to_limits(true);
        for (auto const* type : options_.types) {
            StorageUnits units;
            for (int count = 0; count < settings_.batteries && options_.is_optimal; ++count) {
                units.push_back(search_.unit_of(*type, 0, options_.most_kwh));
                auto const tried = search_.at_every_place(units, units.size() - 1);
                if (tried.empty())
                    return false;
                Appraisal const& best = *std::ranges::min_element(tried, &Appraisal::is_better_than);
                if (best.excess == 0)
                    return true;
                units = best.units;
            }
        }
        // Under the rule, the largest battery is not the most helpful.
        return !options_.is_optimal;
    }

private:
    std::vector<Exploration> explore(int batteries, bool& was_hurried) const {
        // Refining gains most, so exploring leaves it half of the time.
        TimeBudget exploring{control_, budget_.remaining_s() / 2};
        StorageSearch const explorer{appraiser_, options_, exploring, control_};
        int const evaluations =
            static_cast<int>(settings_.evaluations.value_or(options_.is_optimal ? 500 : 1500));
        std::vector<Exploration> found{explorer.explore(settings_.search, batteries, evaluations, seed_)};
        for (auto const strategy : {Strategy::fast_ipop_cma_es, Strategy::cma_es, Strategy::mu_plus_lambda}) {
            if (!settings_.compare_searches || strategy == settings_.search)
                continue;
            Exploration& other =
                found.emplace_back(explorer.explore(strategy, batteries, evaluations, seed_));
            other.refined_saving = explorer.refine(other.best, batteries).saving;
        }
        was_hurried = was_hurried || exploring.spent();
        return found;
    }

    /// Where the replay of every period passes a limit, the appraiser learns of it and the plan is put right.
    StoragePlan replayed(Appraisal best, std::size_t batteries) {
        constexpr int most_rounds = 24; // Each replays the whole record.
        for (int round = 0;; ++round) {
            StoragePlan plan{best.units, appraiser_.trade(best.units)};
            RecordedFlows const flows = appraiser_.flow_record(plan.units, plan.trading);
            plan.saving =
                appraiser_.costs_of_nothing().total() - appraiser_.costs(plan.trading, flows.loss_kw).total();
            plan.was_repaired = round > 0;
            plan.holds = !appraiser_.passes_limits(flows);
            if (plan.holds || best.excess > 0 || round == most_rounds || budget_.grace_spent() ||
                !appraiser_.learn_from(flows, round))
                return plan;
            best = appraiser_.appraise(best.units);
            if (best.excess > 0)
                best = search_.refine(best, batteries);
        }
    }

    Appraiser& appraiser_;
    StorageOptions const& options_;
    StorageSettings const& settings_;
    std::uint64_t seed_;
    TimeBudget& budget_;
    RunControl const& control_;
    StorageSearch search_;
};

} // namespace

StoragePlan plan_storage(Appraiser& appraiser, StorageOptions const& options, StorageSettings const& settings,
                         std::uint64_t seed, TimeBudget& budget, RunControl const& control) {
    StoragePlanner planner{appraiser, options, settings, seed, budget, control};
    StoragePlan plan = planner.best_plan(false);
    if (!settings.mend_limits || budget.spent() || appraiser.without_storage().broken_periods() == 0 ||
        appraiser.flow_record(plan.units, plan.trading).broken_periods() == 0)
        return plan;
    if (planner.may_mend()) {
        if (StoragePlan mending = planner.best_plan(true); mending.holds) {
            mending.saving_unmended = plan.saving;
            return mending;
        }
    }
    appraiser.hold_to_limits(false);
    return plan;
}

} // namespace islet
