#pragma once

#include "formulation/branch_flow.hpp"
#include "formulation/energisation.hpp"
#include "formulation/lumped_balance.hpp"
#include "optimise/search.hpp"
#include "studies/restoration/choices.hpp"
#include "studies/study_kind.hpp"

// The one model in which switches, islands, routes and dispatch are chosen together. After chapter 5 of Yin's
// thesis, with the switches as decisions.
namespace islet {

class ChoiceModel {
public:
    struct Setup {
        Purpose purpose = Purpose::plan;
        /// Charges losses so heavily that the relaxation invents none.
        bool distrusts_losses = false;
        /// Leaves out voltages and ratings, which makes routing the trucks many times faster.
        std::optional<NetworkUptake> lumped;
        /// Routes that are decided already.
        Routes routes;
    };

    ChoiceModel(StudyInput const& input, Setup setup);

    Operation& operation() { return operation_; }

    /// The cheapest choices, at the study's weights.
    SearchResult choose(SearchOptions options);

    /// Where one part of the day weighs nothing: the cheapest choices for it that cost the other part no
    /// more.
    std::vector<double> break_weight_tie(std::vector<double> const& values, SearchOptions options);

    /// Choices that cost no more, with as few switch operations and trips as a short search finds.
    std::vector<double> simplify(std::vector<double> const& values, SearchOptions options);

    /// The whole-number columns of these choices, as a start for a search.
    std::vector<double> start_at(Choices const& made) const;

    /// Switch operations and trips.
    double effort(std::vector<double> const& values) const { return effort_.at(values); }
    Choices choices(std::vector<double> const& values) const;

private:
    void count_trucks_by_part();
    void hold(Expr const& choice, std::vector<double> const& values);
    void cap_cost(std::vector<double> const& values);
    std::vector<double> search_from(std::vector<double> const& values, SearchOptions options);

    Operation operation_;
    Switching switching_;
    Energisation energisation_;
    BranchFlow* network_ = nullptr;
    Expr effort_;
    /// Whole-number columns that only sum others, for branching on.
    std::vector<std::pair<Var, Expr>> sums_;
};

} // namespace islet
