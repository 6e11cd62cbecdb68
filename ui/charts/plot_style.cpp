#include "ui/charts/plot_style.hpp"

#include "ui/charts/cell_map.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

/// Ticks on round times of day, then on days, then on the first of each month.
class TimeTicker : public QCPAxisTicker {
public:
    TimeTicker(QCPAxis const& axis, Horizon horizon) : axis_{axis}, minutes_{std::move(horizon)} {
        minutes_.step_min = 1;
    }

protected:
    double getTickStep(QCPRange const& range) override {
        double const wanted_h = range.size() / std::max(2.0, axis_.axisRect()->width() / 52.0);
        for (double const step_h :
             {1 / 12.0, 0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 24.0, 48.0, 168.0, 336.0})
            if (step_h >= wanted_h)
                return step_h;
        return month_h * std::ceil(wanted_h / month_h);
    }

    int getSubTickCount(double /*step*/) override { return 0; }

    QVector<double> createTickVector(double step_h, QCPRange const& range) override {
        shows_days_ = step_h >= 24;
        spans_days_ = range.size() > 24.01;
        double const midnight_h = -minutes_.moment(0).minute_of_day / 60.0;
        double const stride_h = step_h >= month_h ? 24 : step_h;
        auto const months_apart = static_cast<int>(step_h / month_h);
        QVector<double> ticks;
        for (auto count =
                 static_cast<qint64>(std::ceil((std::max(0.0, range.lower) - midnight_h) / stride_h - 1e-9));
             ; ++count) {
            double const hour = midnight_h + static_cast<double>(count) * stride_h;
            if (hour > range.upper + 1e-9)
                return ticks;
            Moment const when = minutes_.moment(minute_of(hour));
            if (months_apart == 0 || (when.day == 1 && (12 * when.year + when.month - 1) % months_apart == 0))
                ticks.push_back(hour);
        }
    }

    QString getTickLabel(double hour, QLocale const& /*locale*/, QChar /*format*/,
                         int /*precision*/) override {
        bool const is_midnight = minutes_.moment(minute_of(hour)).minute_of_day == 0;
        if (shows_days_ || (is_midnight && (spans_days_ || minutes_.periods > 1440)))
            return qs(minutes_.date(minute_of(hour)));
        return is_midnight && hour > 0 ? "24:00" : qs(minutes_.clock(minute_of(hour)));
    }

private:
    static constexpr double month_h = 730;
    static int minute_of(double hour) { return static_cast<int>(std::lround(60 * hour)); }

    QCPAxis const& axis_;
    Horizon minutes_;
    bool shows_days_ = false, spans_days_ = false;
};

class NameTicker : public QCPAxisTicker {
public:
    NameTicker(QCPAxis const& axis, std::vector<std::string> const& names) : axis_{axis} {
        for (auto const& name : names) {
            names_.push_back(name.size() > 12 ? qs(name).left(11) + "…" : qs(name));
            widest_px_ =
                std::max(widest_px_, QFontMetrics{axis.tickLabelFont()}.horizontalAdvance(names_.back()));
        }
    }

protected:
    double getTickStep(QCPRange const& range) override {
        QCPAxisRect const& room = *axis_.axisRect();
        double const fitting = axis_.orientation() == Qt::Horizontal
                                   ? room.width() / (widest_px_ + 5.0)
                                   : room.height() / (1.0 * QFontMetrics{axis_.tickLabelFont()}.height());
        return std::ceil(range.size() / std::max(1.0, fitting));
    }
    int getSubTickCount(double /*step*/) override { return 0; }
    QString getTickLabel(double tick, QLocale const& /*locale*/, QChar /*format*/,
                         int /*precision*/) override {
        return names_.value(std::lround(tick));
    }

private:
    QCPAxis const& axis_;
    QStringList names_;
    int widest_px_ = 0;
};

} // namespace

void style_axis(QCPAxis& axis) {
    QFont small = axis.parentPlot()->font();
    small.setPointSizeF(small.pointSizeF() * 0.9);
    axis.setTickLabelFont(small);
    axis.setLabelFont(small);
    axis.setTickLabelColor(theme().muted);
    axis.setLabelColor(theme().muted);
    axis.setBasePen(theme().border);
    axis.setTickPen(theme().border);
    axis.setTickLength(0, 3);
    axis.setSubTicks(false);
    axis.setNumberFormat("g");
    axis.setNumberPrecision(9);
    axis.grid()->setPen(theme().faint);
    axis.grid()->setZeroLinePen(theme().border);
}

void style_plot(QCustomPlot& plot) {
    plot.setLocale(QLocale{QLocale::English, QLocale::UnitedStates});
    plot.setBackground(theme().surface);
    plot.axisRect()->setMinimumMargins({0, 8, 20, 0});
    for (auto* axis : {plot.xAxis, plot.yAxis})
        style_axis(*axis);
}

void tick_as_time(QCPAxis& axis, Horizon const& horizon) {
    Horizon in_minutes = horizon;
    in_minutes.periods = static_cast<int>(std::min(2e9, horizon.hours() * 60));
    axis.setTicker(QSharedPointer<TimeTicker>::create(axis, in_minutes));
    axis.setRange(0, horizon.hours());
}

void tick_with_names(QCPAxis& axis, std::vector<std::string> const& names) {
    axis.setTicker(QSharedPointer<NameTicker>::create(axis, names));
    axis.setRange(-0.5, static_cast<double>(names.size()) - 0.5);
    axis.grid()->setVisible(false);
}

void add_colour_scale(QCPColorMap& map, QCPColorGradient const& gradient, QCPRange const& range,
                      QString const& label) {
    QCustomPlot* plot = map.parentPlot();
    // The library's own scale is a bitmap.
    constexpr int shades = 49;
    auto* scale = new QCPAxisRect{plot, false};
    plot->plotLayout()->addElement(0, 1, scale);
    plot->plotLayout()->setColumnSpacing(0);
    scale->setMinimumSize(9, 0);
    scale->setMaximumSize(9, QWIDGETSIZE_MAX);
    scale->setMinimumMargins({0, 0, 6, 0});
    QCPAxis *across = scale->addAxis(QCPAxis::atBottom), *up = scale->addAxis(QCPAxis::atRight);
    across->setVisible(false);
    across->setRange(0, 1);
    style_axis(*up);
    up->setRange(range);
    up->setLabel(label);
    auto* bar = new CellMap{across, up};
    bar->data()->setSize(2, shades);
    bar->data()->setRange({0, 1}, range);
    for (int cell = 0; cell < 2 * shades; ++cell)
        bar->data()->setCell(cell / shades, cell % shades,
                             range.lower + range.size() * (cell % shades) / (shades - 1));
    bar->setGradient(gradient);
    bar->setDataRange(range);
    map.setGradient(gradient);
    map.setDataRange(range);
    auto* margins = new QCPMarginGroup{plot};
    plot->axisRect()->setMarginGroup(QCP::msTop | QCP::msBottom, margins);
    scale->setMarginGroup(QCP::msTop | QCP::msBottom, margins);
}

void fit_heights(QCPAxis& axis, std::vector<double> const& values) {
    auto const [least, most] = std::ranges::minmax(values);
    double const margin = 0.06 * std::max({most - least, std::abs(most), 1e-9});
    axis.setRange(least < 0 ? least - margin : 0, std::max(most, 0.0) + margin);
}

} // namespace islet::ui
