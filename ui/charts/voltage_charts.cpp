#include "ui/charts/chart_view.hpp"

#include "model/text.hpp"
#include "ui/charts/cell_map.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

namespace islet::ui {
namespace {

double const gap = std::nan("");

/// What both charts of bus voltages share.
class VoltageChart : public ChartView {
public:
    QString data_text() const override {
        QString text = "Time";
        for (auto const& bus : chart().buses)
            text += '\t' + qs("Bus " + bus.id + " (p.u.)");
        for (int t = 0; t < result().horizon.periods; ++t) {
            text += '\n' + qs(result().horizon.label(t));
            for (int bus = 0; bus < bus_count(); ++bus)
                text += '\t' + QString::number(voltages(bus)[t], 'f', 6);
        }
        return text;
    }

protected:
    VoltageChart(std::shared_ptr<Result const> shown, Chart const& described)
        : ChartView{std::move(shown), described} {
        for (auto const& bus : chart().buses)
            voltages_.push_back(&result().series.at({"buses", bus.id, "v_pu"}));
    }

    int bus_count() const { return static_cast<int>(voltages_.size()); }
    std::vector<double> const& voltages(int bus) const { return *voltages_[bus]; }
    ElementRef element(int bus) const { return {"buses", chart().buses[bus].id}; }

    QString reading(int bus, int period) const {
        double const v_pu = voltages(bus)[period];
        std::string const when = result().horizon.periods > 1 ? " at " + result().horizon.label(period) : "";
        return qs("Bus " + chart().buses[bus].id + when + ": " +
                  (v_pu == 0 ? "dead" : fixed(v_pu, 4) + " p.u."));
    }

private:
    std::vector<std::vector<double> const*> voltages_;
};

class FeederChart : public VoltageChart {
public:
    FeederChart(std::shared_ptr<Result const> shown, Chart const& described)
        : VoltageChart{std::move(shown), described} {
        std::vector<double> lowest, highest;
        for (int bus = 0; bus < bus_count(); ++bus) {
            lowest.push_back(
                std::ranges::min(voltages(bus), {}, [](double v_pu) { return v_pu > 0 ? v_pu : 1e9; }));
            highest.push_back(std::ranges::max(voltages(bus)));
        }
        profile_ = add_curve("", {theme().accent, 1.8});
        if (bus_count() <= 300)
            profile_->setScatterStyle({QCPScatterStyle::ssDisc, 5});
        if (result().horizon.periods > 1) {
            QCPCurve* envelope =
                add_curve("Lowest and highest", {mix(theme().muted, theme().surface, 0.45), 1});
            envelope->setLayer("grid");
            trace_tree(*envelope, lowest);
            trace_tree(*envelope, highest);
        }
        trace_limits(*add_curve("Limits", {theme().danger, 1, Qt::DashLine}));
        marks_ = add_curve("", Qt::NoPen);
        marks_->removeFromLegend();
        marks_->setScatterStyle({QCPScatterStyle::ssCircle, QPen{theme().ink, 2}, Qt::NoBrush, 12});
        draw_period(0);
        frame();
        finish_setup();
    }

    void set_period(int period) override { draw_period(period); }

    void show_previous(Result const& earlier, Chart const& same) override {
        if (earlier.horizon != result().horizon || same.buses.size() != chart().buses.size())
            return;
        for (auto const& bus : chart().buses) {
            auto const* v_pu = earlier.series.find({"buses", bus.id, "v_pu"});
            previous_v_pu_.push_back(v_pu ? *v_pu : std::vector<double>(earlier.horizon.periods));
        }
        previous_ = add_curve("Before", faint_pen(theme().accent));
        draw_period(period_);
        QSignalBlocker const unbounded{plot()->yAxis};
        frame();
    }

    void highlight(std::set<ElementRef> const& elements) override {
        selected_ = elements;
        draw_period(period_);
    }

    QString read_out(QPointF point) const override {
        auto const bus = bus_near(point);
        return bus ? reading(*bus, period_) : "";
    }

protected:
    void clicked(QPointF point) override {
        if (auto const bus = bus_near(point))
            emit element_picked(element(*bus));
    }

private:
    QCPCurve* add_curve(QString const& name, QPen const& pen) {
        auto* curve = new QCPCurve{plot()->xAxis, plot()->yAxis};
        curve->setName(name);
        curve->setPen(pen);
        return curve;
    }

    void trace_tree(QCPCurve& curve, std::vector<double> const& v_pu) const {
        auto const add = [&](int bus) {
            curve.addData(chart().buses[bus].distance, v_pu[bus] > 0 ? v_pu[bus] : gap);
        };
        for (int bus = 0; bus < bus_count(); ++bus) {
            if (int const parent = chart().buses[bus].parent; parent != bus - 1 || parent < 0) {
                curve.addData(0, gap);
                if (parent >= 0)
                    add(parent);
            }
            add(bus);
        }
    }

    /// One level line for each distinct limit, as far as it applies.
    void trace_limits(QCPCurve& curve) const {
        std::map<double, QCPRange> reach;
        for (auto const& bus : chart().buses)
            for (double const limit : {bus.v_min_pu, bus.v_max_pu})
                if (bus.parent >= 0 && std::abs(limit - 1) < 0.25)
                    reach.try_emplace(limit, bus.distance - 1, bus.distance)
                        .first->second.expand({bus.distance - 1, bus.distance});
        for (auto const& [limit, range] : reach)
            curve.addData({range.lower, range.upper, 0}, {limit, limit, gap});
    }

    void frame() {
        auto const ticker = QSharedPointer<QCPAxisTickerFixed>::create();
        ticker->setTickStep(1);
        ticker->setScaleStrategy(QCPAxisTickerFixed::ssMultiples);
        plot()->xAxis->setTicker(ticker);
        plot()->xAxis->setLabel("Branches from the source");
        plot()->yAxis->setLabel(value_axis_label());
        plot()->yAxis->rescale();
        QCPRange const v_pu = plot()->yAxis->range();
        plot()->yAxis->setRange(v_pu.lower - 0.005, v_pu.upper + 0.005);
        double const furthest =
            std::max(1.0, std::ranges::max(chart().buses, {}, &FeederBus::distance).distance);
        plot()->xAxis->setRange(-0.02 * furthest, 1.02 * furthest);
    }

    void draw_period(int period) {
        period_ = period;
        std::vector<double> v_pu(bus_count());
        marks_->data()->clear();
        for (int bus = 0; bus < bus_count(); ++bus) {
            v_pu[bus] = voltages(bus)[period];
            if (v_pu[bus] > 0 && !selected_.empty() && selected_.contains(element(bus)))
                marks_->addData(chart().buses[bus].distance, v_pu[bus]);
        }
        profile_->data()->clear();
        profile_->setName(result().horizon.periods > 1 ? "At " + qs(result().horizon.label(period))
                                                       : "Voltage");
        trace_tree(*profile_, v_pu);
        if (previous_) {
            std::ranges::transform(previous_v_pu_, v_pu.begin(),
                                   [&](auto const& values) { return values[period]; });
            previous_->data()->clear();
            trace_tree(*previous_, v_pu);
        }
        replot();
    }

    std::optional<int> bus_near(QPointF point) const {
        std::optional<int> nearest;
        double least_px = 30;
        for (int bus = 0; bus < bus_count(); ++bus) {
            double const distance_px =
                QLineF{point, profile_->coordsToPixels(chart().buses[bus].distance, voltages(bus)[period_])}
                    .length();
            if (distance_px < least_px) {
                least_px = distance_px;
                nearest = bus;
            }
        }
        return nearest;
    }

    QCPCurve* profile_ = nullptr;
    QCPCurve* marks_ = nullptr;
    QCPCurve* previous_ = nullptr;
    std::vector<std::vector<double>> previous_v_pu_;
    std::set<ElementRef> selected_;
    int period_ = 0;
};

class VoltageMap : public VoltageChart {
public:
    VoltageMap(std::shared_ptr<Result const> shown, Chart const& described)
        : VoltageChart{std::move(shown), described} {
        auto* map = new CellMap{plot()->xAxis, plot()->yAxis};
        fill(*map->data());
        add_scale(*map);
        std::vector<std::string> names(chart().buses.size());
        std::ranges::transform(chart().buses, names.begin(), &FeederBus::id);
        tick_with_names(*plot()->yAxis, names);
        plot()->yAxis->setRangeReversed(true);
        plot()->yAxis->setLabel("Bus");
        outline_ = new QCPItemRect{plot()};
        outline_->setPen({theme().ink, 1.5});
        outline_->setVisible(false);
        use_time_axis();
        finish_setup();
    }

    void set_period(int period) override { move_time_cursor(period); }

    void highlight(std::set<ElementRef> const& elements) override {
        outline_->setVisible(false);
        for (int bus = 0; bus < bus_count() && elements.size() == 1; ++bus) {
            if (elements.contains(element(bus))) {
                outline_->topLeft->setCoords(0, bus - 0.5);
                outline_->bottomRight->setCoords(result().horizon.hours(), bus + 0.5);
                outline_->setVisible(true);
            }
        }
        replot();
    }

    QString read_out(QPointF point) const override { return reading(bus_at(point), period_at(point)); }

protected:
    void clicked(QPointF point) override {
        emit period_picked(period_at(point));
        emit element_picked(element(bus_at(point)));
    }

private:
    int bus_at(QPointF point) const {
        return std::clamp(static_cast<int>(std::lround(plot()->yAxis->pixelToCoord(point.y()))), 0,
                          bus_count() - 1);
    }

    /// Where there are more values than pixels, a cell shows the one furthest from nominal, so none is
    /// hidden.
    void fill(QCPColorMapData& cells) const {
        int const periods = result().horizon.periods;
        int const columns = periods > 1000 ? 365 : periods, rows = std::min(bus_count(), 200);
        double const cell_h = result().horizon.hours() / columns,
                     cell_buses = static_cast<double>(bus_count()) / rows;
        cells.setSize(columns, rows);
        cells.setRange({cell_h / 2, result().horizon.hours() - cell_h / 2},
                       {cell_buses / 2 - 0.5, bus_count() - 0.5 - cell_buses / 2});
        cells.fill(1);
        for (int bus = 0; bus < bus_count(); ++bus) {
            for (int t = 0; t < periods; ++t) {
                int const column = static_cast<int>(qint64{t} * columns / periods),
                          row = static_cast<int>(qint64{bus} * rows / bus_count());
                if (double const v_pu = voltages(bus)[t];
                    v_pu == 0 || std::abs(v_pu - 1) > std::abs(cells.cell(column, row) - 1))
                    cells.setCell(column, row, v_pu == 0 ? gap : v_pu);
            }
        }
    }

    void add_scale(QCPColorMap& map) {
        QCPColorGradient gradient;
        for (int step = 0; step <= 24; ++step)
            gradient.setColorStopAt(step / 24.0, voltage_colour(step / 12.0 - 1));
        gradient.setNanHandling(QCPColorGradient::nhNanColor);
        gradient.setNanColor(theme().dead);
        add_colour_scale(map, gradient, {1 - voltage_span(result()), 1 + voltage_span(result())},
                         value_axis_label());
    }

    QCPItemRect* outline_ = nullptr;
};

} // namespace

ChartView* make_feeder_chart(std::shared_ptr<Result const> result, Chart const& chart) {
    return new FeederChart{std::move(result), chart};
}

ChartView* make_voltage_map(std::shared_ptr<Result const> result, Chart const& chart) {
    return new VoltageMap{std::move(result), chart};
}

} // namespace islet::ui
