#pragma once

#include "formulation/radial_network.hpp"
#include "optimise/search.hpp"
#include "studies/study_kind.hpp"

// Planning on a network whose switches are known: search, read the plan, replay it, or explain why there is
// none.
namespace islet {

struct OperatingProblem {
    StudyInput input;
    TopologySchedule topologies;
    /// Adds the devices and the study's own rows.
    std::function<void(Operation&)> formulate;
    SearchOptions options;
    /// In place of the exact search.
    std::function<SearchResult(Operation&, SearchOptions const&)> heuristic;
    /// Whether the study's own rows appear only as a search finds them broken, so that an export needs one.
    bool grows_rows = false;
};

/// A problem's model, for a study that works on it in steps. The problem must outlive it.
struct Formulated {
    Operation operation;
    /// One or the other; the balances are by plate and period.
    RadialNetwork* network = nullptr;
    std::vector<std::vector<RowId>> plate_balances;

    Formulated(OperatingProblem const& problem, Purpose purpose);
    SearchResult search(SearchOptions const& options);
};

void store_outputs(Operation const& operation, std::vector<double> const& values, SeriesSet& series);
void store_plan(OperatingProblem const& problem, Formulated const& formulated, Plan const& plan,
                Result& result);

/// The switches' normal states, for every period.
TopologySchedule normal_topologies(Project const& project, Study const& study);

SearchOptions search_options(Study const& study);

/// The highest price of a kWh from a grid or a generator; 1 where nothing has one.
double dearest_energy(Project const& project, Study const& study);

/// Throws an InputError if the study's model would not fit in memory.
void require_model_fits(Project const& project, Study const& study);

/// If there is a plan, stores it in the result with its bound. Sets no status.
Ending operate(OperatingProblem const& problem, Result& result);
/// The same, and without a plan the status and the reasons.
Ending operate_or_explain(OperatingProblem const& problem, Result& result);

inline Result blank_result(Project const& project, Study const& study) {
    return {.currency = project.info.currency, .horizon = Horizon::of(project.info, study)};
}

/// For a plan that others build on: throws if its audit found any.
void require_no_faults(Messages const& faults);

/// Stores the flows of the study's own network model, which a copper plate has not, and unless they are exact
/// replays the result's series in the exact power flow.
void store_flows(StudyInput const& input, Circuit const& circuit, TopologySchedule const& topologies,
                 std::optional<NetworkSolution> flows, Result& result);

/// For a result with a plan whose bound is set: its status, and a note unless it is proven.
void set_status_of_plan(Ending ending, Study const& study, Result& result);

/// What to say when the time limit leaves no plan.
std::string out_of_time_text(Study const& study);

/// For a search that ended without a plan. `diagnose` says why, unless it was stopped or ran out of time.
void explain_missing_plan(StudyInput const& input, Ending ending, std::function<Messages()> const& diagnose,
                          Result& result);

/// What a diagnosis searches with.
SearchOptions diagnosis_options(Study const& study);

/// Why the problem has no plan; nothing if it has one.
Messages diagnose(OperatingProblem const& problem);

/// A model that another solver can take as it is. For `ac` that is the last linearisation of a search.
Model operating_model(OperatingProblem const& problem);

} // namespace islet
