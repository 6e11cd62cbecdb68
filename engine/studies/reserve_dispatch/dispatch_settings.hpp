#pragma once

#include "audit/reserve_audit.hpp"
#include "studies/common/commitment_swarm.hpp"

namespace islet {

enum class RealTimeData { sampled, recorded };
enum class ReserveRule { boundaries, fixed };

struct DispatchSettings : SwarmSettings {
    ReserveRule reserve_rule = ReserveRule::boundaries;
    double lost_load_threshold = 2e-3;
    double unused_power_threshold = 2e-3;
    double approximation_steps = 10;
    double fixed_share = 0.07;

    double dispatch_step_min = 5;
    RealTimeData real_time = RealTimeData::sampled;
    std::optional<double> error_correlation;
    double error_memory_min = 30;
    double repair_h = 4;
    double sampled_days = 30;

    double voltage_cost = 0;
    std::optional<double> soc_cost;
    double deviation_cost = 0.05;
    std::optional<double> firm_load_cost;
    std::optional<double> threads;

    static Fields const& table();
    static DispatchSettings of(Study const& study) { return settings_of<DispatchSettings>(table(), study); }
};

/// The settings' prices, with what is absent worked out from the project.
DispatchPrices dispatch_prices(Project const& project, Study const& study);

/// The study's time in dispatch steps.
Horizon dispatch_horizon(Project const& project, Study const& study);

/// "Boundaries", "Fixed 7%".
std::string rule_label(ReserveRule rule, DispatchSettings const& settings);

} // namespace islet
