#include "app/stored_runs.hpp"
#include "io/json.hpp"
#include "model/text.hpp"
#include "teaching/explanation.hpp"

#include <fmt/format.h>

namespace islet::app {
namespace {

int period_named(std::string const& time, Result const& result) {
    Horizon const& horizon = result.horizon;
    if (time.empty())
        return peak_period(result);
    for (int t = 0; t < horizon.periods; ++t)
        for (auto const& label : {horizon.label(t), horizon.date(t) + " " + horizon.clock(t)})
            if (lower_case(label) == lower_case(time) || label == "0" + time)
                return t;
    throw InputError{fmt::format(
        "No period begins at {}. Give --at a time from '{}' to '{}', in steps of {}.", in_quotes(time),
        horizon.label(0), horizon.label(horizon.periods - 1), duration_text(horizon.step_min))};
}

Json reasons_json(std::vector<Reason> const& reasons) {
    Json list = Json::array();
    for (auto const& reason : reasons)
        list.push_back({{"element", reason.element.id.empty() ? Json{} : Json(reason.element.id)},
                        {"text", reason.text}});
    return list;
}

} // namespace

int explain_command(Arguments const& arguments) {
    OpenedFile const file = open_with_overrides(arguments);
    concerning(arguments.project, [&] {
        if (!arguments.target.empty() && !find_by_id(file.project.buses, arguments.target))
            throw InputError{"There is no bus " + in_quotes(arguments.target) + "." +
                             suggestion(arguments.target, ids_of(file.project.buses))};
    });
    Run const run = current_or_new_run(arguments, file);
    if (!has_plan_or_says_why(arguments, *run.result))
        return exit_code::no_plan;
    int const period = concerning(arguments.project, [&] {
        if (run.result->series.empty())
            throw InputError{"A sweep has no periods. Name the study that it runs with --study."};
        return period_named(arguments.time, *run.result);
    });
    Explanation const why = Explainer{file.project, run.result}.explain(period, arguments.target);
    std::string const time = run.result->horizon.label(period);
    if (arguments.json) {
        print_out(Json{{"time", time},
                       {"bus", why.price ? Json(why.bus) : Json{}},
                       {"marginal_price", why.price ? Json(*why.price) : Json{}},
                       {"setters", reasons_json(why.setters)},
                       {"limits", reasons_json(why.limits)}}
                      .dump(1) +
                  "\n");
        return exit_code::success;
    }
    print_out(time + ": " + why.price_text + "\n");
    for (auto const& reason : why.setters)
        print_out(reason.text + "\n");
    print_out(why.limits.empty() ? "\nNo limit is reached.\n" : "\nLimits that are reached\n");
    for (auto const& reason : why.limits)
        print_out("  " + reason.text + "\n");
    return exit_code::success;
}

} // namespace islet::app
