#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

class TornadoChart : public ChartView {
public:
    TornadoChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        constexpr int row_px = 38;
        auto const rows = static_cast<int>(chart().categories.size());
        setFixedHeight(std::max(height(), 120 + row_px * rows));
        double const base = chart().traces[2].values[0];
        QCPRange amounts{base, base};
        // The two ends lie side by side, since both may move the figure the same way.
        for (int side = 0; side < 2; ++side) {
            Trace const& trace = chart().traces[side];
            auto* bars = new QCPBars{plot()->yAxis, plot()->xAxis};
            bars->setName(qs(trace.label));
            bars->setBaseValue(base);
            bars->setWidth(0.34);
            bars->setPen(Qt::NoPen);
            bars->setBrush(theme().tone(trace.tone));
            for (int row = 0; row < rows; ++row) {
                bars->addData(row + (side == 0 ? -0.17 : 0.17), trace.values[row] - base);
                amounts.expand(trace.values[row]);
            }
        }
        QCPGraph* middle = plot()->addGraph(plot()->yAxis, plot()->xAxis);
        middle->setName(qs(chart().traces[2].label + ": " + fixed(base, decimals_for(base))));
        middle->setData({-0.5, rows - 0.5}, {base, base});
        middle->setPen({theme().ink, 1.2});
        auto const names = QSharedPointer<QCPAxisTickerText>::create();
        for (int row = 0; row < rows; ++row) {
            QString const name = qs(chart().categories[row]);
            names->addTick(row, name.section(", ", 0, -2) + '\n' + name.section(", ", -1));
        }
        plot()->yAxis->setTicker(names);
        plot()->yAxis->setRangeReversed(true);
        plot()->yAxis->setRange(-0.5, rows - 0.5);
        plot()->yAxis->grid()->setVisible(false);
        plot()->yAxis->setTickLabelColor(theme().ink);
        double const margin = 0.06 * std::max({amounts.size(), 1e-3 * std::abs(base), 1e-9});
        plot()->xAxis->setRange(amounts.lower - margin, amounts.upper + margin);
        plot()->xAxis->ticker()->setTickCount(3);
        plot()->xAxis->setLabel(value_axis_label());
        plot()->setSelectionRectMode(QCP::srmNone);
        finish_setup();
    }

    QString read_out(QPointF point) const override {
        int const row = row_at(point);
        std::string text = chart().categories[row];
        for (auto const& trace : chart().traces)
            text += "\n" + trace.label + ": " + fixed(trace.values[row], decimals_for(trace.values[row])) +
                    " " + chart().unit;
        return qs(text);
    }

    QString data_text() const override { return data_by_category(); }

protected:
    void clicked(QPointF point) override {
        int const row = row_at(point);
        pick_point(chart().traces[plot()->yAxis->pixelToCoord(point.y()) < row ? 0 : 1], row);
    }

private:
    int row_at(QPointF point) const {
        return std::clamp(static_cast<int>(std::lround(plot()->yAxis->pixelToCoord(point.y()))), 0,
                          static_cast<int>(chart().categories.size()) - 1);
    }
};

} // namespace

ChartView* make_tornado_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new TornadoChart{std::move(result), chart};
}

} // namespace islet::ui
