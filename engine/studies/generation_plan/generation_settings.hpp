#pragma once

#include "studies/planning/settings.hpp"
#include "uncertainty/sets.hpp"

namespace islet {

enum class SetKind { mixture, box, budget };
enum class WorstCase { each_component, single_hour };
enum class Vertices { correlated, axes };

struct GenerationSettings : PlanSettings {
    double islanding_share = 0;
    double cost_weight = 1;
    double emission_price = 0;
    SetKind set = SetKind::mixture;
    double confidence = 0.95;
    WorstCase worst_case = WorstCase::each_component;
    Vertices vertices = Vertices::correlated;
    Norm norm = Norm::one;
    std::optional<double> price_bands, budget;
    bool hold_every_hour = false;
    bool compare_sets = false;

    /// The thesis's sets are kept as it has them, for comparison.
    bool is_correlated() const { return set == SetKind::mixture && vertices == Vertices::correlated; }
    bool prices_one_hour() const { return set == SetKind::mixture && worst_case == WorstCase::single_hour; }

    static Fields const& table();
    static GenerationSettings of(Study const& study) {
        return settings_of<GenerationSettings>(table(), study);
    }
};

/// Only the thesis's sets follow the study's seed. Otherwise a new seed could change the plan.
inline int seed_of(GenerationSettings const& settings, Study const& study) {
    return settings.vertices == Vertices::axes ? static_cast<int>(study.seed) : 1;
}

} // namespace islet
