#pragma once

#include "model/field.hpp"
#include "model/project.hpp"

#include <set>

namespace islet {

/// The settings of a restoration study.
struct OutageFields {
    Field faults, pinned, use_switching, use_trucks, use_soft_open_points, outage_after_h, outage_weight,
        switch_cost, interruption_cost, critical_interruption_cost;
};
OutageFields const& outage_fields();

/// Gives each load that has no interruption cost the study's, if it states one.
Project with_interruption_costs(Project project, Study const& study);

/// What a study's objective multiplies each part of the day by.
struct Weights {
    double normal = 1;
    double outage = 1;
};

/// What is broken when, and which measures may be used. In a study without these settings everything works.
class Outage {
public:
    Outage(Project const& project, Study const& study);

    /// Whether the outage lies inside a normal day, as opposed to filling the study.
    bool is_joint() const { return is_joint_; }
    int first_period() const { return first_; }
    bool covers(int period) const { return period >= first_ && period < end_; }
    Weights weights() const { return weights_; }
    /// Of opening or closing one switch.
    double switch_cost() const { return switch_cost_; }

    /// Each failed element, with the period from which it works again.
    std::map<std::string, int> const& repairs() const { return repairs_; }
    bool has_failed(std::string const& id, int period) const;
    /// Neither failed nor left unused by the study.
    bool works(std::string const& id, int period) const {
        return !has_failed(id, period) && !unused_.contains(id);
    }

    /// A stage lasts from one fault or repair to the next, and the switches keep one state through it.
    std::vector<int> const& stage_starts() const { return stage_starts_; }
    int stage_of(int period) const;
    /// Whether a line or transformer is closed; nothing where the study may choose.
    std::optional<bool> given_state(std::string const& id, Switch normal, int period) const;

private:
    bool is_joint_;
    bool may_switch_;
    int first_ = 0, end_ = 0;
    Weights weights_;
    double switch_cost_ = 0;
    std::map<std::string, int> repairs_;
    std::map<std::string, bool> pinned_closed_;
    std::set<std::string> unused_;
    std::vector<int> stage_starts_;
};

} // namespace islet
