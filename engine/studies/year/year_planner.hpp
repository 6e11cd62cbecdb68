#pragma once

#include "studies/year/year_replay.hpp"

namespace islet {

struct YearPlan : Replayed {
    explicit YearPlan(Finance const& finance) : cash{finance} {}

    /// Of the sizing. A plan that it found may still have failed in the replay.
    Ending ending = Ending::exhausted;
    Sizes sizes;
    /// The brief's, with the sizes.
    Project project;
    CashFlow cash;
    /// Net present costs: of the sizing, with commitment relaxed, and the least of any design.
    double relaxed_cost = 0;
    std::optional<double> bound;
    int rounds = 0;

    bool exists() const { return year.has_plan(); }
};

enum class Persistence { first_try, until_met };

/// Sizes, replays, and sizes again with more to spare until the replay meets the brief.
class YearPlanner {
public:
    YearPlanner(Brief brief, RunControl const& control);

    /// Without the `barred` candidates.
    YearPlan plan(std::string const& stage, std::set<std::string> const& barred = {},
                  Persistence persistence = Persistence::until_met);
    Model model();

private:
    Sizing size(Strictness const& strictness, std::string const& stage);
    bool follow_exports(Sizing const& sizing);
    bool tighten(Result const& year, Strictness& strictness) const;

    YearTerms terms_;
    RunControl const& control_;
    TimeBudget time_;
    ExportSides sides_;
    Crew crew_;
    std::unique_ptr<Sizer> sizer_;
};

/// Sets the status and the messages of a study whose year has no plan.
void explain_missing_year(Study const& study, YearPlan const& plan, bool has_candidates, Result& result);

/// Warnings of series that do not cover the year, or that come from different years, and of costs left out.
Messages year_input_notes(Project const& project, Horizon const& horizon);

} // namespace islet
