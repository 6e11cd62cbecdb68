#pragma once

#include "studies/common/settings.hpp"
#include "studies/study_kind.hpp"

namespace islet {

enum class ClusterStrategy { cooperation, independent, cost_only };
enum class ClusterMethod { cutting_planes, genetic };

struct ClusterSettings : Element {
    ClusterStrategy strategy = ClusterStrategy::cooperation;
    std::optional<double> microgrids_used;
    std::optional<double> exchange_target_kw;
    double voltage_weight = 100, fluctuation_weight = 1, loss_weight = 0.1;
    double reserve_share = 0;
    double pledged_share = 0.4;
    bool compare_strategies = true;
    ClusterMethod method = ClusterMethod::cutting_planes;
    double population = 60, generations = 300, runs = 10;

    static Fields const& table();
    static ClusterSettings of(Study const& study) { return settings_of<ClusterSettings>(table(), study); }
};

/// Its key and its label.
Choice const& choice_of(ClusterStrategy strategy);

Page present_cluster_schedule(Project const& project, Study const& study, Result const& result);

} // namespace islet
