#include "model/outage.hpp"

#include "model/calendar.hpp"
#include "model/field_binding.hpp"

#include <cmath>

namespace islet {
namespace {

Field table(char const* key, char const* label, char const* help, Field second_column) {
    Field const element{
        .key = "element", .label = "Element", .help = "The id of an element.", .type = FieldType::reference};
    return study_setting({.key = key,
                          .label = label,
                          .help = help,
                          .columns = {element, std::move(second_column)},
                          .group = label,
                          .type = FieldType::records,
                          .default_value = Records{}});
}

Field measure(char const* key, char const* label, char const* help) {
    return flag_setting(key, label, help, "Measures", true);
}

Field price(char const* key, char const* label, char const* unit, char const* help, char const* when_absent) {
    return study_setting({.key = key,
                          .label = label,
                          .unit = unit,
                          .help = help,
                          .range = {0, 1e9},
                          .when_absent = when_absent,
                          .group = "Costs",
                          .optional = true});
}

std::optional<double> number_in(Value const& value) {
    auto const* number = std::get_if<double>(&value);
    return number ? std::optional{*number} : std::nullopt;
}

} // namespace

OutageFields const& outage_fields() {
    static OutageFields const fields{
        table("faults", "Faults", "Lines, roads and equipment that fail when the outage begins.",
              {.key = "repaired_after_h",
               .label = "Repaired after",
               .unit = "h",
               .help = "Counted from the fault, and rounded up to a whole period.",
               .range = {0, 1e6},
               .when_absent = "never",
               .optional = true}),
        table("pinned", "Pinned switches", "Switches held in one state through the outage.",
              {.key = "state",
               .label = "State",
               .help = "Closed or open.",
               .choices = {{"closed", "Closed"}, {"open", "Open"}},
               .type = FieldType::choice}),
        measure("use_switching", "Switching",
                "Whether switches that are not pinned may leave their normal state."),
        measure("use_trucks", "Trucks", "Whether trucks may drive, charge and discharge."),
        measure("use_soft_open_points", "Soft open points", "Whether soft open points may carry power."),
        study_setting({.key = "outage_after_h",
                       .label = "Faults after",
                       .unit = "h",
                       .help = "Puts the outage inside a normal day: it begins this long after the study's "
                               "start, and ends at the last repair.",
                       .range = {0, 1e6},
                       .when_absent = "no normal day",
                       .group = "Joint scheme",
                       .optional = true}),
        study_setting({.key = "outage_weight",
                       .label = "Outage weight",
                       .help = "The weight on costs during the outage; the rest of the day gets 1 less this.",
                       .range = {0, 1},
                       .when_absent = "plain sum",
                       .group = "Joint scheme",
                       .optional = true}),
        price("switch_cost", "Switch operation", "¤",
              "Charged each time that a switch is opened or closed, so that none moves for a small gain.",
              "free"),
        price("interruption_cost", "Interruption", "¤/kWh",
              "For each load that has no interruption cost of its own.", "must be served"),
        price("critical_interruption_cost", "If critical", "¤/kWh",
              "For each critical load that has no interruption cost of its own.", "the same"),
    };
    return fields;
}

Project with_interruption_costs(Project project, Study const& study) {
    auto const ordinary = number_in(outage_fields().interruption_cost.get(study)),
               critical = number_in(outage_fields().critical_interruption_cost.get(study));
    for (auto& load : project.loads)
        if (!load.interruption_cost)
            load.interruption_cost = load.critical && critical ? critical : ordinary;
    for (auto& load : project.flexible_loads)
        if (!load.interruption_cost)
            load.interruption_cost = ordinary;
    return project;
}

Outage::Outage(Project const& project, Study const& study) {
    OutageFields const& fields = outage_fields();
    Horizon const horizon = Horizon::of(project.info, study);
    auto const periods_in = [&](double hours) {
        return static_cast<int>(
            std::min<double>(horizon.periods, std::ceil(hours / horizon.step_h() - roundoff)));
    };
    auto const after_h = number_in(fields.outage_after_h.get(study)),
               weight = number_in(fields.outage_weight.get(study));
    switch_cost_ = number_in(fields.switch_cost.get(study)).value_or(0);
    is_joint_ = after_h || weight;
    may_switch_ = study.kind == "restoration" && std::get<bool>(fields.use_switching.get(study));
    first_ = periods_in(after_h.value_or(0));
    end_ = is_joint_ ? first_ : horizon.periods;
    if (weight)
        weights_ = {1 - *weight, *weight};

    std::set<int> starts{0, first_};
    Value const faults = fields.faults.get(study), pinned = fields.pinned.get(study);
    for (auto const& fault : std::get<Records>(faults)) {
        int const repaired = std::min(
            horizon.periods,
            first_ + periods_in(number_in(cell_of(fault, "repaired_after_h")).value_or(horizon.hours())));
        repairs_[std::get<std::string>(fault.at("element"))] = repaired;
        starts.insert(repaired);
        end_ = std::max(end_, repaired);
    }
    starts.erase(horizon.periods);
    stage_starts_.assign(starts.begin(), starts.end());
    for (auto const& pin : std::get<Records>(pinned))
        pinned_closed_[std::get<std::string>(pin.at("element"))] =
            std::get<std::string>(pin.at("state")) == "closed";

    auto const leave_unused = [&](Field const& use, std::vector<std::string> const& ids) {
        if (!std::get<bool>(use.get(study)))
            unused_.insert(ids.begin(), ids.end());
    };
    leave_unused(fields.use_trucks, ids_of(project.trucks));
    leave_unused(fields.use_soft_open_points, ids_of(project.soft_open_points));
}

bool Outage::has_failed(std::string const& id, int period) const {
    auto const repair = repairs_.find(id);
    return repair != repairs_.end() && period >= first_ && period < repair->second;
}

int Outage::stage_of(int period) const {
    return static_cast<int>(std::ranges::upper_bound(stage_starts_, period) - stage_starts_.begin()) - 1;
}

std::optional<bool> Outage::given_state(std::string const& id, Switch normal, int period) const {
    if (has_failed(id, period))
        return false;
    if (normal == Switch::none || !covers(period))
        return normal != Switch::open;
    if (auto const pin = pinned_closed_.find(id); pin != pinned_closed_.end())
        return pin->second;
    return may_switch_ ? std::nullopt : std::optional{normal == Switch::closed};
}

} // namespace islet
