#pragma once

#include "optimise/decomposition.hpp"
#include "studies/year/relaxation.hpp"
#include "studies/year/sizing_stretch.hpp"

#include <deque>

// Chooses the sizes, and all else that ties the year's stretches together. It is the master of Benders'
// decomposition.
namespace islet {

/// Sizes, and how the relaxed year runs with them. The replay is steered by it.
struct Sizing {
    Ending ending = Ending::exhausted;
    bool is_feasible = false;
    Sizes sizes;
    double present_cost = 0;
    /// Whether shedding each load on its own might cost less.
    bool overlooks_savings = false;
    /// By battery, above its lowest state of charge: at the start of each period, and at the year's end.
    std::map<std::string, std::vector<double>> stored_kwh;
    /// By flexible load, at the same times.
    std::map<std::string, std::vector<double>> backlog_kwh;
    std::map<std::string, std::vector<double>> grid_kw;
    std::map<Budget, std::vector<double>> uses_kwh;
    /// Whether the replay may use what the relaxed year leaves of a requirement.
    bool spends_spare = true;
};

/// How much stricter than the specification a sizing is to be, and which candidates it may not build.
struct SizingMargins {
    /// A share of every load.
    double margin = 0;
    std::map<Budget, double> spare_kwh;
    std::set<std::string> barred;
};

class Sizer {
public:
    Sizer(YearTerms const& terms, ExportSides const& sides, SolverPool& solvers, RunControl const& control);

    /// A later call starts from all that the earlier ones have learnt.
    Sizing size(SizingMargins const& margins, SearchOptions const& options,
                Decomposition::AfterRound const& after_round);
    /// The sizer's latest answer, also between two rounds.
    Sizing read(Decomposition::Answer const& answer) const;
    /// On the net present cost of any design that is as strict as the last; nothing if it is not proven.
    std::optional<double> bound();
    /// After a sizing that is not feasible: which limits fail.
    Messages shortfalls() const;
    /// The master and all stretches as one model of the net present cost.
    Model whole_model();

private:
    void add_sizes();
    void require_grid_forming(Project const& project, bool is_one_plate);
    void add_stored_energy(std::vector<StretchLinks>& links);
    void add_backlogs(std::vector<StretchLinks>& links);
    void add_peaks(std::vector<StretchLinks>& links);
    void add_nets(std::vector<StretchLinks>& links);
    void add_budgets(std::vector<StretchLinks>& links);
    void add_stretches(std::vector<StretchLinks> links);
    Size tidy_size(Candidate const& candidate, Size size) const;
    double demand_kwh(Stretch stretch) const;
    Name name(ElementRef const& owner, char const* meaning, int period = -1);

    YearTerms const& terms_;
    RunControl const& control_;
    SolverPool& solvers_;
    std::vector<Stretch> parts_;
    /// The scale of the system: its peak demand, and the cost of a kWh.
    double peak_kw_, unit_cost_;
    Sizes widest_;
    /// By candidate: the peak demand, or what its site can take if that is less.
    std::map<std::string, double> scales_kw_;
    PooledProject relaxed_, islanded_;
    Decomposition decomposition_;
    StretchLinks shared_;
    /// By battery, at the year's start.
    std::map<std::string, Var> first_stored_;
    std::map<Budget, RowId> budget_rows_;
    /// Each sums the sizes of an island's grid-forming candidates, with the least that it should reach.
    std::vector<std::pair<RowId, double>> forming_rows_;
    double fixed_cost_ = 0;
    Model undecomposed_;
    /// The outage, if there is one, comes last.
    std::vector<std::unique_ptr<SizingStretch>> stretches_;
};

} // namespace islet
