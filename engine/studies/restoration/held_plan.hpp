#pragma once

#include "studies/restoration/choices.hpp"
#include "studies/study_kind.hpp"

namespace islet {

enum class Effort {
    /// Generators are committed by rounding, and there are no prices.
    first_plan,
    best_plan
};
enum class Offer { invalid, dearer, taken };

/// The best valid plan so far. It dispatches each set of choices exactly, and shows each gain to a watcher.
class HeldPlan {
public:
    /// `blank` is the result without a plan.
    HeldPlan(StudyInput const& input, Result blank);

    bool exists() const { return best_.has_value(); }
    double objective() const { return *best_->result.objective; }
    Result const& result() const { return best_->result; }
    /// With the generators' states.
    Choices const& choices() const { return best_->choices; }
    /// Whether it gives up a saving to keep islands near their nominal voltage.
    bool leans() const { return best_->leans; }

    /// At the best effort, a plan that costs the same within the gap is taken too.
    Offer offer(Choices const& choices, Effort effort);
    /// For choices in the middle of a search. What is shown depends on timing, so it is kept only if the
    /// search is cut short.
    void show_if_due(std::function<std::optional<Choices>()> const& make);
    /// Dispatches the plan at the best effort, if that is still to do.
    void finish();
    Result take();

    void set_bound(std::optional<double> bound) { bound_ = bound; }
    void report(std::string const& stage) const;

private:
    struct Dispatched {
        Result result;
        Choices choices;
        Effort effort;
        bool leans;
    };

    std::optional<Dispatched> dispatch(Choices choices, Effort effort) const;
    void show(Dispatched const& plan);

    StudyInput const& input_;
    Result const blank_;
    Deadline const clock_;
    std::optional<Dispatched> best_, glimpsed_;
    std::optional<double> bound_;
    double shown_objective_ = infinity;
    /// A study that is over sooner needs no glimpse.
    double next_glimpse_s_ = 0.4;
};

} // namespace islet
