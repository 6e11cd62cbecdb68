#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/charts/cell_map.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

/// A grid of cells whose colour is their value: from pale to the tone's own, and a second hue below zero.
class ColourChart : public ChartView {
protected:
    ColourChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described}, map_{new CellMap{plot()->xAxis, plot()->yAxis}} {}

    QCPColorMap& map() const { return *map_; }

    /// Cells are centred on `first` and each `step` after it. They start out empty.
    void lay_out(QSize cells, QPointF first, QPointF step) {
        // The plot cannot draw a map that is one cell wide, so that gets an empty neighbour.
        cells = cells.expandedTo({2, 2});
        map_->data()->setSize(cells.width(), cells.height());
        map_->data()->setRange({first.x(), first.x() + (cells.width() - 1) * step.x()},
                               {first.y(), first.y() + (cells.height() - 1) * step.y()});
        map_->data()->fill(std::numeric_limits<double>::quiet_NaN());
    }

    void colour_in() {
        std::vector<double> values = chart().scale;
        for (auto const& trace : chart().traces)
            values.insert(values.end(), trace.values.begin(), trace.values.end());
        auto [least, most] =
            values.empty() ? std::ranges::minmax_result<double>{} : std::ranges::minmax(values);
        if (most - least <= 1e-9 * std::abs(most))
            least = most - std::max(1e-3, 0.1 * std::abs(most));
        QColor const own = theme().tone(chart().traces.front().tone), pale = mix(theme().surface, own, 0.08);
        double const zero = least < -0.02 * most && most > -0.02 * least ? least / (least - most) : 0;
        QCPColorGradient gradient;
        gradient.setColorStopAt(
            0, theme().tone(chart().traces.front().tone == Tone::generator ? Tone::grid : Tone::generator));
        gradient.setColorStopAt(zero, pale);
        gradient.setColorStopAt(zero + 0.7 * (1 - zero), own);
        gradient.setColorStopAt(1, mix(own, theme().ink, 0.4));
        gradient.setNanHandling(QCPColorGradient::nhNanColor);
        gradient.setNanColor(theme().faint);
        add_colour_scale(*map_, gradient, {least, most}, value_axis_label());
    }

private:
    QCPColorMap* map_;
};

class CalendarChart : public ColourChart {
public:
    CalendarChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ColourChart{std::move(shown), described},
          day_{std::max(1, static_cast<int>(minutes_a_day) / result().horizon.step_min)},
          lead_{result().horizon.moment(0).minute_of_day / result().horizon.step_min} {
        Horizon const& horizon = result().horizon;
        lay_out({(lead_ + horizon.periods + day_ - 1) / day_, day_},
                {12 - lead_ * horizon.step_h(), horizon.step_h() / 2}, {24, horizon.step_h()});
        for (int t = 0; t < horizon.periods; ++t)
            map().data()->setCell((lead_ + t) / day_, (lead_ + t) % day_, chart().traces[0].values[t]);
        colour_in();
        auto const hours = QSharedPointer<QCPAxisTickerText>::create();
        for (int hour = 0; hour <= 24; hour += 6)
            hours->addTick(hour, QString{"%1:00"}.arg(hour, 2, 10, QChar{'0'}));
        plot()->yAxis->setTicker(hours);
        plot()->yAxis->setRange(0, 24);
        plot()->yAxis->setRangeReversed(true);
        use_time_axis();
        finish_setup();
    }

    void set_period(int period) override { move_time_cursor(period); }

    QString read_out(QPointF point) const override {
        int const t = cell_at(point);
        return qs(result().horizon.label(t) + ": " + rounded(chart().traces[0].values[t]) + " " +
                  chart().unit);
    }

    QString data_text() const override {
        QString text = "Time\t" + value_axis_label();
        for (int t = 0; t < result().horizon.periods; ++t)
            text += '\n' + qs(result().horizon.label(t)) + '\t' +
                    QString::number(chart().traces[0].values[t], 'g', 10);
        return text;
    }

protected:
    void clicked(QPointF point) override { emit period_picked(cell_at(point)); }

private:
    int cell_at(QPointF point) const {
        int const within_day =
            std::clamp(static_cast<int>(plot()->yAxis->pixelToCoord(point.y()) / result().horizon.step_h()),
                       0, day_ - 1);
        return std::clamp((period_at(point) + lead_) / day_ * day_ + within_day - lead_, 0,
                          result().horizon.periods - 1);
    }

    /// In periods: a day, and the part of the first day that lies before the study.
    int day_, lead_;
};

class HeatChart : public ColourChart {
public:
    HeatChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ColourChart{std::move(shown), described} {
        std::vector<std::string> rows;
        lay_out({static_cast<int>(chart().categories.size()), static_cast<int>(chart().traces.size())},
                {0, 0}, {1, 1});
        for (auto const& trace : chart().traces) {
            for (std::size_t i = 0; i < trace.values.size(); ++i)
                map().data()->setCell(static_cast<int>(trace.across[i]), static_cast<int>(rows.size()),
                                      trace.values[i]);
            rows.push_back(trace.label);
        }
        colour_in();
        tick_with_names(*plot()->xAxis, chart().categories);
        tick_with_names(*plot()->yAxis, rows);
        plot()->xAxis->setLabel(qs(chart().across_label));
        plot()->yAxis->setLabel(qs(chart().rows_label));
        plot()->yAxis->setRangeReversed(true);
        finish_setup();
    }

    QString read_out(QPointF point) const override {
        auto const [row, i] = cell_at(point);
        if (!row)
            return {};
        return qs(chart().rows_label + ": " + row->label + "\n" + chart().across_label + ": " +
                  chart().categories[static_cast<std::size_t>(row->across[i])] + "\n") +
               value_axis_label() + ": " + qs(fixed(row->values[i], decimals_for(row->values[i])));
    }

    QString data_text() const override {
        QString text = qs(chart().rows_label + '\t' + chart().across_label + '\t') + value_axis_label();
        for (auto const& trace : chart().traces)
            for (std::size_t i = 0; i < trace.values.size(); ++i)
                text += qs('\n' + trace.label + '\t' +
                           chart().categories[static_cast<std::size_t>(trace.across[i])] + '\t') +
                        QString::number(trace.values[i], 'g', 12);
        return text;
    }

protected:
    void clicked(QPointF point) override {
        if (auto const [row, i] = cell_at(point); row)
            pick_point(*row, i);
    }

private:
    /// Null where the cell is empty.
    std::pair<Trace const*, std::size_t> cell_at(QPointF point) const {
        auto const row = std::lround(plot()->yAxis->pixelToCoord(point.y()));
        if (row < 0 || row >= std::ssize(chart().traces))
            return {};
        Trace const& trace = chart().traces[row];
        auto const found =
            std::ranges::find(trace.across, std::round(plot()->xAxis->pixelToCoord(point.x())));
        return {found == trace.across.end() ? nullptr : &trace, found - trace.across.begin()};
    }
};

} // namespace

ChartView* make_calendar_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new CalendarChart{std::move(result), chart};
}

ChartView* make_heat_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new HeatChart{std::move(result), chart};
}

} // namespace islet::ui
