#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

#include <numeric>
#include <utility>

namespace islet::ui {
namespace {

class ColumnChart : public ChartView {
public:
    ColumnChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        QVector<double> places(std::ssize(chart().categories));
        std::iota(places.begin(), places.end(), 0.0);
        QCPBars* below = nullptr;
        for (auto const& trace : chart().traces) {
            QVector<double> const heights{trace.values.begin(), trace.values.end()};
            QColor const colour = theme().tone(trace.tone);
            if (trace.style == TraceStyle::area) {
                auto* bars = new QCPBars{plot()->xAxis, plot()->yAxis};
                bars->setName(qs(trace.label));
                bars->setData(places, heights, true);
                bars->setPen(Qt::NoPen);
                bars->setBrush(colour);
                bars->setWidth(places.size() > 30 ? 1 : 0.7);
                bars->setAntialiased(false);
                bars->setStackingGap(0);
                bars->moveAbove(std::exchange(below, bars));
            } else {
                QCPGraph* graph = plot()->addGraph();
                graph->setName(qs(trace.label));
                graph->setData(places, heights, true);
                graph->setPen({colour, 1.6});
                if (places.size() <= 30)
                    graph->setScatterStyle({QCPScatterStyle::ssDisc, 5});
            }
        }
        plot()->yAxis->rescale();
        fit_heights(*plot()->yAxis, {plot()->yAxis->range().lower, plot()->yAxis->range().upper});
        plot()->yAxis->setLabel(value_axis_label());
        tick_with_names(*plot()->xAxis, chart().categories);
        plot()->xAxis->setLabel(qs(chart().across_label));
        finish_setup();
    }

    QString read_out(QPointF point) const override {
        auto const column = std::lround(plot()->xAxis->pixelToCoord(point.x()));
        if (column < 0 || column >= std::ssize(chart().categories))
            return {};
        std::string text =
            (chart().across_label.empty() ? "" : chart().across_label + ": ") + chart().categories[column];
        for (auto const& trace : chart().traces)
            text += "\n" + trace.label + ": " + rounded(trace.values[column]) + " " + chart().unit;
        return qs(text);
    }

    QString data_text() const override { return data_by_category(); }
};

} // namespace

ChartView* make_column_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new ColumnChart{std::move(result), chart};
}

} // namespace islet::ui
