#include "studies/sweep/point_table.hpp"

#include "model/sizes.hpp"
#include "model/text.hpp"

#include <cmath>
#include <set>

namespace islet {

PointOutcome PointOutcome::of(Result const& result) {
    PointOutcome outcome{std::string{status_key(result.status)}};
    for (auto const& message : result.messages)
        if (message.severity != Severity::note &&
            (outcome.message.empty() || (!result.has_plan() && outcome.message.ends_with(':'))))
            outcome.message += (outcome.message.empty() ? "" : " ") + message.text;
    if (!result.has_plan())
        return outcome;
    outcome.figures = result.metrics;
    if (result.objective)
        outcome.figures["objective"] = *result.objective;
    for (auto const& [unit, size] : sizes_in(result.additions)) {
        outcome.figures[unit.id + ".kw"] = size.kw;
        if (find_by_id(result.additions.batteries, unit.id))
            outcome.figures[unit.id + ".kwh"] = size.kwh;
    }
    std::erase_if(outcome.figures, [](auto const& figure) { return !std::isfinite(figure.second); });
    return outcome;
}

TableColumn figure_column(std::string const& key, std::string const& currency) {
    static std::map<std::string, std::pair<char const*, char const*>> const named{
        {"objective", {"Cost", "¤"}},
        {"lcoe", {"LCOE", "¤/kWh"}},
        {"baseline_lcoe", {"Baseline LCOE", "¤/kWh"}},
        {"irr", {"IRR", ""}},
        {"ac_losses_kwh", {"AC losses", "kWh"}},
        {"v_min_pu", {"Lowest voltage", "p.u."}},
        {"v_max_pu", {"Highest voltage", "p.u."}},
        {"co2_kg", {"Generators' CO₂", "kg"}},
        {"total_co2_kg", {"CO₂", "kg"}},
        {"baseline_total_co2_kg", {"Baseline CO₂", "kg"}},
        {"survived_95_h", {"Survived 19 times in 20", "h"}},
        {"net_present_value", {"Net present value", "¤"}}};
    if (auto const found = named.find(key); found != named.end())
        return {found->second.first, unit_text(found->second.second, currency), 2, key};
    TableColumn column{key, key.ends_with("_cost") || key.ends_with("_bill") ? currency : "", 2, key};
    for (auto const& [suffix, unit] : {std::pair{"kwh", "kWh"},
                                       {"kw", "kW"},
                                       {"kvar", "kvar"},
                                       {"kg", "kg"},
                                       {"h", "h"},
                                       {"l", "l"},
                                       {"years", "years"}}) {
        if (key.ends_with(std::string{"."} + suffix))
            return {key.substr(0, key.rfind('.')), unit, 2, key};
        if (key.ends_with(std::string{"_"} + suffix))
            column = {key.substr(0, key.rfind('_')), unit, 2, key};
    }
    std::ranges::replace(column.label, '_', ' ');
    column.label = capitalised(column.label);
    return column;
}

TableColumn axis_column(GridOfPoints::Axis const& axis, std::string const& currency) {
    Field const& field = axis.parameter.field();
    bool const is_whole =
        std::ranges::all_of(axis.values, [](double value) { return value == std::round(value); });
    double const spacing =
        std::abs(axis.values.back() - axis.values.front()) / static_cast<double>(axis.values.size());
    return {axis.varied.element + ": " + field.label,
            axis.varied.as == Variation::factor ? "factor" : unit_text(field.unit, currency),
            is_whole ? 0 : std::clamp(1 - static_cast<int>(std::floor(std::log10(spacing))), 1, 9),
            axis.varied.name()};
}

Table point_table(GridOfPoints const& grid, PointOutcomes const& outcomes,
                  std::vector<std::string> const& first, std::string const& currency) {
    Table table{"Points", {{"Point", "", 0, "point"}}, {}, points_key};
    for (auto const& axis : grid.axes())
        table.columns.push_back(axis_column(axis, currency));
    table.columns.push_back({"Status", "", 0, "status"});
    std::map<std::string, double> largest;
    for (auto const& [point, outcome] : outcomes)
        for (auto const& [key, value] : outcome.figures)
            largest[key] = std::max(largest[key], std::abs(value));
    auto keys = mapped<std::string>(largest, [&](auto const& each) { return each.first; });
    std::ranges::stable_sort(keys, {}, [&](std::string const& key) {
        return std::tuple{std::ranges::find(first, key), key.find('.') == std::string::npos,
                          largest[key] == 0 || key.starts_with("baseline_")};
    });
    for (auto const& key : keys)
        table.columns.emplace_back(figure_column(key, currency)).decimals = decimals_for(largest[key]);
    table.columns.push_back({"Message", "", 0, "message"});

    for (auto const& [point, outcome] : outcomes) {
        auto& row = table.rows.emplace_back(std::vector<Cell>{static_cast<double>(point + 1)});
        for (auto const& value : grid.points()[point])
            row.push_back(value ? Cell{*value} : Cell{});
        row.emplace_back(outcome.status);
        for (auto const& key : keys)
            row.push_back(outcome.figures.contains(key) ? Cell{outcome.figures.at(key)} : Cell{});
        row.emplace_back(outcome.message);
    }
    return table;
}

PointOutcomes outcomes_in(Result const& sweep, GridOfPoints const& grid) {
    PointOutcomes outcomes;
    auto const table = std::ranges::find(sweep.page.tables, points_key, &Table::key);
    if (table == sweep.page.tables.end())
        return outcomes;
    std::set<std::string> inputs;
    for (auto const& axis : grid.axes())
        inputs.insert(axis.varied.name());
    for (auto const& row : table->rows) {
        PointOutcome outcome;
        for (std::size_t column = 0; column < row.size(); ++column) {
            std::string const& key = table->columns[column].key;
            if (auto const* number = std::get_if<double>(&row[column]); number && !inputs.contains(key))
                outcome.figures[key] = *number;
            else if (!number && (key == "status" || key == "message"))
                (key == "status" ? outcome.status : outcome.message) = std::get<std::string>(row[column]);
        }
        double const point = outcome.figures["point"];
        outcome.figures.erase("point");
        if (point >= 1 && point <= static_cast<double>(grid.points().size()) && !outcome.status.empty())
            outcomes[static_cast<std::size_t>(point) - 1] = std::move(outcome);
    }
    return outcomes;
}

} // namespace islet
