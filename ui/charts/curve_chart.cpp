#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

/// One figure against another, with a name at each point.
class CurveChart : public ChartView {
public:
    CurveChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described}, curve_{new QCPCurve{plot()->xAxis, plot()->yAxis}} {
        curve_->removeFromLegend();
        curve_->setPen({theme().tone(chart().traces[1].tone), 1.8});
        curve_->setScatterStyle({QCPScatterStyle::ssDisc, 8});
        curve_->addData({across().begin(), across().end()}, {up().begin(), up().end()});
        frame(*plot()->xAxis, 0);
        frame(*plot()->yAxis, 1);
        name_points();
        finish_setup();
    }

    QString read_out(QPointF point) const override {
        QStringList lines;
        for (std::size_t i = 0; i < across().size(); ++i)
            if (QLineF{point, curve_->coordsToPixels(across()[i], up()[i])}.length() < 14)
                lines.push_back(qs(chart().categories[i] + ": " + fixed(across()[i], 2) + " and " +
                                   fixed(up()[i], 2) + " " + chart().unit));
        return lines.join('\n');
    }

    QString data_text() const override {
        QString text = "Point\t" + plot()->xAxis->label() + '\t' + plot()->yAxis->label();
        for (std::size_t i = 0; i < across().size(); ++i)
            text += '\n' + qs(chart().categories[i]) + '\t' + QString::number(across()[i], 'g', 12) + '\t' +
                    QString::number(up()[i], 'g', 12);
        return text;
    }

private:
    std::vector<double> const& across() const { return chart().traces[0].values; }
    std::vector<double> const& up() const { return chart().traces[1].values; }

    void frame(QCPAxis& axis, int trace) {
        auto const [least, most] = std::ranges::minmax(chart().traces[trace].values);
        double const span = std::max({most - least, 0.002 * std::abs(most), 1.0});
        axis.setRange(least - 0.1 * span, most + 0.25 * span);
        axis.ticker()->setTickCount(4);
        axis.setLabel(
            qs(chart().traces[trace].label + (chart().unit.empty() ? "" : " (" + chart().unit + ")")));
    }

    /// Points that lie together share one name.
    void name_points() {
        auto const is_close = [&](std::size_t a, std::size_t b) {
            return std::abs(across()[a] - across()[b]) < 0.15 * plot()->xAxis->range().size() &&
                   std::abs(up()[a] - up()[b]) < 0.07 * plot()->yAxis->range().size();
        };
        for (std::size_t first = 0, end = 0; first < across().size(); first = end) {
            while (end < across().size() && is_close(first, end))
                ++end;
            auto* name = new QCPItemText{plot()};
            name->setText(qs(chart().categories[first] +
                             (end > first + 1 ? " to " + chart().categories[end - 1] : "")));
            name->setFont(plot()->xAxis->tickLabelFont());
            name->setColor(theme().ink);
            name->setPadding({6, 0, 0, 4});
            name->setPositionAlignment(Qt::AlignLeft | Qt::AlignBottom);
            name->position->setCoords(across()[first], up()[first]);
        }
    }

    QCPCurve* curve_;
};

} // namespace

ChartView* make_curve_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new CurveChart{std::move(result), chart};
}

} // namespace islet::ui
