#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>
#include <ranges>
#include <span>
#include <utility>

namespace islet::ui {
namespace {

constexpr int most_legend_items = 14;
/// Past this, the swing within each day fills the plot solid.
constexpr double most_detailed_h = 62 * 24;

class TimeChart : public ChartView {
public:
    TimeChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        for (int t = 0; t <= result().horizon.periods; ++t)
            hours_.push_back(t * result().horizon.step_h());
        // Traces that share a label share a colour, as they do an entry of the legend.
        std::map<Tone, std::map<std::string, int>> variants;
        for (auto const& trace : chart().traces) {
            auto& known = variants[trace.tone];
            drawn_.push_back(
                {&trace,
                 theme().tone(trace.tone, trace.style == TraceStyle::dashed
                                              ? 0
                                              : known.try_emplace(trace.label, known.size()).first->second)});
        }
        plot()->setAutoAddPlottableToLegend(false);
        stack(1);
        stack(-1);
        for (auto& each : drawn_)
            if (each.trace->style != TraceStyle::area)
                add_graph(each, each.trace->values);
        fill_legend();
        use_time_axis();
        frame_values();
        restyle({});
        finish_setup();
        fit_detail();
        connect(plot()->xAxis, qOverload<QCPRange const&, QCPRange const&>(&QCPAxis::rangeChanged), this,
                &TimeChart::fit_detail);
    }

    void set_period(int period) override { move_time_cursor(period); }

    void prepare_for_paper() override {
        fit_detail();
        plot()->xAxis->setLabel(shows_means_ ? "Daily means" : "");
    }

    /// Lines as they were, and the edge of each layer of the stack.
    void show_previous(Result const& earlier, Chart const& same) override {
        if (earlier.horizon != result().horizon || shows_means_)
            return;
        std::array<std::vector<double>, 2> stacks;
        QCPGraph* last = nullptr;
        auto const add = [&](Trace const& trace, std::vector<double> const& values) {
            last = plot_values(trace, values);
            last->setName("Before");
            last->setPen(faint_pen(theme().tone(trace.tone)));
        };
        for (auto const& trace : same.traces) {
            if (trace.style != TraceStyle::area && trace.tone != Tone::limit)
                add(trace, trace.values);
            for (int const sign : {1, -1}) {
                if (auto const part = positive_part(trace.values, sign);
                    trace.style == TraceStyle::area && std::ranges::max(part) > 1e-6) {
                    add_to(stacks.at(sign > 0 ? 0 : 1), part, sign);
                    add(trace, stacks.at(sign > 0 ? 0 : 1));
                }
            }
        }
        if (last)
            last->addToLegend();
        QSignalBlocker const unbounded{plot()->yAxis};
        frame_values();
    }

    void highlight(std::set<ElementRef> const& elements) override {
        restyle(elements);
        replot();
    }

    QString read_out(QPointF point) const override {
        int const t = period_at(point);
        QString text = qs(result().horizon.label(t) + " to " + result().horizon.clock(t + 1));
        for (auto const& trace :
             std::span{chart().traces}.first(std::min<std::size_t>(chart().traces.size(), 20))) {
            std::string const value = trace.style == TraceStyle::line
                                          ? rounded(trace.values[t]) + " to " + rounded(trace.values[t + 1])
                                          : rounded(trace.values[t]);
            if (trace.tone != Tone::limit)
                text += qs("\n" + trace.label + ": " + value + " " + chart().unit);
        }
        return text;
    }

    QString data_text() const override {
        QString text = "Time";
        for (auto const& trace : chart().traces)
            text += '\t' + qs(trace.label + (trace.style == TraceStyle::line ? " at period end" : "") + " (" +
                              chart().unit + ")");
        for (int t = 0; t < result().horizon.periods; ++t) {
            text += '\n' + qs(result().horizon.label(t));
            for (auto const& trace : chart().traces)
                text += '\t' +
                        QString::number(trace.values[t + (trace.style == TraceStyle::line ? 1 : 0)], 'g', 10);
        }
        return text;
    }

protected:
    void clicked(QPointF point) override { emit period_picked(period_at(point)); }

private:
    struct Drawn {
        Trace const* trace;
        QColor colour;
        std::vector<QCPGraph*> graphs;
    };

    QCPGraph* plot_values(Trace const& trace, std::vector<double> const& values) {
        QVector<double> heights{values.begin(), values.end()};
        QCPGraph* graph = plot()->addGraph();
        if (trace.style != TraceStyle::line) {
            heights.push_back(values.back());
            graph->setLineStyle(QCPGraph::lsStepLeft);
            graph->setAntialiased(false);
            graph->setAntialiasedFill(false);
        }
        graph->setData(hours_, heights, true);
        return graph;
    }

    void add_graph(Drawn& drawn, std::vector<double> const& values) {
        QCPGraph* graph = drawn.graphs.emplace_back(plot_values(*drawn.trace, values));
        graph->setName(qs(drawn.trace->label));
        detailed_.emplace(graph, graph->data());
    }

    void fit_detail() {
        auto const day = static_cast<int>(minutes_a_day) / result().horizon.step_min;
        bool const wants_means = day > 1 && plot()->xAxis->range().size() > most_detailed_h;
        if (std::exchange(shows_means_, wants_means) == wants_means)
            return;
        plot()->xAxis->setLabel(wants_means ? "Daily means. Drag to zoom in." : "");
        for (auto const& [graph, points] : detailed_)
            graph->setData(wants_means ? means_of(*points, day) : points);
    }

    /// The last point only closes the last period.
    static QSharedPointer<QCPGraphDataContainer> means_of(QCPGraphDataContainer const& points, int length) {
        auto means = QSharedPointer<QCPGraphDataContainer>::create();
        int const periods = points.size() - 1;
        double mean = 0;
        for (int first = 0; first < periods; first += length) {
            int const count = std::min(length, periods - first);
            mean = 0;
            for (int t = first; t < first + count; ++t)
                mean += points.at(t)->value / count;
            means->add({points.at(first)->key, mean});
        }
        means->add({points.at(periods)->key, mean});
        return means;
    }

    /// Each layer is filled down to zero, the outermost first, so the inner ones cover what is not its own.
    void stack(double sign) {
        std::vector<std::pair<Drawn*, std::vector<double>>> layers;
        std::vector<double> total;
        for (auto& each : drawn_) {
            auto const part = positive_part(each.trace->values, sign);
            if (each.trace->style != TraceStyle::area || std::ranges::max(part) <= 1e-6)
                continue;
            add_to(total, part, sign);
            layers.emplace_back(&each, total);
        }
        for (auto const& [each, total] : layers | std::views::reverse)
            add_graph(*each, total);
    }

    void fill_legend() {
        std::set<std::string> listed;
        for (auto const& each : drawn_)
            if (!each.graphs.empty() && std::ssize(listed) < most_legend_items &&
                listed.insert(each.trace->label).second)
                each.graphs.front()->addToLegend();
    }

    void frame_values() {
        plot()->yAxis->setLabel(value_axis_label());
        plot()->yAxis->rescale();
        QCPRange range = plot()->yAxis->range();
        range.expand(0);
        if (chart().unit == "%")
            range.expand(100);
        double const margin = chart().unit == "%" ? 0.02 * range.size() : 0.06 * range.size();
        plot()->yAxis->setRange(range.lower < 0 ? range.lower - margin : 0, range.upper + margin);
    }

    void restyle(std::set<ElementRef> const& selected) {
        auto const is_selected = [&](Drawn const& each) {
            return !each.trace->element.list.empty() && selected.contains(each.trace->element);
        };
        bool const any = std::ranges::any_of(drawn_, is_selected);
        for (auto const& each : drawn_) {
            QColor const colour =
                any && !is_selected(each) ? mix(each.colour, theme().surface, 0.65) : each.colour;
            TraceStyle const style = each.trace->style;
            double const width =
                is_selected(each) ? 3 : (style == TraceStyle::dashed || hours_.size() > 200 ? 1 : 2);
            for (auto* graph : each.graphs) {
                graph->setPen(
                    style == TraceStyle::area
                        ? QPen{Qt::NoPen}
                        : QPen{colour, width, style == TraceStyle::dashed ? Qt::DashLine : Qt::SolidLine});
                graph->setBrush(style == TraceStyle::area ? QBrush{colour} : Qt::NoBrush);
            }
        }
    }

    QVector<double> hours_;
    std::vector<Drawn> drawn_;
    std::map<QCPGraph*, QSharedPointer<QCPGraphDataContainer>> detailed_;
    bool shows_means_ = false;
};

} // namespace

ChartView* make_time_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new TimeChart{std::move(result), chart};
}

} // namespace islet::ui
