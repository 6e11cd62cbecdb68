#pragma once

#include "optimise/model.hpp"
#include "studies/study_kind.hpp"

// A study that needs one feeder takes the name of its grid, and works on what that grid feeds.
namespace islet {

/// Why `grid`, the study's setting, does not tell which feeder is meant. It may be empty if there is no
/// choice.
Problems check_feeder_name(Project const& project, Study const& study, std::string const& grid);

/// For a study that pools reserve: it cannot pass between islands, so there may be only one.
Problems require_one_island(Project const& project, Study const& study);

/// What that grid, or the only one, feeds with the switches as they are. Trucks keep all their roads, but
/// only this feeder's stations.
Project fed_by(Project const& project, std::string const& grid);

/// Says which feeder a result covers, unless that is the whole project.
Messages coverage_note(Project const& whole, Project const& feeder);

/// A kind of study that sees only the feeder named in its field `grid`, or the whole project if none is.
class OneFeeder {
public:
    explicit OneFeeder(StudyKind inner) : inner_{std::move(inner)} {}

    template <StudyKind (*make)()>
    static StudyKind of() {
        static OneFeeder const one{make()};
        StudyKind kind = one.with_field();
        kind.validate = [](Project const& project, Study const& study) {
            return one.validate(project, study);
        };
        kind.solve = [](StudyInput const& input, Result& result) { one.solve(input, result); };
        kind.audit = [](Project const& project, Study const& study, Result const& result) {
            return one.audit(project, study, result);
        };
        kind.present = [](Project const& project, Study const& study, Result const& result) {
            return one.present(project, study, result);
        };
        kind.model = [](StudyInput const& input) { return one.model(input); };
        return kind;
    }

private:
    StudyKind with_field() const;
    Problems validate(Project const& project, Study const& study) const;
    void solve(StudyInput const& input, Result& result) const;
    Messages audit(Project const& project, Study const& study, Result const& result) const;
    Page present(Project const& project, Study const& study, Result const& result) const;
    Model model(StudyInput const& input) const;

    StudyKind inner_;
};

/// The grid that such a study names; empty if none.
std::string named_grid(Study const& study);

} // namespace islet
