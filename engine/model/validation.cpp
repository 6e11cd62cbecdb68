#include "model/validation.hpp"

#include "model/calendar.hpp"
#include "model/conductors.hpp"
#include "model/element_check.hpp"
#include "model/limits.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

namespace islet {
namespace {

class Validator : public ElementCheck {
public:
    explicit Validator(Project const& checked) : ElementCheck{checked} {
        for (auto const& node : project.road_nodes)
            road_nodes_.insert(node.id);
        for (auto const& conductor : project.conductors)
            conductors_.emplace(conductor.id, &conductor);
        for (auto const& profile : project.profiles)
            if (!profile.values.empty())
                profile_ranges_.emplace(profile.id, std::ranges::minmax(profile.values));
    }

    Problems run() {
        if (project.buses.size() > limits::buses) {
            report("buses",
                   fmt::format("There are {}, and the limit is {}. Split the network.",
                               counted(project.buses.size(), "bus", "buses"), fixed(limits::buses, 0)));
            return problems_;
        }
        if (!project.info.start.empty() && !parse_start(project.info.start))
            report("start", fmt::format("{} is not a date. Write it like 2025-06-01 or 2025-06-01 06:00.",
                                        in_quotes(project.info.start)));
        for (auto const& field : project_list().fields)
            if (field.type == FieldType::number)
                check_value(field, field.get(project.info));
        for (auto const& list : element_lists())
            check_fields(list);
        for_each_list([&](auto list) {
            for (auto const& element : project.*list) {
                current_ = ref_of(element);
                if constexpr (requires { check_figures(*this, element); })
                    check_figures(*this, element);
                else
                    check(element);
            }
        });
        return std::move(problems_);
    }

private:
    bool exists(std::string_view list, std::string const& id) const {
        if (list == "conductors")
            return conductors_.contains(id);
        if (list == "microgrids")
            return find_by_id(project.microgrids, id) != nullptr;
        return list == "buses" ? bus(id) != nullptr : road_nodes_.contains(id);
    }

    std::string hint(std::string const& word, std::string_view list) {
        // A search over all ids for each of thousands of bad references would take minutes.
        return hints_left_-- > 0 ? suggestion(word, list_of(list).ids(project)) : "";
    }

    void check_fields(ElementList const& list) {
        std::unordered_map<std::string_view, ElementList const*> own_ids;
        auto& taken = list.placement == Placement::not_drawn ? own_ids : drawn_ids_;
        for (std::size_t index = 0; index < list.size(project); ++index) {
            Element const& element = list.at(project, index);
            current_ = {list.key, element.id};
            if (trimmed(element.id).empty())
                report("id", "The id is empty; give it a name.");
            else if (auto const [other, is_new] = taken.emplace(element.id, &list); !is_new)
                report("id",
                       fmt::format("A {} already has this id; rename one of them.", other->second->singular));
            for (auto const& field : list.fields)
                if (!field.is_opaque)
                    check_value(field, field.get(element));
        }
    }

    void check_value(Field const& field, Value const& value) {
        if (auto fault = range_fault(field, value))
            report(field.key, std::move(*fault));
        auto const* id = std::get_if<std::string>(&value);
        if (id && field.type == FieldType::reference && !exists(field.target_list, *id))
            report(field.key, fmt::format("There is no {} {}. Add it, or name another.{}",
                                          list_of(field.target_list).singular, in_quotes(*id),
                                          hint(*id, field.target_list)));
        if (id && field.type == FieldType::varying)
            check_profile_use(field, *id);
    }

    void check_profile_use(Field const& field, std::string const& id) {
        auto const found = profile_ranges_.find(id);
        if (found == profile_ranges_.end()) {
            if (!find_by_id(project.profiles, id))
                report(field.key, fmt::format("There is no profile {}. Add it, or give a number.{}",
                                              in_quotes(id), hint(id, "profiles")));
            return;
        }
        auto const [least, most] = found->second;
        if (!field.range.contains(least) || !field.range.contains(most))
            report(field.key, fmt::format("Profile {} reaches {}, but this field takes values {}. Scale the "
                                          "profile or choose another.",
                                          in_quotes(id), exact(field.range.contains(least) ? most : least),
                                          field.range.text()));
    }

    void check(Element const& /*has_only_fields*/) {}
    void check(Shunt const& shunt) { require_ac_bus(shunt); }
    void check(Site const& site) { require_ac_bus(site); }

    void check(Bus const& element) {
        require_order("v_min_pu", element.v_min_pu, "v_max_pu", element.v_max_pu);
    }

    void check(RoadNode const& node) {
        if (node.bus && is_dc(*node.bus))
            report("bus", "Trucks connect to AC buses. Move the station to one.");
    }

    void check(Line const& line) {
        require_two_ends(line.from, line.to);
        auto const* from = bus(line.from);
        auto const* to = bus(line.to);
        if (from && to && from->dc != to->dc)
            report("to", "It joins an AC bus to a DC bus. Use a converter, or make both buses one kind.");
        if (from && to && from->dc == to->dc && from->kv > 0 && to->kv > 0 &&
            std::abs(from->kv - to->kv) > roundoff * from->kv)
            report("to", fmt::format("It joins {:g} kV at bus {} to {:g} kV at bus {}. Use a {}, or give "
                                     "both buses one voltage.",
                                     from->kv, in_quotes(from->id), to->kv, in_quotes(to->id),
                                     from->dc ? "converter" : "transformer"));
        if (line.conductor && !line.length_km)
            report("length_km", "A line with a conductor needs a length.");
        else if (line.conductor && conductors_.contains(*line.conductor) &&
                 line != strung_with(line, *conductors_.at(*line.conductor)))
            report("conductor",
                   "The line's figures are not those of its conductor. Remove the one or the other.");
    }

    void check_winding(char const* key, std::optional<double> rated_kv, Bus const* at) {
        if (rated_kv && at && at->kv > 0 && (*rated_kv > 2 * at->kv || *rated_kv < at->kv / 2))
            report(key,
                   fmt::format(
                       "A {:g} kV winding is on the {:g} kV bus {}. Swap the ends or correct the voltage.",
                       *rated_kv, at->kv, in_quotes(at->id)));
    }

    void check(Transformer const& transformer) {
        require_two_ends(transformer.from, transformer.to);
        if (is_dc(transformer.from) || is_dc(transformer.to))
            report(is_dc(transformer.from) ? "from" : "to",
                   "A transformer cannot carry direct current. Use a converter.");
        if (!transformer.base_kva && !transformer.rating_kva)
            report("rating_kva", "The impedance is in percent of a power: give rating_kva or base_kva.");
        if (std::abs(transformer.tap_position * transformer.tap_step_percent) > 50)
            report("tap_position",
                   "The tap changes the voltage by more than half. Reduce the position or the step.");
        check_winding("from_kv", transformer.from_kv, bus(transformer.from));
        check_winding("to_kv", transformer.to_kv, bus(transformer.to));
    }

    void check(EquipmentType const& type) {
        if (type.kind == Technology::wind)
            check_power_curve(*this, type.cut_in_ms, type.rated_ms, type.cut_out_ms);
    }

    void check(Road const& road) { require_two_ends(road.from, road.to); }

    void check(Study const& study) {
        if (study.step_min < 1 || study.hours <= 0)
            return;
        double const periods = study.hours * 60 / study.step_min;
        if (!is_whole(periods) || periods < 0.5)
            report(
                "hours",
                fmt::format(
                    "{:g} hours is not a whole number of {:g}-minute steps. Change the length or the step.",
                    study.hours, study.step_min));
        else if (periods > limits::series_rows)
            report("hours",
                   fmt::format("That is {} periods, and the limit is {}. Shorten it or take a longer step.",
                               fixed(periods, 0), fixed(limits::series_rows, 0)));
        if (!is_whole(study.start_h * 60))
            report("start_h", "The start must fall on a whole minute.");
    }

    std::unordered_map<std::string_view, Conductor const*> conductors_;
    std::unordered_set<std::string_view> road_nodes_;
    std::unordered_map<std::string_view, std::ranges::minmax_result<double>> profile_ranges_;
    std::unordered_map<std::string_view, ElementList const*> drawn_ids_;

    int hints_left_ = 20;
};

} // namespace

Problems require_ac(Project const& project, Study const& study) {
    auto const bus = std::ranges::find(project.buses, true, &Bus::dc);
    if (bus == project.buses.end())
        return {};
    return {
        error_in(study, "kind",
                 fmt::format("Bus {} is DC, and this kind of study is for AC networks. Use a power flow, a "
                             "schedule or a hybrid schedule.",
                             in_quotes(bus->id)))};
}

Problems validate_elements(Project const& project) {
    return Validator{project}.run();
}

} // namespace islet
