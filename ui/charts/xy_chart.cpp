#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

/// Lines, outlines and clouds of points, against something other than time.
class XyChart : public ChartView {
public:
    XyChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        std::set<std::string> labels;
        std::map<Tone, int> variants;
        for (auto const& trace : chart().traces) {
            bool const is_new = labels.insert(trace.label).second;
            variants[trace.tone] += is_new ? 1 : 0;
            auto* curve = new QCPCurve{plot()->xAxis, plot()->yAxis};
            curve->setName(qs(trace.label));
            curve->addData({trace.across.begin(), trace.across.end()},
                           {trace.values.begin(), trace.values.end()});
            dress(*curve, trace.style, theme().tone(trace.tone, std::max(0, variants[trace.tone] - 1)));
            if (!is_new)
                curve->removeFromLegend();
            if (trace.period >= 0)
                timed_.emplace_back(trace.period, curve);
        }
        plot()->rescaleAxes();
        if (std::ranges::count(chart().traces, TraceStyle::step, &Trace::style) > 0) {
            auto const whole = QSharedPointer<QCPAxisTickerFixed>::create();
            whole->setScaleStrategy(QCPAxisTickerFixed::ssMultiples);
            plot()->xAxis->setTicker(whole);
        }
        frame(*plot()->xAxis, qs(chart().across_label));
        if (chart().logarithmic)
            frame_by_decades(*plot()->yAxis, value_axis_label());
        else
            frame(*plot()->yAxis, value_axis_label());
        finish_setup();
        draw_period(0);
    }

    void set_period(int period) override { draw_period(period); }

    void show_previous(Result const& /*earlier*/, Chart const& same) override {
        for (auto const& trace : same.traces) {
            if (trace.period >= 0 || trace.style == TraceStyle::dots || trace.style == TraceStyle::marks)
                continue;
            auto* curve = new QCPCurve{plot()->xAxis, plot()->yAxis};
            curve->removeFromLegend();
            curve->setPen(faint_pen(theme().tone(trace.tone)));
            curve->addData({trace.across.begin(), trace.across.end()},
                           {trace.values.begin(), trace.values.end()});
        }
    }

    QString read_out(QPointF point) const override {
        auto const [trace, i] = nearest_to(point);
        if (!trace)
            return {};
        return qs(trace->label + "\n" + chart().across_label + ": " + rounded(trace->across[i]) + "\n") +
               value_axis_label() + ": " + qs(rounded(trace->values[i]));
    }

    QString data_text() const override {
        QString text = "Trace\t" + plot()->xAxis->label() + '\t' + plot()->yAxis->label();
        for (auto const& trace : chart().traces)
            for (std::size_t i = 0; i < trace.values.size(); ++i)
                text += '\n' +
                        qs(trace.label +
                           (trace.period < 0 ? "" : " at " + result().horizon.label(trace.period))) +
                        '\t' + QString::number(trace.across[i], 'g', 12) + '\t' +
                        QString::number(trace.values[i], 'g', 12);
        return text;
    }

protected:
    void clicked(QPointF point) override {
        if (auto const [trace, i] = nearest_to(point); trace)
            pick_point(*trace, i);
    }

private:
    /// Null if no value is near.
    std::pair<Trace const*, std::size_t> nearest_to(QPointF point) const {
        std::pair<Trace const*, std::size_t> nearest;
        double least_px = 16;
        for (auto const& trace : chart().traces) {
            for (std::size_t i = 0; i < trace.values.size() && (trace.period < 0 || trace.period == period_);
                 ++i) {
                QPointF const place{plot()->xAxis->coordToPixel(trace.across[i]),
                                    plot()->yAxis->coordToPixel(trace.values[i])};
                if (double const distance_px = QLineF{point, place}.length(); distance_px <= least_px) {
                    least_px = distance_px;
                    nearest = {&trace, i};
                }
            }
        }
        return nearest;
    }

    void draw_period(int period) {
        if (timed_.empty())
            return;
        period_ = period;
        for (auto const& [own, curve] : timed_)
            curve->setVisible(own == period);
        set_subtitle("at " + qs(result().horizon.label(period)));
        replot();
    }

    static void dress(QCPCurve& curve, TraceStyle style, QColor colour) {
        curve.setPen({colour, style == TraceStyle::area ? 1.3 : 1.8,
                      style == TraceStyle::dashed ? Qt::DashLine : Qt::SolidLine});
        if (style == TraceStyle::dots || style == TraceStyle::marks)
            curve.setLineStyle(QCPCurve::lsNone);
        if (style == TraceStyle::marks)
            curve.setScatterStyle({QCPScatterStyle::ssDiamond, theme().surface, colour, 11});
        if (style == TraceStyle::step || style == TraceStyle::joined)
            curve.setScatterStyle({QCPScatterStyle::ssDisc, 6});
        colour.setAlpha(style == TraceStyle::dots ? std::clamp(250'000 / (1 + curve.dataCount()), 45, 160)
                                                  : 30);
        if (style == TraceStyle::dots)
            curve.setScatterStyle({QCPScatterStyle::ssCircle, Qt::transparent, colour, 2.6});
        if (style == TraceStyle::area)
            curve.setBrush(colour);
    }

    static void frame_by_decades(QCPAxis& axis, QString const& label) {
        QCPRange const data = axis.range();
        axis.setScaleType(QCPAxis::stLogarithmic);
        axis.setTicker(QSharedPointer<QCPAxisTickerLog>::create());
        axis.setSubTicks(false);
        axis.setRange(data.lower / 2, 2 * data.upper);
        axis.setLabel(label);
    }

    static void frame(QCPAxis& axis, QString const& label) {
        double const margin = 0.05 * std::max(axis.range().size(), 1e-4 * std::abs(axis.range().center()));
        axis.setRange(axis.range().lower - margin, axis.range().upper + margin);
        axis.ticker()->setTickCount(4);
        axis.setLabel(label);
    }

    std::vector<std::pair<int, QCPCurve*>> timed_;
    int period_ = 0;
};

} // namespace

ChartView* make_xy_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new XyChart{std::move(result), chart};
}

} // namespace islet::ui
