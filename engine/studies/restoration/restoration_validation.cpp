#include "studies/restoration/restoration.hpp"

#include "model/calendar.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "model/validation.hpp"
#include "network/topology.hpp"
#include "studies/common/shared_bus.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

class Checker {
public:
    Checker(Project const& project, Study const& study) : project_{project}, study_{study} {}

    Problems run() {
        if (Problems dc = require_ac(project_, study_); !dc.empty())
            return dc;
        OutageFields const& fields = outage_fields();
        if (study_.network != NetworkModel::copper_plate)
            problems_ = grids_sharing_a_bus(project_);
        else
            report("network",
                   "A copper plate has no lines to fail or switch, so every bus counts as connected. Use "
                   "linear or ac to see what is cut off.",
                   Severity::warning);
        for (auto const& element : named_in(fields.faults))
            if (element.list == "buses" || element.list == "road_nodes" || element.list == "shunts" ||
                element.list == "sites")
                report("faults",
                       fmt::format("{} cannot fail by itself. Fail the lines or roads that lead to it.",
                                   describe(element)));
        for (auto const& element : named_in(fields.pinned))
            if (!has_switch(element))
                report("pinned", fmt::format("{} has no switch to pin. Give it one, or remove the pin.",
                                             describe(element)));
        if (Value const after = fields.outage_after_h.get(study_); std::holds_alternative<double>(after))
            check_start(std::get<double>(after));
        if (!has_errors(problems_))
            check_pins();
        return std::move(problems_);
    }

private:
    void report(char const* field, std::string text, Severity severity = Severity::error) {
        problems_.push_back({severity, ref_of(study_), field, std::move(text)});
    }

    std::set<ElementRef> named_in(Field const& table) {
        std::set<ElementRef> named;
        Value const records = table.get(study_);
        for (auto const& record : std::get<Records>(records)) {
            auto const& id = std::get<std::string>(record.at("element"));
            auto const element = find_drawn(project_, id);
            if (!element)
                report(table.key.c_str(),
                       fmt::format("Nothing has the id {}.{}", in_quotes(id), suggestion(id, drawn_ids())));
            else if (!named.insert(*element).second)
                report(table.key.c_str(), fmt::format("{} is listed twice. Keep one.", describe(*element)));
        }
        return named;
    }

    std::vector<std::string> drawn_ids() const {
        std::vector<std::string> ids;
        for (auto const& list : element_lists())
            if (list.placement != Placement::not_drawn)
                std::ranges::move(list.ids(project_), std::back_inserter(ids));
        return ids;
    }

    bool has_switch(ElementRef const& element) const {
        auto const* field = find_field(list_of(element.list).fields, "switch");
        return field && field->get(*find_element(project_, element)) != field->default_value;
    }

    void check_start(double after_h) {
        double const periods = after_h * 60 / study_.step_min;
        if (after_h >= study_.hours)
            report("outage_after_h",
                   "The outage would begin after the study has ended. Make it earlier, or the study longer.");
        else if (std::abs(periods - std::round(periods)) > roundoff)
            report("outage_after_h",
                   fmt::format("The outage must begin between two periods: give a multiple of {:g} minutes.",
                               study_.step_min));
    }

    /// Whatever is held closed must leave the study a radial network to choose.
    void check_pins() {
        Outage const outage{project_, study_};
        Circuit const circuit{project_};
        for (int const period : outage.stage_starts()) {
            std::vector<bool> closed;
            for (auto const& branch : circuit.branches())
                closed.push_back(
                    outage.given_state(branch.element.id, branch.switch_state, period).value_or(false));
            auto loops = find_loops(circuit, closed, 1);
            for (auto const& grid : project_.grids)
                for (auto const* other = project_.grids.data(); other != &grid && loops.empty(); ++other)
                    if (outage.works(grid.id, period) && outage.works(other->id, period) &&
                        grid.bus != other->bus)
                        if (auto path =
                                find_path(circuit, closed, circuit.bus(grid.bus), circuit.bus(other->bus)))
                            loops.push_back(std::move(*path));
            if (loops.empty())
                continue;
            report("pinned", fmt::format("From {}, {} would all be closed, which makes a loop or joins two "
                                         "grids. Remove a pin, or pin one of them open.",
                                         Horizon::of(project_.info, study_).label(period),
                                         branch_names(circuit, loops.front())));
            return;
        }
    }

    Project const& project_;
    Study const& study_;
    Problems problems_;
};

} // namespace

Problems validate_restoration(Project const& project, Study const& study) {
    return Checker{project, study}.run();
}

} // namespace islet
