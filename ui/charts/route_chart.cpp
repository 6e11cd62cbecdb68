#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

/// A truck's time-space chart: level where it is parked and sloping where it drives, over its state of
/// charge.
class RouteChart : public ChartView {
public:
    RouteChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        draw_charge();
        draw_route();
        auto const names = QSharedPointer<QCPAxisTickerText>::create();
        for (int row = 0; row < std::ssize(chart().categories); ++row)
            names->addTick(row, fontMetrics().elidedText(qs(chart().categories[row]), Qt::ElideMiddle, 110));
        plot()->yAxis->setTicker(names);
        plot()->yAxis->setRangeReversed(true);
        plot()->yAxis->setRange(-0.5, static_cast<double>(chart().categories.size()) - 0.5);
        use_time_axis();
        finish_setup();
    }

    void set_period(int period) override { move_time_cursor(period); }

    QString read_out(QPointF point) const override {
        int const t = period_at(point);
        return qs(result().horizon.label(t) + ": " + place_name(t) +
                  "\nState of charge: " + fixed(charge()[t], 1) + " to " + fixed(charge()[t + 1], 1) + " %");
    }

    QString data_text() const override {
        QString text = "Time\tPlace\tState of charge at period end (%)";
        for (int t = 0; t < result().horizon.periods; ++t)
            text += qs("\n" + result().horizon.label(t) + "\t" + place_name(t) + "\t") +
                    QString::number(charge()[t + 1], 'g', 10);
        return text;
    }

protected:
    void clicked(QPointF point) override { emit period_picked(period_at(point)); }

private:
    std::vector<double> const& places() const { return chart().traces[0].values; }
    std::vector<double> const& charge() const { return chart().traces[1].values; }

    std::string place_name(int period) const {
        double const row = places().at(period + 1);
        return row >= 0 && row < static_cast<double>(chart().categories.size())
                   ? chart().categories[static_cast<std::size_t>(row)]
                   : "on the road";
    }

    void draw_charge() {
        QCPAxis* axis = plot()->yAxis2;
        style_axis(*axis);
        axis->setVisible(true);
        axis->setLabel(value_axis_label());
        axis->setRange(0, 102);
        QCPGraph* graph = plot()->addGraph(plot()->xAxis, axis);
        QColor fill = theme().tone(Tone::battery);
        graph->setName("State of charge");
        graph->setPen({fill, 1.3});
        fill.setAlpha(35);
        graph->setBrush(fill);
        for (int t = 0; t < std::ssize(charge()); ++t)
            graph->addData(t * result().horizon.step_h(), charge()[t]);
    }

    void draw_route() {
        auto const add_curve = [&](char const* name, QPen const& pen) {
            auto* curve = new QCPCurve{plot()->xAxis, plot()->yAxis};
            curve->setName(name);
            curve->setPen(pen);
            return curve;
        };
        QCPCurve* parked = add_curve("Parked", {theme().tone(Tone::truck), 5, Qt::SolidLine, Qt::FlatCap});
        QCPCurve* driving = add_curve("Driving", {theme().tone(Tone::truck), 2, Qt::DotLine});
        double const dt = result().horizon.step_h(), gap = std::nan("");
        QPointF last{0, places()[0]};
        for (int t = 0; t + 1 < std::ssize(places()); ++t) {
            double const row = places()[t + 1];
            if (row < 0)
                continue;
            if (row != last.y())
                driving->addData({last.x(), t * dt, 0}, {last.y(), row, gap});
            parked->addData({t * dt, (t + 1) * dt, 0}, {row, row, gap});
            last = {(t + 1) * dt, row};
        }
    }
};

} // namespace

ChartView* make_route_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new RouteChart{std::move(result), chart};
}

} // namespace islet::ui
