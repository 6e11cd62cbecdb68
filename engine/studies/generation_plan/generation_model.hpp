#pragma once

#include "optimise/robust.hpp"
#include "studies/generation_plan/portfolio.hpp"

// Whole units first, and then an hour's operation under LinDistFlow. The recourse's first columns are the
// plants' outputs, and its rows are all scaled like kW. After chapter 3 of Yin's thesis.
namespace islet {

/// What each plant injects in one hour.
using PlantDispatch = std::vector<Complex>;

class GenerationModel {
public:
    GenerationModel(Portfolio const& portfolio, GenerationSettings const& settings);

    /// With no cases yet.
    RobustProblem const& problem() const { return problem_; }
    Terms terms(double buy_price, double sell_price) const;
    /// Positive for an import.
    double grid_kw(Response const& response) const {
        return response.values[buy_] - response.values[buy_ + 1];
    }
    PlantDispatch dispatch(Point const& choice, Response const& response) const;

    /// By how much each limit is nearer in the exact state of this dispatch than the model has it.
    std::vector<double> margins(Point const& choice, Point const& outcome, PlantDispatch const& dispatch,
                                IslandFlow const& exact) const;
    /// The limit that a response breaks.
    Breach breach(Response const& response) const;

    /// The ratings that the islanding share asks to be added, and the most that the sites can take.
    double lacking_kw() const { return lacking_kw_; }
    double most_buildable_kw() const;

private:
    /// A row that keeps a squared voltage, its negative, or a flow along `normal` to `most`.
    struct Limit {
        std::size_t row;
        Breach::Kind kind;
        int place;
        double most, scale;
        Complex normal;
        /// Of a current, whose allowance grows with the squared voltage.
        double kva_per_w = 0;
    };

    void add_first_stage(GenerationSettings const& settings);
    void add_plants();
    void add_network();
    int add_column(ElementRef const& owner, char const* meaning, double lower);
    RecourseRow& add_row(ElementRef const& owner, char const* meaning, RowRole role);

    Portfolio const& portfolio_;
    RobustProblem problem_;
    /// The column of a place's active power; its reactive power follows.
    std::map<int, int> injections_;
    /// The column of purchases; sales follow.
    int buy_ = 0;
    std::vector<Limit> limits_;
    RowId islanding_row_;
    double lacking_kw_ = 0;
};

/// The least and the most reactive power of a plant at this output.
std::pair<double, double> reactive_range(Plant const& plant, Point const& choice, double output_kw);

} // namespace islet
