#pragma once

#include "studies/restoration/choice_model.hpp"

namespace islet {

struct ExactSetup {
    /// Of a valid plan, if there is one.
    Choices const* start = nullptr;
    SearchOptions options;
    /// Charges losses so heavily that the relaxation invents none.
    bool distrusts_losses = false;
    /// Whether to look for choices that cost the same and take less effort.
    bool breaks_ties = true;
    /// Hears of better choices while the search goes on. `make` reads them, which takes a moment.
    std::function<void(std::function<std::optional<Choices>()> const& make)> on_choice;
};

struct ExactChoices {
    Ending ending = Ending::exhausted;
    std::optional<double> bound;
    /// Equal on paper, with the fewest operations first. They can differ in their losses.
    std::vector<Choices> choices;
};

/// Chooses switches, islands and routes in the mixed-integer model of the whole project.
ExactChoices search_exactly(StudyInput const& input, ExactSetup const& setup);

/// A bound on the cost of any plan, from the project with its network lumped. Its ending is `infeasible` if
/// that proves that there is no plan.
ExactChoices search_lumped(StudyInput const& input, SearchOptions options);

} // namespace islet
