#include "model/validation.hpp"

#include "model/calendar.hpp"
#include "model/conductors.hpp"
#include "model/dc_validation.hpp"
#include "model/limits.hpp"
#include "model/rate.hpp"
#include "model/ratings.hpp"
#include "model/rows.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

namespace islet {
namespace {

bool is_whole(double value) {
    return std::abs(value - std::round(value)) < 1e-4;
}

class Validator {
public:
    explicit Validator(Project const& project) : project_{project} {
        for (auto const& bus : project.buses)
            buses_.emplace(bus.id, &bus);
        for (auto const& node : project.road_nodes)
            road_nodes_.insert(node.id);
        for (auto const& conductor : project.conductors)
            conductors_.emplace(conductor.id, &conductor);
        for (auto const& profile : project.profiles)
            if (!profile.values.empty())
                profile_ranges_.emplace(profile.id, std::ranges::minmax(profile.values));
    }

    Problems run() {
        if (project_.buses.size() > limits::buses) {
            report("buses",
                   fmt::format("There are {}, and the limit is {}. Split the network.",
                               counted(project_.buses.size(), "bus", "buses"), fixed(limits::buses, 0)));
            return problems_;
        }
        if (!project_.info.start.empty() && !parse_start(project_.info.start))
            report("start", fmt::format("{} is not a date. Write it like 2025-06-01 or 2025-06-01 06:00.",
                                        in_quotes(project_.info.start)));
        for (auto const& field : project_list().fields)
            if (field.type == FieldType::number)
                check_value(field, field.get(project_.info));
        for (auto const& list : element_lists())
            check_fields(list);
        check_each("buses", project_.buses);
        check_each("lines", project_.lines);
        check_each("transformers", project_.transformers);
        check_each("grids", project_.grids);
        check_each("generators", project_.generators);
        check_each("renewables", project_.renewables);
        check_each("batteries", project_.batteries);
        check_each("soft_open_points", project_.soft_open_points);
        check_each("roads", project_.roads);
        check_each("trucks", project_.trucks);
        check_each("equipment_types", project_.equipment_types);
        check_each("studies", project_.studies);
        std::ranges::move(validate_dc(project_), std::back_inserter(problems_));
        return std::move(problems_);
    }

private:
    void report(std::string field, std::string text, Severity severity = Severity::error) {
        problems_.push_back({severity, current_, std::move(field), std::move(text)});
    }

    void require_order(char const* low_key, double low, char const* high_key, double high) {
        if (low > high)
            report(low_key, fmt::format("{} is above {} ({}). Lower the one or raise the other.", exact(low),
                                        high_key, exact(high)));
    }

    Bus const* bus(std::string const& id) const {
        auto const found = buses_.find(id);
        return found == buses_.end() ? nullptr : found->second;
    }

    bool exists(std::string_view list, std::string const& id) const {
        if (list == "conductors")
            return conductors_.contains(id);
        if (list == "microgrids")
            return find_by_id(project_.microgrids, id) != nullptr;
        return list == "buses" ? buses_.contains(id) : road_nodes_.contains(id);
    }

    std::string hint(std::string const& word, std::string_view list) {
        // A search over all ids for each of thousands of bad references would take minutes.
        return hints_left_-- > 0 ? suggestion(word, list_of(list).ids(project_)) : "";
    }

    void check_fields(ElementList const& list) {
        std::unordered_map<std::string_view, ElementList const*> own_ids;
        auto& taken = list.placement == Placement::not_drawn ? own_ids : drawn_ids_;
        for (std::size_t index = 0; index < list.size(project_); ++index) {
            Element const& element = list.at(project_, index);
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
            if (!find_by_id(project_.profiles, id))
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

    template <class E>
    void check_each(char const* list, std::vector<E> const& elements) {
        for (auto const& element : elements) {
            current_ = {list, element.id};
            check(element);
        }
    }

    void check(Bus const& element) {
        require_order("v_min_pu", element.v_min_pu, "v_max_pu", element.v_max_pu);
    }

    template <class Link>
    void check_ends(Link const& connection) {
        if (connection.from == connection.to)
            report("to", "Both ends are at one place; choose another for one of them.");
    }

    void check(Line const& line) {
        check_ends(line);
        auto const* from = bus(line.from);
        auto const* to = bus(line.to);
        if (from && to && from->dc == to->dc && from->kv > 0 && to->kv > 0 &&
            std::abs(from->kv - to->kv) > 1e-9 * from->kv)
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
        check_ends(transformer);
        if (!transformer.base_kva && !transformer.rating_kva)
            report("rating_kva", "The impedance is in percent of a power: give rating_kva or base_kva.");
        if (std::abs(transformer.tap_position * transformer.tap_step_percent) > 50)
            report("tap_position",
                   "The tap changes the voltage by more than half. Reduce the position or the step.");
        check_winding("from_kv", transformer.from_kv, bus(transformer.from));
        check_winding("to_kv", transformer.to_kv, bus(transformer.to));
    }

    void check_held_voltage(char const* key, double v_pu, Bus const* at) {
        if (at && (v_pu < at->v_min_pu - 1e-9 || v_pu > at->v_max_pu + 1e-9))
            report(key,
                   fmt::format("{} p.u. is outside the limits of bus {} ({} to {}). Change it or widen them.",
                               exact(v_pu), in_quotes(at->id), exact(at->v_min_pu), exact(at->v_max_pu)),
                   Severity::warning);
    }

    void check(Grid const& grid) {
        check_held_voltage("v_pu", grid.v_pu, bus(grid.bus));
        int item = 0;
        for (auto const& rate : rows_of<Rate>(Rate::fields(), grid.rates)) {
            auto const refuse = [&, number = ++item](char const* text) {
                report("rates", fmt::format("Item {}: {}", number, text));
            };
            if (!rate.buy_price && !rate.sell_price)
                refuse("It has no price. Give it a buy price or a sell price.");
            else if (rate.from_h == rate.to_h)
                refuse("It ends when it begins. For the whole day, leave both hours out.");
            else if (!is_whole(60 * rate.from_h) || !is_whole(60 * rate.to_h))
                refuse("Its hours must fall on whole minutes, such as 7.5 for 07:30.");
            else if (rate.days != Days::all && project_.info.start.empty())
                refuse(
                    "It depends on the day of the week, which is not known. Give the project a start date.");
        }
    }

    void check(Generator const& generator) {
        require_order("p_min_kw", generator.p_min_kw, "p_max_kw", generator.p_max_kw);
        if (auto const kw = generator.p_initial_kw; kw && generator.initially_on) {
            require_order("p_min_kw", generator.p_min_kw, "p_initial_kw", *kw);
            require_order("p_initial_kw", *kw, "p_max_kw", generator.p_max_kw);
        } else if (kw > 0.0) {
            report("p_initial_kw", "A unit that is off gives nothing. Set initially_on, or make this 0.");
        }
        if ((generator.fuel_price > 0 || generator.tank_l) &&
            generator.fuel_l_per_kwh + generator.fuel_l_per_h == 0)
            report("fuel_l_per_kwh",
                   "A fuel price or a tank needs the fuel that it burns, such as 0.27 l/kWh for diesel.");
        if (generator.q_min_kvar || generator.q_max_kvar)
            require_order("q_min_kvar", lowest_kvar(generator), "q_max_kvar", highest_kvar(generator));
        if (generator.v_set_pu)
            check_held_voltage("v_set_pu", *generator.v_set_pu, bus(generator.bus));
    }

    void check_power_curve(double cut_in_ms, double rated_ms, double cut_out_ms) {
        if (cut_in_ms >= rated_ms || rated_ms > cut_out_ms)
            report("rated_ms",
                   "The rated speed must lie above the cut-in speed and not above the cut-out speed.");
    }

    void check(EquipmentType const& type) {
        if (type.kind == Technology::wind)
            check_power_curve(type.cut_in_ms, type.rated_ms, type.cut_out_ms);
    }

    void check(Renewable const& unit) {
        if (unit.wind_forecast && (unit.forecast || !unit.wind_speed))
            report("wind_forecast",
                   "A wind forecast needs a wind speed, and no other forecast. Remove one or add the other.");
        if (!unit.wind_speed)
            return;
        if (unit.kind != Resource::wind)
            report("wind_speed", "Only a wind turbine takes a wind speed. Remove it or change the kind.");
        if (unit.profile != Renewable{}.profile)
            report("profile", "Both a profile and a wind speed are given; keep one.");
        if (!unit.cut_in_ms || !unit.rated_ms || !unit.cut_out_ms)
            report("wind_speed",
                   "A wind speed needs a power curve: give cut_in_ms, rated_ms and cut_out_ms.");
        else
            check_power_curve(*unit.cut_in_ms, *unit.rated_ms, *unit.cut_out_ms);
    }

    void check(Battery const& battery) {
        check(static_cast<Storage const&>(battery));
        if (battery.wear_when_empty + battery.wear_slope < 0)
            report("wear_slope", "The weight of wear would be negative when it is full. Lessen the slope, or "
                                 "raise the weight at empty.");
    }

    void check(SoftOpenPoint const& point) { check_ends(point); }
    void check(Road const& road) { check_ends(road); }

    void check(Storage const& battery) {
        require_order("soc_min", battery.soc_min, "soc_max", battery.soc_max);
        auto const check_within = [&](char const* key, double soc) {
            if (battery.soc_min <= battery.soc_max && (soc < battery.soc_min || soc > battery.soc_max))
                report(key,
                       fmt::format("{} is outside soc_min to soc_max ({} to {}). Change it or widen them.",
                                   exact(soc), exact(battery.soc_min), exact(battery.soc_max)));
        };
        // A battery may start outside its band and be brought back, as long as it is to end inside.
        check_within(battery.soc_final ? "soc_final" : "soc_initial",
                     battery.soc_final.value_or(battery.soc_initial));
    }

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

    Project const& project_;
    std::unordered_map<std::string_view, Bus const*> buses_;
    std::unordered_map<std::string_view, Conductor const*> conductors_;
    std::unordered_set<std::string_view> road_nodes_;
    std::unordered_map<std::string_view, std::ranges::minmax_result<double>> profile_ranges_;
    std::unordered_map<std::string_view, ElementList const*> drawn_ids_;
    ElementRef current_;
    Problems problems_;
    int hints_left_ = 20;
};

} // namespace

Problems validate_elements(Project const& project) {
    return Validator{project}.run();
}

} // namespace islet
