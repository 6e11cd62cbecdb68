#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

class BarChart : public ChartView {
public:
    BarChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        plot()->setAutoAddPlottableToLegend(false);
        auto const names = QSharedPointer<QCPAxisTickerText>::create();
        QCPRange amounts{0, 0};
        std::map<Tone, int> uses;
        int row = 0;
        for (auto const& trace : chart().traces) {
            add_bar(row, trace, theme().tone(trace.tone, uses[trace.tone]++));
            names->addTick(row++, qs(trace.label));
            amounts.expand(trace.values[0]);
        }
        plot()->yAxis->setTicker(names);
        plot()->yAxis->setRangeReversed(true);
        double const spare_rows = std::max(0, 4 - row) / 2.0;
        plot()->yAxis->setRange(-0.6 - spare_rows, row - 0.4 + spare_rows);
        plot()->yAxis->grid()->setVisible(false);
        plot()->yAxis->setTickLabelColor(theme().ink);
        plot()->xAxis->setLabel(value_axis_label());
        plot()->xAxis->ticker()->setTickCount(amounts.size() < 1e6 ? 4 : 2);
        // Every figure stands to the right of its bar or of zero.
        plot()->xAxis->setRange(amounts.lower * 1.05, amounts.upper + 0.4 * amounts.size());
        plot()->setSelectionRectMode(QCP::srmNone);
        finish_setup();
    }

    void show_previous(Result const& /*earlier*/, Chart const& same) override {
        auto* bars = new QCPBars{plot()->yAxis, plot()->xAxis};
        bars->setName("Before");
        bars->setWidth(0.72);
        bars->setPen(faint_pen(theme().muted));
        bars->setBrush(Qt::NoBrush);
        for (auto const& trace : same.traces)
            if (auto const now = std::ranges::find(chart().traces, trace.label, &Trace::label);
                now != chart().traces.end())
                bars->addData(static_cast<double>(now - chart().traces.begin()), trace.values[0]);
    }

    QString read_out(QPointF point) const override {
        auto const row = std::lround(plot()->yAxis->pixelToCoord(point.y()));
        if (row < 0 || row >= std::ssize(chart().traces))
            return {};
        return qs(chart().traces[row].label + ": " + fixed(chart().traces[row].values[0], 2) + " " +
                  chart().unit);
    }

    QString data_text() const override {
        QString text = "Item\t" + value_axis_label();
        for (auto const& trace : chart().traces)
            text += '\n' + qs(trace.label) + '\t' + QString::number(trace.values[0], 'g', 12);
        return text;
    }

private:
    void add_bar(int row, Trace const& trace, QColor const& colour) {
        auto* bar = new QCPBars{plot()->yAxis, plot()->xAxis};
        bar->setName(qs(trace.label));
        bar->addData(row, trace.values[0]);
        bar->setWidth(0.6);
        bar->setPen(Qt::NoPen);
        bar->setBrush(colour);
        auto* figure = new QCPItemText{plot()};
        bool const shows_cents = std::ranges::all_of(
            chart().traces, [](Trace const& each) { return std::abs(each.values[0]) < 1e5; });
        figure->setText(qs(fixed(trace.values[0], shows_cents ? 2 : 0)));
        figure->setFont(plot()->xAxis->tickLabelFont());
        figure->setColor(theme().ink);
        figure->setPadding({5, 0, 0, 0});
        figure->setClipToAxisRect(false);
        figure->setPositionAlignment(Qt::AlignLeft | Qt::AlignVCenter);
        figure->position->setCoords(std::max(0.0, trace.values[0]), row);
    }
};

} // namespace

ChartView* make_bar_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new BarChart{std::move(result), chart};
}

} // namespace islet::ui
