#pragma once

#include "io/table/xlsx.hpp"
#include "results/result.hpp"
#include "ui/figures/figure.hpp"

#include <QFrame>

#include <memory>
#include <set>

class QLabel;
class QCustomPlot;
class QCPItemRect;

namespace islet::ui {

/// One chart of a result: a title, a plot with its legend beneath, hover read-outs, zoom and export.
class ChartView : public QFrame {
    Q_OBJECT
public:
    /// Picks the class that draws this kind of chart, which must be one of the result's.
    static ChartView* create(std::shared_ptr<Result const> result, Chart const& chart);

    /// The chart on white, and its title, which is drawn above it unless the page has its own captions.
    static std::pair<Figure, QString> on_paper(std::shared_ptr<Result const> result, Chart const& chart,
                                               int period, int width = 720, bool with_title = true);

    QCustomPlot* plot() const { return plot_; }
    void show_period(int period);
    /// Draws the same chart of an earlier result faintly behind this one.
    virtual void show_previous(Result const& /*earlier*/, Chart const& /*same*/) {}
    virtual void highlight(std::set<ElementRef> const& /*elements*/) {}
    /// What hovering over a point of the plot shows.
    virtual QString read_out(QPointF point) const = 0;
    /// Tab-separated, for a spreadsheet.
    virtual QString data_text() const = 0;
    /// As .png, .svg, .pdf or .csv, by the extension. Throws an InputError.
    void export_to(QString const& file);

signals:
    void period_picked(int period);
    /// Of a sweep, counted from 1.
    void point_picked(int number);
    void element_picked(islet::ElementRef const& element);

protected:
    ChartView(std::shared_ptr<Result const> result, Chart const& chart);

    virtual void set_period(int /*period*/) {}
    virtual void prepare_for_paper() {}
    /// For what `show_previous` draws.
    static QPen faint_pen(QColor const& colour);
    Result const& result() const { return *result_; }
    Chart const& chart() const { return chart_; }
    QString value_axis_label() const;
    /// Follows the title, such as "at 19:00".
    void set_subtitle(QString const& text);
    virtual void clicked(QPointF /*point*/) {}
    /// Announces the point of a sweep that this value comes from, if any.
    void pick_point(Trace const& trace, std::size_t index);
    /// A row for each category, and a column for each trace.
    QString data_by_category() const;

    /// Call once the data is in: remembers the ranges that zooming returns to, and styles the legend.
    void finish_setup();
    void replot();

    /// Makes the x axis run over the horizon, in hours from its start, with a band for the cursor.
    void use_time_axis();
    void move_time_cursor(int period);
    int period_at(QPointF point) const;

    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    /// With the zoom of this one.
    Figure figure() const;
    Figure record(int width, bool with_title);
    OutputTable data_table() const;
    void reset_zoom();
    void wrap_legend();
    void ask_to_export();

    std::shared_ptr<Result const> result_;
    Chart const& chart_;
    QCustomPlot* plot_;
    QLabel* title_;
    QCPItemRect* time_cursor_ = nullptr;
    std::pair<double, double> full_x_, full_y_;
    int shown_period_ = 0;
};

ChartView* make_time_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_feeder_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_voltage_map(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_bar_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_route_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_xy_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_column_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_calendar_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_heat_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_tornado_chart(std::shared_ptr<Result const> result, Chart const& chart);
ChartView* make_curve_chart(std::shared_ptr<Result const> result, Chart const& chart);

} // namespace islet::ui
