#pragma once

#include "studies/study_kind.hpp"

namespace islet {

/// Every problem with a project, errors first. With `only`, other studies' own problems are left out.
Problems check_project(Project const& project, Study const* only = nullptr);

/// The study with this id; with none, the first, or one power flow if the project has no study.
/// Throws an InputError if there is no such study.
Study choose_study(Project const& project, std::optional<std::string> const& id);

/// Of everything that the study's result depends on.
std::string fingerprint_of(Project const& project, Study const& study);

/// A power flow of the project's first hour.
Study single_power_flow();

/// Validates, solves, audits and lays out a study. Bad input throws an InputError; anything else that goes
/// wrong, a stop included, is a result with a status and a message. Needs a QCoreApplication.
Result run_study(Project const& project, Study const& study, RunControl const& watcher = {});

enum class ModelFormat { lp, mps };

/// The study's optimisation model as text. Throws an InputError if it has none.
std::string export_model(Project const& project, Study const& study, ModelFormat format,
                         RunControl const& control = {});

} // namespace islet
