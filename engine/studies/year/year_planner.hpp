#pragma once

#include "studies/year/year_replay.hpp"

// Sizes, replays, and sizes again with more to spare until the replay meets the specification.
namespace islet {

inline bool is_cut_short(Ending ending) {
    return ending == Ending::out_of_time || ending == Ending::stopped;
}

struct YearPlan : Replayed {
    explicit YearPlan(Finance const& finance) : cash{finance} {}

    /// Of the sizing. A plan that it found may still have failed in the replay.
    Ending ending = Ending::exhausted;
    Sizes sizes;
    /// The specification's, with the sizes.
    Project project;
    CashFlow cash;
    /// Net present costs: of the sizing, with commitment relaxed, and the least of any design.
    double relaxed_cost = 0;
    std::optional<double> bound;
    /// Whether the bound was lowered because loads are shed in pools.
    bool sheds_by_pools = false;

    bool exists() const { return year.has_plan(); }
};

enum class Retries { first_try, until_met };

struct PlanRequest {
    std::string stage;
    /// The candidates that may not be built.
    std::set<std::string> barred;
    Retries retries = Retries::until_met;
    /// A study's own plan has its flows, and is finished after a stop. One that it is compared with is not.
    bool is_main = false;
    /// If set, a long sizing is replayed now and then, to be looked at.
    std::function<void(YearPlan const&)> on_interim;
};

class YearPlanner {
public:
    YearPlanner(YearSpec spec, RunControl const& control);

    /// Throws Stopped if a stop or the time limit leaves it no plan.
    YearPlan plan(PlanRequest const& request);
    Model model();

private:
    YearPlan plan_until_met(PlanRequest const& request);
    Sizing size(SizingMargins const& margins, PlanRequest const& request);
    /// Replays and costs a sizing. If it misses a requirement it has no plan, and `margins` is raised.
    YearPlan try_out(Sizing sizing, SizingMargins& margins, ReplayOptions options, RunControl const& control);
    void show_interim(Sizing sizing, SizingMargins margins, PlanRequest const& request);
    bool follow_exports(Sizing const& sizing);
    bool tighten(Result const& year, SizingMargins& margins) const;

    YearTerms terms_;
    RunControl const& control_;
    /// How long the last replay took.
    std::optional<double> replay_s_;
    /// The best that a sizing under way has shown, and the study's time at which the next is due.
    std::optional<YearPlan> interim_;
    double next_interim_s_ = 3;
    ExportSides sides_;
    SolverPool solvers_;
    std::unique_ptr<Sizer> sizer_;
};

/// "The study was stopped", or "The time limit of 60 s came".
std::string cut_short_text(Study const& study, RunControl const& control);

/// Sets the status and the messages of a study whose year has no plan.
void explain_missing_year(YearPlan const& plan, bool has_candidates, Result& result);

/// Warnings of series that do not cover the year, or that come from different years, and of costs left out.
Messages year_input_notes(Project const& project, Horizon const& horizon);

} // namespace islet
