#pragma once

#include "studies/common/commitment_swarm.hpp"

namespace islet {

struct ChanceSettings : SwarmSettings {
    double confidence = 0.95;
    std::optional<double> step_kw;
    double samples = 10'000;
    double swarm_samples = 500;
    bool confidence_curve = false;

    static Fields const& table();
    static ChanceSettings of(Study const& study) { return settings_of<ChanceSettings>(table(), study); }
};

Page present_chance_schedule(Project const& project, Study const& study, Result const& result);

} // namespace islet
