#include "studies/common/charts.hpp"
#include "studies/sweep/point_table.hpp"
#include "studies/sweep/sweep.hpp"

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

/// A second field with no more values than this is also drawn as curves.
constexpr std::size_t most_curves = 8;

class SweepLayout {
public:
    SweepLayout(Project const& project, Study const& study, Result const& result)
        : result_{result}, grid_{project, study}, outcomes_{outcomes_in(result, grid_)},
          one_at_a_time_{SweepSettings::of(study).one_at_a_time} {
        std::set<std::string> known;
        for (auto const& [point, outcome] : outcomes_)
            for (auto const& [key, value] : outcome.figures)
                known.insert(key);
        keys_.assign(known.begin(), known.end());
        figure_ = charted_figure(study, keys_);
    }

    Page page() const {
        Page page = result_.page;
        std::size_t const count = grid_.points().size();
        page.verdict = outcomes_.size() < count
                           ? fmt::format("{} of {} points are done. ", outcomes_.size(), count)
                           : "";
        if (figure_.empty()) {
            page.verdict += outcomes_.empty() ? "None falls to this shard." : "No point has a plan.";
            return page;
        }
        add_extremes(page);
        if (one_at_a_time_)
            add_tornado(page);
        else if (grid_.axes().size() == 2)
            add_maps(page);
        else
            add_curves(page);
        std::erase_if(page.charts, [](Chart const& chart) { return chart.traces.empty(); });
        return page;
    }

private:
    std::optional<double> figure_at(std::size_t point, std::string const& key) const {
        auto const outcome = outcomes_.find(point);
        return outcome != outcomes_.end() && outcome->second.figures.contains(key)
                   ? std::optional{outcome->second.figures.at(key)}
                   : std::nullopt;
    }

    std::string axis_label(std::size_t axis) const {
        return heading_text(axis_column(grid_.axes()[axis], result_.currency));
    }
    std::string tick(std::size_t axis, double value) const {
        return cell_text(value, axis_column(grid_.axes()[axis], result_.currency));
    }

    Chart chart_of(std::string const& key, ChartKind kind) const {
        TableColumn const column = figure_column(key, result_.currency);
        return {"sweep_" + key, key.find('.') == std::string::npos ? column.label : "Size of " + column.label,
                kind, column.label, column.unit};
    }

    void add_extremes(Page& page) const {
        std::vector<std::pair<double, std::size_t>> values;
        for (auto const& [point, outcome] : outcomes_)
            if (auto const value = figure_at(point, figure_))
                values.emplace_back(*value, point);
        auto const [least, most] = std::ranges::minmax(values);
        TableColumn const column =
            *std::ranges::find(page.tables.front().columns, figure_, &TableColumn::key);
        auto const text = [&](double value) {
            return cell_text(value, column) + (column.unit.empty() ? "" : " " + column.unit);
        };
        page.verdict +=
            text(least.first) == text(most.first)
                ? fmt::format("{} is {} wherever there is a plan.", column.label, text(least.first))
                : fmt::format("{} runs from {} ({}) to {} ({}).", column.label, text(least.first),
                              grid_.describe(least.second), text(most.first), grid_.describe(most.second));
        auto const failed = static_cast<std::size_t>(result_.metrics.at("points_without_plan"));
        page.headlines = {
            {"Lowest", text(least.first), fmt::format("point {}", least.second + 1)},
            {"Highest", text(most.first), fmt::format("point {}", most.second + 1)},
            {"Points", fmt::format("{} of {}", outcomes_.size(), grid_.points().size()),
             failed > 0 ? fmt::format("{} with no plan", failed) : "runs of " + grid_.swept().id}};
    }

    /// Along the first field, at one value of the second. It breaks where a point has no plan.
    void trace_along(Chart& chart, Trace const& blank, std::string const& key, std::size_t second) const {
        std::size_t const stride = grid_.axes().size() == 2 ? grid_.axes()[1].values.size() : 1;
        bool is_open = false;
        for (std::size_t first = 0; first < grid_.axes()[0].values.size(); ++first) {
            std::size_t const point = first * stride + second;
            auto const value = figure_at(point, key);
            if (value && !is_open)
                chart.traces.push_back(blank);
            if (value)
                place(chart.traces.back(), grid_.axes()[0].values[first], *value, point);
            is_open = value || (is_open && !outcomes_.contains(point));
        }
        chart.across_label = axis_label(0);
    }

    static void place(Trace& trace, double across, double value, std::size_t point) {
        trace.across.push_back(across);
        trace.values.push_back(value);
        trace.points.push_back(static_cast<int>(point) + 1);
    }

    void add_curves(Page& page) const {
        std::vector<std::string> keys{figure_};
        for (char const* key : {"objective", "lcoe", "renewable_share", "mean_survived_h", "v_min_pu",
                                "losses_kwh", "not_served_kwh"})
            if (key != figure_ && changes(key))
                keys.emplace_back(key);
        for (auto const& key : keys) {
            Chart& chart = page.charts.emplace_back(chart_of(key, ChartKind::xy));
            trace_along(chart, {chart.value_label, Tone::grid, TraceStyle::joined}, key, 0);
        }
        for (auto const& [suffix, title, unit] :
             {std::tuple{".kwh", "Capacity", "kWh"}, {".kw", "Rating", "kW"}}) {
            Chart chart{std::string{"sweep"} + suffix, std::string{title} + " built", ChartKind::xy, title,
                        unit};
            std::size_t number = 0;
            for (auto const& key : keys_)
                if (key.ends_with(suffix))
                    trace_along(chart,
                                {figure_column(key, "").label, series_tone(number++), TraceStyle::joined},
                                key, 0);
            page.charts.insert(page.charts.begin() + 1, std::move(chart));
        }
    }

    bool changes(std::string const& key) const {
        std::set<float> values;
        for (auto const& [point, outcome] : outcomes_)
            if (auto const value = figure_at(point, key))
                values.insert(std::abs(*value) < solver_tolerance ? 0 : static_cast<float>(*value));
        return values.size() > 1;
    }

    Chart map_of(std::string const& key) const {
        Chart chart = chart_of(key, ChartKind::heat);
        chart.across_label = axis_label(0);
        chart.rows_label = axis_label(1);
        auto const &columns = grid_.axes()[0].values, &rows = grid_.axes()[1].values;
        for (double const value : columns)
            chart.categories.push_back(tick(0, value));
        for (std::size_t row = rows.size(); row-- > 0;) {
            Trace& trace = chart.traces.emplace_back(Trace{tick(1, rows[row]), Tone::grid});
            for (std::size_t column = 0; column < columns.size(); ++column)
                if (auto const value = figure_at(column * rows.size() + row, key))
                    place(trace, static_cast<double>(column), *value, column * rows.size() + row);
        }
        return chart;
    }

    void add_maps(Page& page) const {
        page.charts.push_back(map_of(figure_));
        auto const& rows = grid_.axes()[1].values;
        Chart curves = chart_of(figure_, ChartKind::xy);
        curves.id += "_curves";
        curves.title = "For each " + axis_label(1);
        for (std::size_t row = 0; row < rows.size() && rows.size() <= most_curves; ++row)
            trace_along(curves, {tick(1, rows[row]), series_tone(row), TraceStyle::joined}, figure_, row);
        page.charts.push_back(std::move(curves));
        for (auto const& key : keys_)
            if (key != figure_ && key.find('.') != std::string::npos && changes(key))
                page.charts.push_back(map_of(key));
    }

    void add_tornado(Page& page) const {
        auto const base = figure_at(0, figure_);
        struct Bar {
            std::string name;
            std::size_t low, high;
            double swing;
        };
        std::vector<Bar> bars;
        std::size_t first = 1;
        for (auto const& axis : grid_.axes()) {
            std::size_t low = first, high = first + axis.values.size() - 1;
            first = high + 1;
            if (axis.values.front() > axis.values.back())
                std::swap(low, high);
            auto const at_low = figure_at(low, figure_), at_high = figure_at(high, figure_);
            auto const [least, most] = std::ranges::minmax(axis.values);
            if (at_low && at_high)
                bars.push_back({fmt::format("{}, {}{:.4g} to {:.4g}", axis_column(axis, "").label,
                                            axis.varied.as == Variation::factor ? "× " : "", least, most),
                                low, high, std::abs(*at_high - *at_low)});
        }
        if (!base || bars.empty())
            return;
        std::ranges::stable_sort(bars, std::greater{}, &Bar::swing);
        Chart chart = chart_of(figure_, ChartKind::tornado);
        chart.title += ", by what moves it most";
        chart.traces = {
            {"At the low end", Tone::grid}, {"At the high end", Tone::generator}, {"As it is", Tone::load}};
        for (auto const& bar : bars) {
            chart.categories.push_back(bar.name);
            std::array const points{bar.low, bar.high, std::size_t{0}};
            for (std::size_t side = 0; side < points.size(); ++side)
                place(chart.traces[side], 0, figure_at(points[side], figure_).value_or(0), points[side]);
        }
        page.charts.push_back(std::move(chart));
    }

    Result const& result_;
    GridOfPoints grid_;
    PointOutcomes outcomes_;
    bool one_at_a_time_;
    std::vector<std::string> keys_;
    std::string figure_;
};

} // namespace

Page sweep_page(Project const& project, Study const& study, Result const& result) {
    return SweepLayout{project, study, result}.page();
}

} // namespace islet
