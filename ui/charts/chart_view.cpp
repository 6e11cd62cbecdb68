#include "ui/charts/chart_view.hpp"

#include "io/text_file.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <QApplication>
#include <QClipboard>
#include <QFileDialog>
#include <QMenu>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolButton>
#include <QToolTip>
#include <QVBoxLayout>
#include <qcustomplot.h>

namespace islet::ui {
namespace {

QString as_csv(QString const& tab_separated) {
    QString text;
    for (auto const& line : tab_separated.split('\n', Qt::SkipEmptyParts)) {
        QStringList cells = line.split('\t');
        for (auto& cell : cells)
            if (cell.contains(',') || cell.contains('"'))
                cell = '"' + cell.replace('"', "\"\"") + '"';
        text += cells.join(',') + '\n';
    }
    return text;
}

} // namespace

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
    menu->addAction("Copy picture", this,
                    [this] { QApplication::clipboard()->setPixmap(plot_->toPixmap(0, 0, 2)); });
    menu->addAction("Copy data", this, [this] { QApplication::clipboard()->setText(data_text()); });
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

void ChartView::export_to(QString const& file) {
    if (file.endsWith(".csv", Qt::CaseInsensitive)) {
        write_text_file(path_from(file.toStdString()), as_csv(data_text()).toStdString());
        return;
    }
    constexpr int width = 720, height = 400;
    bool const is_pdf = file.endsWith(".pdf", Qt::CaseInsensitive);
    plot_->layer("overlay")->setVisible(false);
    bool const saved = is_pdf ? plot_->savePdf(file, width, height) : plot_->savePng(file, width, height, 2);
    plot_->layer("overlay")->setVisible(true);
    replot();
    if (!saved)
        throw InputError{"It cannot be written. Check the folder and the free space."};
}

void ChartView::ask_to_export() {
    QFileDialog dialog{this, "Export chart", qs(chart_.id),
                       "Picture (*.png);;Vector drawing (*.pdf);;Data (*.csv)"};
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix("png");
    connect(&dialog, &QFileDialog::filterSelected, &dialog,
            [&](QString const& filter) { dialog.setDefaultSuffix(filter.right(4).left(3)); });
    if (dialog.exec() != QDialog::Accepted)
        return;
    try {
        export_to(dialog.selectedFiles().front());
    } catch (InputError const& error) {
        show_error(this, "Cannot export", dialog.selectedFiles().front() + ": " + error.what());
    }
}

} // namespace islet::ui
