#include "io/result_json.hpp"

#include "io/json.hpp"

#include <fmt/format.h>

#include <cmath>

namespace islet {
namespace {

std::string number(std::optional<double> value) {
    return value && std::isfinite(*value) ? fmt::format("{}", *value + 0.0) : "null";
}

std::string figures(std::map<std::string, double> const& named) {
    std::vector<std::string> members;
    members.reserve(named.size());
    for (auto const& [name, value] : named)
        members.push_back(json_string(name) + ": " + number(value));
    return fmt::format("{{{}}}", fmt::join(members, ", "));
}

std::string values_json(Series const& series) {
    std::string text = "[";
    for (int t = 0; t < std::ssize(series.values); ++t) {
        double const value = series.values[t];
        if (text.size() > 1)
            text += ", ";
        if (series.kind == SeriesKind::flag)
            text += value != 0 ? "true" : "false";
        else if (series.kind == SeriesKind::label)
            text += value < 0 ? "null" : json_string(series.label_at(t));
        else
            text += number(value);
    }
    return text + "]";
}

std::string tables_json(std::vector<Table> const& tables) {
    std::vector<std::string> members;
    for (auto const& table : tables) {
        if (table.key.empty())
            continue;
        std::vector<std::string> rows;
        for (auto const& row : table.rows) {
            std::vector<std::string> cells;
            for (std::size_t column = 0; column < row.size(); ++column) {
                auto const* text = std::get_if<std::string>(&row[column]);
                cells.push_back(json_string(table.columns[column].key) + ": " +
                                (text ? (text->empty() ? "null" : json_string(*text))
                                      : number(std::get<double>(row[column]))));
            }
            rows.push_back(fmt::format("\n   {{{}}}", fmt::join(cells, ", ")));
        }
        members.push_back(fmt::format("\n  {}: [{}]", json_string(table.key), fmt::join(rows, ",")));
    }
    return fmt::format("{{{}}}", fmt::join(members, ","));
}

std::string built_json(Project const& additions) {
    std::vector<std::string> items;
    auto const add = [&](Equipment const& unit, double kw, std::string const& more = {}) {
        items.push_back(fmt::format(R"({{"element": {}, "bus": {}, "kw": {}{}}})", json_string(unit.id),
                                    json_string(unit.bus), number(kw), more));
    };
    for (auto const& unit : additions.generators)
        add(unit, unit.p_max_kw);
    for (auto const& unit : additions.renewables)
        add(unit, unit.rating_kw);
    for (auto const& unit : additions.batteries)
        add(unit, unit.discharge_kw, ", \"kwh\": " + number(unit.capacity_kwh));
    return fmt::format("[{}]", fmt::join(items, ", "));
}

void write_series(SeriesSet const& all, std::function<void(std::string_view)> const& write) {
    struct Element {
        std::string id;
        std::vector<Series const*> series;
    };
    // Elements keep the project's order, which sorting by id would lose.
    std::map<std::string, std::vector<Element>> lists;
    std::map<ElementRef, std::size_t> positions;
    for (auto const& series : all.all()) {
        auto& elements = lists[series.key.list];
        auto const [entry, is_new] =
            positions.try_emplace({series.key.list, series.key.element}, elements.size());
        if (is_new)
            elements.push_back({series.key.element});
        elements[entry->second].series.push_back(&series);
    }
    write("{");
    for (auto const& [list, elements] : lists) {
        write(fmt::format("{}\n  {}: {{", list == lists.begin()->first ? "" : ",", json_string(list)));
        for (auto const& element : elements) {
            write(fmt::format("{}\n   {}: {{", &element == elements.data() ? "" : ",",
                              json_string(element.id)));
            for (auto const* series : element.series)
                write(fmt::format("{}{}: {}", series == element.series.front() ? "" : ", ",
                                  json_string(series->key.quantity), values_json(*series)));
            write("}");
        }
        write("}");
    }
    write("}");
}

} // namespace

std::string message_line(Message const& message) {
    return (message.severity == Severity::warning ? "Warning: " : "") + message.text;
}

void write_result_json(Result const& result, std::function<void(std::string_view)> const& write) {
    auto messages = mapped<std::string>(
        result.messages, [&](auto const& message) { return json_string(message_line(message)); });
    auto const member = [&](char const* key, std::string const& json) {
        write(fmt::format(" \"{}\": {},\n", key, json));
    };
    write("{\n");
    member("study", json_string(result.study));
    member("kind", json_string(result.kind));
    member("status", json_string(std::string{status_key(result.status)}));
    member("objective", number(result.objective));
    member("bound", number(result.bound));
    member("gap", number(result.gap()));
    member("seconds", number(std::round(result.seconds * 1e4) / 1e4));
    member("verdict", json_string(result.page.verdict));
    member("currency", json_string(result.currency));
    member("fingerprint", json_string(result.fingerprint));
    member("start_h", number(static_cast<double>(result.horizon.start_min) / 60));
    member("step_min", number(result.horizon.step_min));
    member("periods", number(result.horizon.periods));
    member("costs", figures(result.costs));
    member("metrics", figures(result.metrics));
    member("messages", fmt::format("[{}]", fmt::join(messages, ", ")));
    member("built", built_json(result.additions));
    member("tables", tables_json(result.page.tables));
    write(" \"series\": ");
    write_series(result.series, write);
    write("\n}\n");
}

} // namespace islet
