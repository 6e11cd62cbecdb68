#include "io/store/stored_result.hpp"

#include "io/json.hpp"
#include "io/project_json.hpp"
#include "model/limits.hpp"

// These names are the stored format. Never rename or remove one, and read any new one as optional.
namespace nlohmann {

template <>
struct adl_serializer<std::optional<double>> {
    static void to_json(json& out, std::optional<double> const& value) {
        out = value ? json(*value) : json();
    }
    static void from_json(json const& in, std::optional<double>& value) {
        value = in.is_null() ? std::nullopt : std::optional{in.get<double>()};
    }
};

template <>
struct adl_serializer<islet::Cell> {
    static void to_json(json& out, islet::Cell const& cell) {
        std::visit([&](auto const& value) { out = value; }, cell);
    }
    static void from_json(json const& in, islet::Cell& cell) {
        cell = in.is_number() ? islet::Cell{in.get<double>()} : in.get<std::string>();
    }
};

} // namespace nlohmann

namespace islet {

// NOLINTBEGIN: the library's macros
NLOHMANN_JSON_SERIALIZE_ENUM(Severity, {{Severity::note, "note"},
                                        {Severity::warning, "warning"},
                                        {Severity::error, "error"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Tone, {{Tone::neutral, "neutral"},
                                    {Tone::grid, "grid"},
                                    {Tone::generator, "generator"},
                                    {Tone::pv, "pv"},
                                    {Tone::wind, "wind"},
                                    {Tone::battery, "battery"},
                                    {Tone::truck, "truck"},
                                    {Tone::converter, "converter"},
                                    {Tone::load, "load"},
                                    {Tone::shed, "shed"},
                                    {Tone::loss, "loss"},
                                    {Tone::limit, "limit"}})
NLOHMANN_JSON_SERIALIZE_ENUM(TraceStyle, {{TraceStyle::step, "step"},
                                          {TraceStyle::area, "area"},
                                          {TraceStyle::line, "line"},
                                          {TraceStyle::dashed, "dashed"},
                                          {TraceStyle::dots, "dots"},
                                          {TraceStyle::marks, "marks"},
                                          {TraceStyle::joined, "joined"}})
NLOHMANN_JSON_SERIALIZE_ENUM(ChartKind, {{ChartKind::time, "time"},
                                         {ChartKind::feeder, "feeder"},
                                         {ChartKind::map, "map"},
                                         {ChartKind::bars, "bars"},
                                         {ChartKind::route, "route"},
                                         {ChartKind::curve, "curve"},
                                         {ChartKind::xy, "xy"},
                                         {ChartKind::columns, "columns"},
                                         {ChartKind::calendar, "calendar"},
                                         {ChartKind::heat, "heat"},
                                         {ChartKind::tornado, "tornado"}})

void to_json(Json& out, Status status) {
    out = status_key(status);
}
void from_json(Json const& in, Status& status) {
    status = status_from_key(in.get<std::string>()).value_or(Status::failed);
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ElementRef, list, id)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Horizon, start_date, start_min, step_min, periods)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Fix, label, field, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Message, severity, text, element, period, fix)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Trace, label, tone, style, values, element, across, period,
                                                points)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FeederBus, id, parent, distance, v_min_pu, v_max_pu)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Chart, id, title, kind, value_label, unit, traces, buses,
                                                categories, across_label, logarithmic, rows_label, scale)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TableColumn, label, unit, decimals, key)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Table, title, columns, rows, key)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Headline, label, value, detail)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BusMap, label, unit, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Page, verdict, headlines, charts, tables, bus_map)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Result, study, kind, status, objective, bound, seconds, currency,
                                   fingerprint, horizon, costs, metrics, messages, page)
// NOLINTEND

namespace {

[[noreturn]] void refuse_damaged() {
    throw InputError{"Its result is damaged."};
}

template <class Read>
auto decode(std::string_view text, Read const& read) {
    try {
        return read(parse_stored_json(text));
    } catch (Json::exception const&) {
        refuse_damaged();
    } catch (InputError const&) {
        refuse_damaged();
    }
}

bool fits(Chart const& chart, Result const& result) {
    auto const expected_size = [&](Trace const& trace) {
        if (chart.kind == ChartKind::xy || chart.kind == ChartKind::heat)
            return static_cast<int>(trace.across.size());
        if (chart.kind == ChartKind::curve || chart.kind == ChartKind::columns ||
            chart.kind == ChartKind::tornado)
            return static_cast<int>(chart.categories.size());
        return chart.kind == ChartKind::bars
                   ? 1
                   : result.horizon.periods + (trace.style == TraceStyle::line ? 1 : 0);
    };
    if ((chart.kind == ChartKind::route || chart.kind == ChartKind::curve) &&
        (chart.traces.size() != 2 || chart.categories.empty() ||
         chart.traces[0].style != chart.traces[1].style ||
         (chart.traces[0].style == TraceStyle::line) != (chart.kind == ChartKind::route)))
        return false;
    if (chart.kind == ChartKind::tornado && (chart.traces.size() != 3 || chart.categories.empty()))
        return false;
    for (auto const& trace : chart.traces)
        for (double const column : trace.across)
            if (chart.kind == ChartKind::heat &&
                (column < 0 || column >= static_cast<double>(chart.categories.size())))
                return false;
    bool const needs_buses = chart.kind == ChartKind::feeder || chart.kind == ChartKind::map;
    return !(needs_buses ? chart.buses.empty() : chart.traces.empty()) &&
           std::ranges::all_of(chart.traces,
                               [&](Trace const& trace) {
                                   return std::ssize(trace.values) == expected_size(trace) &&
                                          (trace.points.empty() ||
                                           trace.points.size() == trace.values.size());
                               }) &&
           std::ranges::all_of(chart.buses, [&](FeederBus const& bus) {
               return bus.parent < &bus - chart.buses.data() && result.series.find({"buses", bus.id, "v_pu"});
           });
}

bool fits(Table const& table) {
    return std::ranges::all_of(table.columns,
                               [](auto const& column) {
                                   return column.decimals >= adaptive_decimals && column.decimals < 16;
                               }) &&
           std::ranges::all_of(table.rows,
                               [&](auto const& row) { return row.size() == table.columns.size(); });
}

} // namespace

std::string encode_result(Result const& result) {
    Json json(result);
    if (result.additions != Project{})
        json["additions"] = write_project_json(result.additions);
    if (result.resizes)
        json["resizes"] = true;
    if (!result.applied_fingerprint.empty())
        json["applied_fingerprint"] = result.applied_fingerprint;
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Result decode_result(std::string_view text) {
    return decode(text, [](Json const& json) {
        auto result = json.get<Result>();
        result.resizes = json.value("resizes", false);
        result.applied_fingerprint = json.value("applied_fingerprint", "");
        if (json.contains("additions"))
            result.additions = read_project_json(json["additions"].get<std::string>());
        return result;
    });
}

std::string encode_labels(std::vector<std::string> const& labels) {
    return labels.empty() ? "" : Json(labels).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::vector<std::string> decode_labels(std::string_view text) {
    using Labels = std::vector<std::string>;
    return text.empty() ? Labels{} : decode(text, [](Json const& json) { return json.get<Labels>(); });
}

void require_consistent(Result const& result) {
    Horizon const& horizon = result.horizon;
    bool const sound =
        horizon.periods > 0 && static_cast<std::size_t>(horizon.periods) <= limits::series_rows &&
        horizon.step_min > 0 && horizon.step_min <= 1440 && horizon.start_min >= 0 &&
        horizon.start_min < 1'000'000'000 &&
        std::ranges::all_of(
            result.series.all(),
            [&](Series const& series) { return std::ssize(series.values) == horizon.periods; }) &&
        std::ranges::all_of(result.page.charts, [&](Chart const& chart) { return fits(chart, result); }) &&
        std::ranges::all_of(result.page.tables, [](Table const& table) { return fits(table); });
    if (!sound)
        refuse_damaged();
}

} // namespace islet
