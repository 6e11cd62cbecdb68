#pragma once

#include "model/field.hpp"
#include "model/project.hpp"
#include "model/run_control.hpp"
#include "results/result.hpp"
#include "studies/device_use.hpp"

namespace islet {

class Model;

/// What a study is given. The project is valid and does not change.
struct StudyInput {
    Project const& project;
    Study const& study;
    RunControl const& control;
    /// Checks an interim plan and shows it. Empty where nobody is watching.
    std::function<void(Result)> preview;
};

/// A run with one setting changed, offered beside a result.
struct ExtraRun {
    std::string label;
    std::string field;
    Value value;
    /// The table that it adds.
    std::string table;
    std::function<bool(Study const&)> applies;
};

struct StudyKind {
    std::string key;
    std::string label;
    std::string help;
    /// The fields of every study, then its own.
    Fields fields;
    DeviceUse devices;

    /// Problems that only this kind of study has with a project whose elements are valid.
    Problems (*validate)(Project const&, Study const&);
    /// Fills in the status and whatever it found.
    void (*solve)(StudyInput const&, Result&);
    /// The independent check of a result with a plan.
    Messages (*audit)(Project const&, Study const&, Result const&);
    /// Lays out a checked result with a plan. Tables that `solve` left on its page are to be kept.
    Page (*present)(Project const&, Study const&, Result const&);
    /// Empty where it optimises nothing.
    Model (*model)(StudyInput const&) = nullptr;
    std::vector<ExtraRun> extra_runs;
    /// The length that a new study of this kind is given.
    double usual_hours = 24;
    /// Whether its results may propose equipment.
    bool builds = false;
    /// Whether its costs follow net metering.
    bool settles_bills = false;
    /// Whether it only runs another study of the project, and has no series of its own.
    bool runs_others = false;
};

// Each is in its own folder.
StudyKind chance_schedule_kind();
StudyKind cluster_schedule_kind();
StudyKind generation_plan_kind();
StudyKind hybrid_schedule_kind();
StudyKind lifecycle_design_kind();
StudyKind outage_survival_kind();
StudyKind power_flow_kind();
StudyKind reserve_dispatch_kind();
StudyKind restoration_kind();
StudyKind schedule_kind();
StudyKind storage_plan_kind();
StudyKind sweep_kind();

std::vector<StudyKind> const& study_kinds();
StudyKind const* find_study_kind(std::string_view key);

/// Why this is no kind of study, with the nearest that is.
std::string unknown_kind_text(std::string_view key);

/// An element's fields; for a study, with those of its kind.
Fields const& fields_of(std::string_view list, Element const& element);

} // namespace islet
