#include "studies/run_study.hpp"

#include "economics/prices.hpp"
#include "model/fingerprint.hpp"
#include "model/limits.hpp"
#include "model/text.hpp"
#include "model/validation.hpp"
#include "network/network_validation.hpp"
#include "optimise/model_writer.hpp"
#include "studies/common/operate.hpp"
#include "studies/sweep/grid_of_points.hpp"

#include "devices/flexible_load/step.hpp"
#include "studies/common/demand_interval.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/common/time_shares.hpp"
#include "studies/designed_sizes.hpp"
#include <fmt/format.h>

namespace islet {
namespace {

Problems check_study(Project const& project, Study const& study, bool elements_are_valid) {
    ElementRef const element = ref_of(study);
    auto const* kind = find_study_kind(study.kind);
    if (!kind)
        return {error_in(element, "kind", unknown_kind_text(study.kind))};
    Problems problems;
    for (auto const& [key, value] : study.settings)
        if (auto const* field = find_field(kind->fields, key))
            if (auto fault = range_fault(*field, value))
                problems.push_back(error_in(element, key, std::move(*fault)));
    if (!elements_are_valid || !problems.empty())
        return problems;
    problems = kind->validate(project, study);
    std::string const grid = named_grid(study);
    append(problems, find_by_id(project.grids, grid) ? refuse_devices(fed_by(project, grid), study)
                                                     : refuse_devices(project, study));
    append(problems, check_design_for(project, study));
    return problems;
}

StudyKind const& checked_kind(Project const& project, Study const& study) {
    if (Problems problems = check_project(project, &study); has_errors(problems))
        throw InputError{std::move(problems)};
    return *find_study_kind(study.kind);
}

void discard_plan(Result& result, Status status, std::string const& why) {
    result.status = status;
    result.objective = result.bound = std::nullopt;
    result.costs.clear();
    result.metrics.clear();
    result.series = {};
    result.page = {};
    result.additions = {};
    result.resizes = false;
    result.messages = {{status == Status::cancelled ? Severity::note : Severity::error, why}};
}

void check_and_present(StudyKind const& kind, StudyInput const& input, Result& result) {
    if (Messages const faults = kind.audit(input.project, input.study, result); !faults.empty()) {
        discard_plan(result, Status::failed,
                     "The result failed Islet's independent check and is withheld. This is a fault "
                     "in Islet; please report it with the project.");
        append(result.messages, faults);
        return;
    }
    result.page = kind.present(input.project, input.study, result);
    result.page.verdict += sizes_sentence(input.project, input.study);
}

void warn_of_unsettled_bills(Project const& project, Result& result) {
    for (auto const& grid : project.grids)
        if (grid.net_metering != NetMetering::none)
            add_warning(result.messages,
                        "Grid {} has net metering, which only a lifecycle design "
                        "settles. Here its exports earn the sell price.",
                        in_quotes(grid.id))
                .at(ref_of(grid));
}

std::string verdict_without_plan(Result const& result) {
    switch (result.status) {
    case Status::infeasible:
        return "No plan can meet every limit.";
    case Status::cancelled:
        return "The study was stopped before it had a result.";
    case Status::failed:
        return "The study failed.";
    default:
        return result.kind == "power_flow" ? "The power flow has no solution." : "No plan was found.";
    }
}

/// The result of the study's design, with a message if the time limit cut it short or it has no sizes.
Result designed_sizes(Project const& project, Study const& design, RunControl const& control) {
    constexpr double time_share = 0.6; // The rest is for the study itself.
    RunControl const own_time = with_time_share(control, time_share);
    Result found = design_result(project, design, own_time);
    control.throw_if_stopped();
    if (!found.resizes) {
        lead_with(
            found.messages,
            {Severity::error,
             fmt::format(
                 "Design {} found no sizes to study. Mend it, or set this study's sizes to those drawn.",
                 in_quotes(design.id))});
        return found;
    }
    std::erase_if(found.messages, [](Message const& message) {
        return message.text.find("The time limit") == std::string::npos;
    });
    if (!found.messages.empty())
        found.messages = {
            {Severity::warning,
             fmt::format("The time limit cut design {} short, so these may not be the sizes that it finds "
                         "by itself. Run it first, or allow more time.",
                         in_quotes(design.id))}};
    return found;
}

void solve_and_check(StudyKind const& kind, Project const& project, Study const& study,
                     RunControl const& control, Result& result) {
    // A study that runs other studies hands the project on as it was entered.
    auto const priced = kind.runs_others ? std::nullopt : with_plain_prices(project, result.horizon);
    StudyInput input{priced ? *priced : project, study, control};
    if (control.on_preview) {
        input.preview = [&](Result interim) {
            check_and_present(kind, input, interim);
            interim.seconds = control.deadline.elapsed_s();
            if (interim.has_plan())
                control.on_preview(std::make_shared<Result const>(std::move(interim)));
        };
    }
    kind.solve(input, result);
    if (!result.has_plan())
        return;
    control.report({.stage = "Checking the result", .objective = result.objective, .gap = result.gap()});
    check_and_present(kind, input, result);
    if (result.objective && !kind.settles_bills)
        warn_of_unsettled_bills(project, result);
    note_cut_windows(project, result, study.kind != "restoration");
    if (result.costs.contains("demand_charge"))
        warn_of_hidden_peaks(result.applied_to(project), result);
}

} // namespace

Problems check_project(Project const& project, Study const* only) {
    Problems problems = validate_elements(project);
    if (only)
        std::erase_if(problems, [&](Problem const& each) {
            return each.element.list == "studies" && each.element.id != only->id;
        });
    if (project.buses.empty())
        problems.push_back({.text = "The project has no buses. Add one, with a source and a load on it."});
    if (project.buses.size() <= limits::buses)
        append(problems, validate_network(project));

    bool const elements_are_valid = !has_errors(problems);
    for (auto const& study : only ? std::span{only, 1} : std::span{project.studies})
        append(problems, check_study(project, study, elements_are_valid));
    std::ranges::stable_sort(problems, std::greater{}, &Problem::severity);
    return problems;
}

std::string fingerprint_of(Project const& project, Study const& study) {
    Study const* swept = swept_study(project, study);
    std::string digits;
    for (Study const* part : {&study, swept, design_for(project, swept ? *swept : study)}) {
        if (!part)
            continue;
        // A design counts by its own digits, so a run on the sizes drawn has the same whether or not one
        // exists.
        Study own = *part;
        own.settings.erase("sizes");
        own.settings.erase("design");
        digits += fingerprint(project, own, fields_of("studies", own));
    }
    return digits;
}

Study single_power_flow() {
    Study study;
    study.id = study.kind = "power_flow";
    study.hours = 1;
    return study;
}

Study choose_study(Project const& project, std::optional<std::string> const& id) {
    if (project.studies.empty() && (!id || *id == single_power_flow().id))
        return single_power_flow();
    if (!id)
        return project.studies.front();
    if (auto const* study = find_by_id(project.studies, *id))
        return *study;
    auto const ids = ids_of(project.studies);
    throw InputError{"There is no study {}; the project has {}.{}", in_quotes(*id),
                     ids.empty() ? "none" : listed(ids), suggestion(*id, ids)};
}

Result run_study(Project const& project, Study const& study, RunControl const& watcher) {
    Deadline const deadline{study.time_limit_s};
    StudyKind const& kind = checked_kind(project, study);
    RunControl control = watcher;
    if (!kind.runs_others && deadline.remaining_s() < watcher.deadline.remaining_s())
        control.deadline = deadline;
    Result result{.study = study.id,
                  .kind = study.kind,
                  .currency = project.info.currency,
                  .fingerprint = fingerprint_of(project, study),
                  .horizon = Horizon::of(project.info, study)};
    try {
        if (Study const* design = design_for(project, study)) {
            Result const sized = designed_sizes(project, *design, control);
            result.status = Status::no_plan;
            result.additions = sized.additions;
            result.resizes = sized.resizes;
            if (sized.resizes)
                solve_and_check(kind, sized.applied_to(project), study, control, result);
            append(result.messages, sized.messages);
        } else {
            solve_and_check(kind, project, study, control, result);
        }
        if (result.has_plan() && result.additions != Project{})
            result.applied_fingerprint = fingerprint_of(result.applied_to(project), study);
    } catch (InputError const&) {
        throw;
    } catch (Stopped const&) {
        if (control.stop.stop_requested())
            discard_plan(result, Status::cancelled, "Stopped before there was a result to keep.");
        else
            discard_plan(result, Status::no_plan, out_of_time_text(study));
    } catch (std::bad_alloc const&) {
        discard_plan(result, Status::failed,
                     "The computer ran out of memory. Study fewer hours or take a longer step.");
    } catch (std::exception const& error) {
        discard_plan(result, Status::failed, error.what());
    }
    if (!result.has_plan())
        result.page.verdict = verdict_without_plan(result);
    result.seconds = deadline.elapsed_s();
    return result;
}

std::string export_model(Project const& project, Study const& study, ModelFormat format,
                         RunControl const& control) {
    StudyKind const& kind = checked_kind(project, study);
    if (!kind.model)
        throw InputError{"Study {} is a {}, which has no linear model. Choose another with --study.",
                         in_quotes(study.id), lower_case(kind.label)};
    Study const* design = design_for(project, study);
    Result const sized = design ? designed_sizes(project, *design, control) : Result{};
    if (design && !sized.resizes)
        throw InputError{sized.messages.front().text};
    Project const operated = sized.applied_to(project);
    auto const priced = with_plain_prices(operated, Horizon::of(project.info, study));
    Model const model = kind.model({priced ? *priced : operated, study, control});
    return format == ModelFormat::lp ? write_lp(model) : write_mps(model);
}

} // namespace islet
