#include "report/statements.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/descriptions.hpp"
#include "studies/study_kind.hpp"
#include "studies/sweep/grid_of_points.hpp"

#include <fmt/format.h>

#include <cmath>

namespace islet {
namespace {

/// The study that does the work: for a sweep, the one that it runs.
Study const& solved_study(ReportedRun const& run) {
    Study const* swept = swept_study(run.inputs, run.study);
    return swept ? *swept : run.study;
}

std::string kind_label(Study const& study) {
    auto const* kind = find_study_kind(study.kind);
    return kind ? kind->label : study.kind;
}

void add_sweep_caveats(std::vector<Caveat>& caveats, Result const& result) {
    auto const table = std::ranges::find(result.page.tables, "points", &Table::key);
    if (table == result.page.tables.end())
        return;
    auto const column =
        std::ranges::find(table->columns, "status", &TableColumn::key) - table->columns.begin();
    auto const count = [&](Status status) {
        return static_cast<std::size_t>(std::ranges::count_if(table->rows, [&](auto const& row) {
            return column < std::ssize(row) && row[column] == Cell{std::string{status_key(status)}};
        }));
    };
    std::size_t const done = table->rows.size(),
                      unproven = count(Status::feasible) + count(Status::cancelled),
                      planless = done - unproven - count(Status::optimal) - count(Status::solved);
    if (auto const all = result.metrics.find("points");
        all != result.metrics.end() && all->second > static_cast<double>(done))
        caveats.push_back({Severity::warning, "Incomplete",
                           fmt::format("Only {} of the {:.0f} points were run.", done, all->second)});
    if (unproven > 0)
        caveats.push_back({Severity::warning, "Not proven optimal",
                           fmt::format("The plan is valid but not proven the best at {} of the {} points.",
                                       unproven, done)});
    if (planless > 0)
        caveats.push_back({Severity::error, "No plan",
                           fmt::format("There is none at {} of the {} points.", planless, done)});
}

bool was_replayed(ReportedRun const& run) {
    return std::ranges::any_of(run.result->series.all(), [&](Series const& series) {
        return series.key.quantity == (run.study.network == NetworkModel::linear ? "v_ac_pu" : "v_pu");
    });
}

std::string simplification_text(ReportedRun const& run) {
    std::string text = solved_study(run).network == NetworkModel::linear
                           ? "The plan was made on a lossless, linear model of the network, so losses "
                             "are neither supplied nor paid for."
                           : "The plan balances active power only, and ignores voltages, ratings, "
                             "losses and reactive power.";
    if (run.result->series.empty())
        return text;
    return text +
           (was_replayed(run) ? " It was only replayed in the exact power flow, without correction." : "");
}

/// The first few warnings and errors.
std::string warnings_text(Result const& result) {
    constexpr std::size_t most_quoted = 3;
    std::string text;
    std::size_t count = 0;
    for (auto const& message : result.messages)
        if (message.severity != Severity::note && ++count <= most_quoted)
            text += (count > 1 ? "\n" : "") + message.text;
    return count > most_quoted ? fmt::format("{}\nThe result has {} more.", text, count - most_quoted) : text;
}

std::string worst_text(LimitCheck const& check, Horizon const& horizon) {
    int const decimals = check.unit == "p.u." ? 4 : 1;
    std::string const unit = check.unit == "%" ? "%" : " " + check.unit;
    return fmt::format("the {} is {}{} against a limit of {}{} ({}{})", lower_case(check.name),
                       fixed(check.worst, decimals), unit, exact(check.limit), unit, describe(check.place),
                       horizon.periods > 1 ? ", " + horizon.label(check.period) : "");
}

std::string system_text(Project const& project) {
    std::vector<std::string> parts;
    auto const add = [&](auto const& units, char const* one, char const* many) {
        if (!units.empty())
            parts.push_back(counted(units.size(), one, many));
    };
    add(project.buses, "bus", "buses");
    add(project.lines, "line", "lines");
    add(project.transformers, "transformer", "transformers");
    add(project.converters, "converter", "converters");
    add(project.loads, "load", "loads");
    add(project.flexible_loads, "flexible load", "flexible loads");
    add(project.dump_loads, "dump load", "dump loads");
    add(project.generators, "generator", "generators");
    add(project.renewables, "renewable source", "renewable sources");
    add(project.batteries, "battery", "batteries");
    add(project.trucks, "battery truck", "battery trucks");
    return "The project has " + listed(parts) +
           (project.grids.empty() ? ", and no grid connection." : ", and is connected to a grid.");
}

std::string cost_text(Result const& result) {
    if (result.costs.empty())
        return {};
    auto const [least, most] =
        std::ranges::minmax_element(result.costs, {}, [](auto const& each) { return each.second; });
    std::string text;
    if (most->second >= 0.005)
        text =
            fmt::format("The largest cost is {} ({}).", result.money(most->second), cost_label(most->first));
    if (least->second <= -0.005)
        text += fmt::format(" The largest credit is {} ({}).", result.money(-least->second),
                            cost_label(least->first));
    return std::string{trimmed(text)};
}

} // namespace

std::vector<Caveat> caveats_of(ReportedRun const& run, Compliance const& compliance) {
    Result const& result = *run.result;
    std::vector<Caveat> caveats;
    if (!run.is_current)
        caveats.push_back({Severity::warning, "Out of date",
                           "The project has other inputs now. This report shows those that the run had."});
    if (!result.has_plan()) {
        caveats.push_back({Severity::error, "No plan", result.page.verdict + " " + warnings_text(result)});
        return caveats;
    }
    if (result.kind == "sweep") {
        add_sweep_caveats(caveats, result);
    } else if (result.status == Status::feasible || result.status == Status::cancelled) {
        auto const gap = result.gap();
        caveats.push_back(
            {Severity::warning, "Not proven optimal",
             std::string{result.status == Status::cancelled ? "The search was stopped early. " : ""} +
                 "The plan passed the independent check, but a better one may exist" +
                 (gap && *gap < 0.99 ? ", by at most " + percent(*gap) + "." : ".")});
    }
    if (run.simplifies_network())
        caveats.push_back({Severity::warning, "Not AC-checked", simplification_text(run)});
    if (run.simplifies_network() && !result.series.empty() && !was_replayed(run))
        caveats.push_back({Severity::error, "The network cannot carry the plan",
                           "The exact power flow of this plan has no solution."});
    if (compliance.broken() > 0)
        caveats.push_back(
            {Severity::error, "Limits are broken",
             fmt::format("{} of the {} checked {}: {}{}.", compliance.broken(), compliance.checks.size(),
                         compliance.broken() == 1 ? "is not met" : "are not met",
                         compliance.broken() == 1 ? "" : "among them, ",
                         worst_text(compliance.checks.front(), result.horizon))});
    if (std::string text = warnings_text(result); !text.empty())
        caveats.push_back({Severity::warning, "Warnings", std::move(text)});
    return caveats;
}

std::vector<std::string> summary_of(ReportedRun const& run, Compliance const& compliance) {
    Result const& result = *run.result;
    Horizon const horizon =
        result.kind == "sweep" ? Horizon::of(run.inputs.info, solved_study(run)) : result.horizon;
    std::vector<std::string> text{
        fmt::format("{} The study covers {} from {} {}{}.", system_text(run.inputs),
                    duration_text(std::llround(60 * horizon.hours())), horizon.date(0), horizon.clock(0),
                    horizon.periods > 1 ? ", in steps of " + duration_text(horizon.step_min) : "")};
    std::string findings = cost_text(result);
    if (!compliance.checks.empty() && compliance.broken() == 0 &&
        (!run.simplifies_network() || was_replayed(run))) {
        findings += fmt::format(" The {} limits on voltage, loading and exchange that were checked are met.",
                                compliance.checks.size());
        auto const lowest = std::ranges::min_element(compliance.checks, {}, [](LimitCheck const& check) {
            return check.unit == "p.u." ? check.worst : 1e9;
        });
        if (lowest->unit == "p.u.")
            findings += " " + capitalised(worst_text(*lowest, horizon)) + ".";
    }
    if (!findings.empty())
        text.emplace_back(trimmed(findings));
    return text;
}

std::string compliance_scope(ReportedRun const& run, Compliance const& compliance) {
    if (run.result->kind == "sweep")
        return "A sweep keeps only each point's extremes, and they are not judged here. Report on a single "
               "point for their limits, places and times.";
    if (compliance.checks.empty())
        return "This run has no voltages or flows to check.";
    std::string text =
        "Buses that share a voltage limit have one row, for the worst of them. Loading is apparent power at "
        "the more heavily loaded end, or a converter's input, over the rating.";
    if (compliance.unrated_branches > 0)
        text += " " +
                counted(compliance.unrated_branches, "branch has no rating, so its loading is",
                        "branches have no rating, so their loading is") +
                " not checked.";
    if (compliance.buses_dead_at_times > 0)
        text += " " + counted(compliance.buses_dead_at_times, "bus is", "buses are") +
                " dead in some or all periods, which do not count as low voltage.";
    if (!std::ranges::all_of(compliance.checks, &LimitCheck::is_exact))
        text += " A value marked \"Plan only\" is from the simplified plan, without losses.";
    return text;
}

std::vector<std::string> method_of(ReportedRun const& run) {
    Study const& study = solved_study(run);
    std::vector<std::string> text;
    auto const add = [&](Study const& each) {
        StudyDescription const description = description_of(each.kind);
        text.push_back(fmt::format("{}. {} {}", kind_label(each), description.method, description.limits));
    };
    add(run.study);
    if (&study != &run.study)
        add(study);
    if (auto const method = study.settings.find("method"); method != study.settings.end())
        text.emplace_back("This run used another search than the usual one; its settings name it.");
    if (run.simplifies_network() || !run.result->series.empty())
        text.push_back(run.simplifies_network()
                           ? simplification_text(run)
                           : "The voltages and flows shown solve the exact AC equations, with losses.");
    text.emplace_back("Before a result is shown, code that shares nothing with the optimisation checks it "
                      "against the inputs. A result that fails this check is withheld.");
    text.emplace_back(
        "The network is taken as balanced, radial and in steady state, and each value is a mean over its "
        "period. Unbalance, harmonics, fault levels, protection, flicker and stability are not studied.");
    return text;
}

Table provenance_of(ReportedRun const& run, std::string const& version) {
    Result const& result = *run.result;
    auto const gap = result.gap();
    auto const known = [](std::optional<double> value) { return value ? Cell{*value} : Cell{"none"}; };
    std::string created = run.created;
    if (created.size() == 20)
        created = created.substr(0, 10) + " " + created.substr(11, 8) + " UTC";
    return {"Provenance",
            {{"Item"}, {"Value", "", adaptive_decimals}},
            {{"Report written by", "Islet " + version},
             {"Study", result.study},
             {"Kind", kind_label(run.study)},
             {"Run at", created},
             {"Run made by", run.version.empty() ? "not recorded" : "Islet " + run.version},
             {"Project fingerprint", result.fingerprint},
             {"Inputs", run.is_current ? "as in the project" : "differ from the project"},
             {"Seed", exact(solved_study(run).seed)},
             {"Status", std::string{status_key(result.status)}},
             {heading_text({"Objective", result.currency}), known(result.objective)},
             {heading_text({"Proven bound", result.currency}), known(result.bound)},
             {"Gap (%)", known(gap ? std::optional{100 * *gap} : std::nullopt)},
             {"Solve time (s)", result.seconds}}};
}

} // namespace islet
