#include "ui/charts/chart_view.hpp"

#include "io/table/csv_writer.hpp"
#include "io/text_file.hpp"
#include "model/text.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/dialogs/output_file.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <QApplication>
#include <QClipboard>

#include <QMenu>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolButton>
#include <QToolTip>
#include <QVBoxLayout>
#include <qcustomplot.h>

#include <numeric>

namespace islet::ui {
ChartView* ChartView::create(std::shared_ptr<Result const> result, Chart const& chart) {
    switch (chart.kind) {
    case ChartKind::feeder:
        return make_feeder_chart(std::move(result), chart);
    case ChartKind::map:
        return make_voltage_map(std::move(result), chart);
    case ChartKind::bars:
        return make_bar_chart(std::move(result), chart);
    case ChartKind::route:
        return make_route_chart(std::move(result), chart);
    case ChartKind::curve:
        return make_curve_chart(std::move(result), chart);
    case ChartKind::xy:
        return make_xy_chart(std::move(result), chart);
    case ChartKind::columns:
        return make_column_chart(std::move(result), chart);
    case ChartKind::calendar:
        return make_calendar_chart(std::move(result), chart);
    case ChartKind::heat:
        return make_heat_chart(std::move(result), chart);
    case ChartKind::tornado:
        return make_tornado_chart(std::move(result), chart);
    default:
        return make_time_chart(std::move(result), chart);
    }
}

ChartView::ChartView(std::shared_ptr<Result const> result, Chart const& chart)
    : result_{std::move(result)}, chart_{chart}, plot_{new QCustomPlot},
      title_{plain_label(qs(chart.title))} {
    setObjectName("chart_" + qs(chart.id));
    setProperty("role", "card");
    setFixedHeight(290);
    enlarge(title_, 1, true);
    auto* options =
        icon_button("more", "Export and zoom. Drag across the chart to zoom in; double-click to zoom out.");
    auto* menu = new QMenu{options};
    menu->addAction("Export…", this, &ChartView::ask_to_export);
    menu->addAction("Copy picture", this, [this] { QApplication::clipboard()->setImage(figure().image(2)); });
    menu->addAction("Copy data", this,
                    [this] { QApplication::clipboard()->setText(qs(write_tab_separated(data_table()))); });
    menu->addAction("Reset zoom", this, &ChartView::reset_zoom);
    options->setMenu(menu);
    options->setPopupMode(QToolButton::InstantPopup);

    auto* heading = new QHBoxLayout;
    heading->setContentsMargins(6, 0, 0, 0);
    heading->addWidget(title_, 1);
    heading->addWidget(options);
    auto* column = new QVBoxLayout{this};
    column->setContentsMargins(5, 4, 4, 4);
    column->setSpacing(0);
    column->addLayout(heading);
    column->addWidget(plot_, 1);

    style_plot(*plot_);
    plot_->setAccessibleName(qs(chart.title));
    plot_->setSelectionRectMode(QCP::srmZoom);
    plot_->selectionRect()->setPen({theme().accent, 1, Qt::DashLine});
    plot_->setContextMenuPolicy(Qt::CustomContextMenu);
    plot_->installEventFilter(this);
    connect(plot_, &QWidget::customContextMenuRequested, menu,
            [this, menu](QPoint at) { menu->popup(plot_->mapToGlobal(at)); });
    connect(plot_, &QCustomPlot::mouseDoubleClick, this, &ChartView::reset_zoom);
    connect(plot_, &QCustomPlot::mousePress, this,
            [this](QMouseEvent* event) { plot_->setProperty("pressed_at", event->pos()); });
    connect(plot_, &QCustomPlot::mouseRelease, this, [this](QMouseEvent* event) {
        bool const stayed = (event->pos() - plot_->property("pressed_at").toPoint()).manhattanLength() <= 3;
        if (stayed && event->button() == Qt::LeftButton && plot_->axisRect()->rect().contains(event->pos()))
            clicked(event->position());
    });
    connect(plot_, &QCustomPlot::mouseMove, this, [this](QMouseEvent* event) {
        bool const hovers =
            event->buttons() == Qt::NoButton && plot_->axisRect()->rect().contains(event->pos());
        QString const text = hovers ? read_out(event->position()) : "";
        QToolTip::showText(
            event->globalPosition().toPoint(),
            text.isEmpty() ? text : "<div style='white-space:pre'>" + text.toHtmlEscaped() + "</div>", plot_);
    });
}

QString ChartView::value_axis_label() const {
    return qs(chart_.unit.empty() ? chart_.value_label : chart_.value_label + " (" + chart_.unit + ")");
}

void ChartView::pick_point(Trace const& trace, std::size_t index) {
    if (index < trace.points.size())
        emit point_picked(trace.points[index]);
}

QString ChartView::data_by_category() const {
    QString text = qs(chart_.across_label.empty() ? "Item" : chart_.across_label);
    for (auto const& trace : chart_.traces)
        text += '\t' + qs(heading_text({trace.label, chart_.unit}));
    for (std::size_t row = 0; row < chart_.categories.size(); ++row) {
        text += '\n' + qs(chart_.categories[row]);
        for (auto const& trace : chart_.traces)
            text += '\t' + QString::number(trace.values[row], 'g', 12);
    }
    return text;
}

void ChartView::set_subtitle(QString const& text) {
    title_->setText(qs(chart_.title) + ' ' + text);
}

void ChartView::finish_setup() {
    full_x_ = {plot_->xAxis->range().lower, plot_->xAxis->range().upper};
    full_y_ = {plot_->yAxis->range().lower, plot_->yAxis->range().upper};
    for (auto const& [axis, full] : {std::pair{plot_->xAxis, full_x_}, std::pair{plot_->yAxis, full_y_}}) {
        connect(axis, qOverload<QCPRange const&, QCPRange const&>(&QCPAxis::rangeChanged), this,
                [axis = axis, full = full](QCPRange const& range, QCPRange const& before) {
                    // A slip of the mouse must not zoom into nothing.
                    bool const is_sliver = range.size() < 0.02 * before.size();
                    QSignalBlocker const quiet{axis};
                    axis->setRange(is_sliver ? before : range.bounded(full.first, full.second));
                });
    }
    QCPLegend* legend = plot_->legend;
    if (legend->itemCount() == 0)
        return;
    legend->setVisible(true);
    legend->setFont(plot_->xAxis->tickLabelFont());
    legend->setTextColor(theme().ink);
    legend->setBrush(Qt::NoBrush);
    legend->setBorderPen(Qt::NoPen);
    legend->setIconSize(16, 10);
    legend->setIconTextPadding(4);
    legend->setRowSpacing(0);
    legend->setColumnSpacing(4);
    legend->setMargins({12, 0, 4, 2});
    // Between two empty cells, which centre it.
    auto* strip = new QCPLayoutGrid;
    plot_->plotLayout()->addElement(1, 0, strip);
    strip->setColumnSpacing(0);
    strip->addElement(0, 1, legend);
    strip->expandTo(1, 3);
    strip->setColumnStretchFactor(1, 1000);
    plot_->plotLayout()->setRowStretchFactor(1, 0.001);
    plot_->plotLayout()->setRowSpacing(0);
}

void ChartView::wrap_legend() {
    QCPLegend* legend = plot_->legend;
    std::vector<int> widths;
    for (int index = 0; index < legend->elementCount(); ++index)
        if (QCPLayoutElement const* item = legend->item(index))
            widths.push_back(item->minimumOuterSizeHint().width() + 4);
    auto const fits = [&](std::size_t columns) {
        std::vector<int> widest(columns);
        for (std::size_t index = 0; index < widths.size(); ++index)
            widest[index % columns] = std::max(widest[index % columns], widths[index]);
        return std::accumulate(widest.begin(), widest.end(), 16) <= plot_->width();
    };
    std::size_t columns = widths.size();
    while (columns > 1 && !fits(columns))
        --columns;
    legend->setWrap(static_cast<int>(columns));
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst, true);
    legend->setMaximumSize(legend->minimumOuterSizeHint().width() + 10 * static_cast<int>(columns),
                           QWIDGETSIZE_MAX);
}

void ChartView::replot() {
    if (isVisible())
        plot_->replot(QCustomPlot::rpQueuedReplot);
}

void ChartView::reset_zoom() {
    plot_->xAxis->setRange(full_x_.first, full_x_.second);
    plot_->yAxis->setRange(full_y_.first, full_y_.second);
    replot();
}

void ChartView::use_time_axis() {
    tick_as_time(*plot_->xAxis, result_->horizon);
    time_cursor_ = new QCPItemRect{plot_};
    time_cursor_->setLayer("overlay");
    for (auto* corner : {time_cursor_->topLeft, time_cursor_->bottomRight})
        corner->setTypeY(QCPItemPosition::ptAxisRectRatio);
    QColor shade = theme().ink;
    shade.setAlpha(120);
    time_cursor_->setPen(shade);
    shade.setAlpha(18);
    time_cursor_->setBrush(shade);
}

void ChartView::move_time_cursor(int period) {
    time_cursor_->topLeft->setCoords(period * result_->horizon.step_h(), 0);
    time_cursor_->bottomRight->setCoords((period + 1) * result_->horizon.step_h(), 1);
    if (isVisible())
        plot_->layer("overlay")->replot();
}

int ChartView::period_at(QPointF point) const {
    return std::clamp(static_cast<int>(plot_->xAxis->pixelToCoord(point.x()) / result_->horizon.step_h()), 0,
                      result_->horizon.periods - 1);
}

bool ChartView::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::Resize)
        wrap_legend();
    if (event->type() == QEvent::Show)
        plot_->replot(QCustomPlot::rpQueuedReplot);
    if (event->type() != QEvent::Wheel)
        return QFrame::eventFilter(watched, event);
    // The plain wheel scrolls the page.
    auto const* wheel = static_cast<QWheelEvent*>(event);
    if (!wheel->modifiers().testFlag(Qt::ControlModifier)) {
        for (QWidget* outer = parentWidget(); outer; outer = outer->parentWidget())
            if (auto* page = qobject_cast<QScrollArea*>(outer))
                QApplication::sendEvent(page->verticalScrollBar(), event);
    } else {
        plot_->xAxis->scaleRange(std::pow(0.8, wheel->angleDelta().y() / 120.0),
                                 plot_->xAxis->pixelToCoord(wheel->position().x()));
        replot();
    }
    return true;
}

void ChartView::show_period(int period) {
    set_period(shown_period_ = period);
}

QPen ChartView::faint_pen(QColor const& colour) {
    QColor faint = mix(colour, theme().ink, 0.45);
    faint.setAlpha(130);
    return {faint, 1.4, Qt::DotLine};
}

Figure ChartView::record(int width, bool with_title) {
    int const top = with_title ? 30 : 0,
              plot_height = with_title ? std::max(400 - top, height()) : height() + 5;
    prepare_for_paper();
    plot_->resize(width, plot_height);
    wrap_legend();
    plot_->layer("overlay")->setVisible(false);
    // Ticks are chosen for the last layout's size.
    plot_->setViewport({0, 0, width, plot_height});
    for (auto const phase :
         {QCPLayoutElement::upPreparation, QCPLayoutElement::upMargins, QCPLayoutElement::upLayout})
        plot_->plotLayout()->update(phase);
    return Figure::record({width, top + plot_height}, [&](QCPPainter& painter) {
        if (with_title) {
            painter.fillRect(0, 0, width, top, theme().surface);
            painter.setFont(title_->font());
            painter.setPen(theme().ink);
            painter.drawText(QPointF{10, top - 8.0}, title_->text());
        }
        painter.translate(0, top);
        plot_->toPainter(&painter, width, plot_height);
    });
}

std::pair<Figure, QString> ChartView::on_paper(std::shared_ptr<Result const> result, Chart const& chart,
                                               int period, int width, bool with_title) {
    PaperTheme const paper;
    std::unique_ptr<ChartView> const view{create(std::move(result), chart)};
    view->show_period(period);
    return {view->record(width, with_title), view->title_->text()};
}

Figure ChartView::figure() const {
    PaperTheme const paper;
    std::unique_ptr<ChartView> const view{create(result_, chart_)};
    view->show_period(shown_period_);
    for (auto const& [from, to] :
         {std::pair{plot_->xAxis, view->plot_->xAxis}, {plot_->yAxis, view->plot_->yAxis}}) {
        to->disconnect(view.get()); // Its guard against slips of the mouse.
        to->setRange(from->range());
    }
    return view->record(720, true);
}

OutputTable ChartView::data_table() const {
    OutputTable table{chart_.id};
    for (auto const& line : data_text().split('\n', Qt::SkipEmptyParts)) {
        auto& row = table.rows.emplace_back();
        for (auto const& cell : line.split('\t')) {
            // The first cell of a row is a name or a time, unless it reads back as the same number.
            auto const number = parse_number(cell.toStdString());
            row.push_back(number && (!row.empty() || qs(exact(*number)) == cell) ? Value{*number}
                                                                                 : Value{cell.toStdString()});
        }
    }
    return table;
}

void ChartView::export_to(QString const& file) {
    if (file.endsWith(".csv", Qt::CaseInsensitive))
        write_text_file(path_from(file.toStdString()), write_csv({data_table()}));
    else
        figure().save(file);
}

void ChartView::ask_to_export() {
    QPointer const guard{this}; // A new result may replace the page while the dialog is open.
    QString const file =
        ask_for_output(window(), "Export chart", qs(chart_.id), QString{figure_filters} + ";;Data (*.csv)");
    try {
        if (guard && !file.isEmpty())
            export_to(file);
    } catch (InputError const& error) {
        show_error(window(), "Cannot export", file + "\n" + error.what());
    }
}

} // namespace islet::ui
