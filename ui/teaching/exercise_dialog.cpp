#include "ui/teaching/exercise_dialog.hpp"

#include "model/text.hpp"
#include "studies/common/charts.hpp"
#include "studies/common/energy_totals.hpp"
#include "teaching/dispatch_file.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/dialogs/output_file.hpp"
#include "ui/style/clipboard_cells.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <QFileDialog>
#include <QHeaderView>
#include <QListWidget>
#include <QPushButton>
#include <QScreen>
#include <QTableWidget>
#include <QVBoxLayout>

#include <utility>

namespace islet::ui {

ExerciseDialog::ExerciseDialog(Exercise exercise, Dispatch& dispatch, QWidget* parent)
    : QDialog{parent}, exercise_{std::move(exercise)}, dispatch_{dispatch}, table_{new QTableWidget},
      verdict_{plain_label({}, nullptr, true)}, refusal_{plain_label({}, "error", true)},
      violations_{new QListWidget}, chart_place_{new QVBoxLayout} {
    setWindowTitle("Try it yourself");
    resize(QSize{1180, 760}.boundedTo(screen()->availableSize() - QSize{60, 60}));
    if (dispatch_.empty())
        dispatch_ = exercise_.simple_dispatch();
    make_table();
    verdict_->setObjectName("exercise_verdict");
    refusal_->setObjectName("exercise_refusal");
    enlarge(verdict_, 1.2, false);
    violations_->setObjectName("exercise_violations");
    violations_->setAccessibleName("Broken rules");
    violations_->setWordWrap(true);
    violations_->setFrameShape(QFrame::NoFrame);
    violations_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(violations_, &QListWidget::currentRowChanged, this, [this](int row) {
        if (row < 0)
            return;
        Message const& fault = marking_.violations.at(row);
        auto const column = std::ranges::find(exercise_.units(), fault.element, &Exercise::Unit::element) -
                            exercise_.units().begin();
        table_->setCurrentCell(fault.period < 0 ? table_->rowCount() - 1 : fault.period,
                               static_cast<int>(column));
    });

    auto* outcome = new QVBoxLayout;
    outcome->addWidget(verdict_);
    outcome->addLayout(chart_place_);
    outcome->addWidget(violations_, 1);
    auto* middle = new QHBoxLayout;
    middle->setSpacing(12);
    middle->addWidget(table_, 6);
    middle->addLayout(outcome, 5);
    auto* column = new QVBoxLayout{this};
    column->addWidget(
        plain_label(QString{"Type or paste each unit's power; what you type fills all selected cells. A "
                            "generator at 0 is off, and a battery charges below 0. "} +
                        (exercise_.project().grids.empty()
                             ? "The largest running generator, or else battery, makes up the rest."
                             : "The grid makes up the rest."),
                    "muted", true));
    column->addLayout(middle, 1);
    column->addLayout(make_buttons());
    mark();
    table_->setCurrentCell(0, 0);
    table_->setFocus();
}

void ExerciseDialog::make_table() {
    Project const& project = exercise_.project();
    QStringList headings, times;
    for (auto const& unit : exercise_.units())
        headings << qs(unit.element.id) +
                        (unit.element.list == "loads"
                             ? "\nkW served"
                             : (unit.element.list == DumpLoad::list.key ? "\nkW dumped" : "\nkW"));
    headings << "Demand\nkW" << (project.grids.empty() ? "Made up\nkW" : "Grid\nkW");
    for (auto const& battery : project.batteries)
        headings << qs(battery.id) + "\n% after";
    for (int t = 0; t < exercise_.optimum().horizon.periods; ++t)
        times << qs(exercise_.optimum().horizon.label(t));
    table_->setObjectName("exercise_table");
    table_->setAccessibleName("Dispatch");
    table_->setColumnCount(static_cast<int>(headings.size()));
    table_->setRowCount(static_cast<int>(times.size()));
    table_->setHorizontalHeaderLabels(headings);
    table_->setVerticalHeaderLabels(times);
    table_->verticalHeader()->setMinimumSectionSize(0);
    table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    table_->horizontalHeader()->setMinimumSectionSize(76);
    table_->horizontalHeader()->setSectionResizeMode(headings.size() <= 7 ? QHeaderView::Stretch
                                                                          : QHeaderView::ResizeToContents);
    connect(table_, &QTableWidget::itemChanged, this,
            [this](QTableWidgetItem const* item) { take_typed(*item); });
    table_->addAction("Paste", QKeySequence::Paste, this, &ExerciseDialog::paste);
    table_->addAction("Undo", QKeySequence::Undo, this, [this] {
        if (history_.empty())
            return;
        dispatch_ = std::move(history_.back());
        history_.pop_back();
        mark();
    });
    table_->setContextMenuPolicy(Qt::ActionsContextMenu);
}

QLayout* ExerciseDialog::make_buttons() {
    auto* row = new QHBoxLayout;
    auto const add = [&](char const* caption, char const* name, std::function<void()> action) {
        auto* button = new QPushButton{caption};
        button->setObjectName(name);
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, std::move(action));
        row->addWidget(button);
    };
    add("Start &again", "exercise_again",
        [this] { edit([this](Dispatch& all) { all = exercise_.simple_dispatch(); }); });
    add("Fill in the &optimum", "exercise_optimum",
        [this] { edit([this](Dispatch& all) { all = exercise_.optimal_dispatch(); }); });
    add("&Load…", "exercise_load", [this] {
        if (QString const file =
                QFileDialog::getOpenFileName(this, "Load a dispatch", {}, "Tables (*.csv *.xlsx)");
            !file.isEmpty())
            edit([&](Dispatch& all) {
                all = read_dispatch(exercise_, read_file(path_from(file.toStdString())));
            });
    });
    add("&Save…", "exercise_save", [this] {
        if (QString const file = ask_for_output(this, "Save the dispatch", "dispatch", "CSV file (*.csv)");
            !file.isEmpty())
            edit([&](Dispatch const& all) {
                write_text_file(path_from(file.toStdString()), write_dispatch(exercise_, all));
            });
    });
    row->addWidget(refusal_, 1);
    add("Close", "exercise_close", [this] { accept(); });
    return row;
}

void ExerciseDialog::edit(std::function<void(Dispatch&)> const& change) {
    try {
        Dispatch changed = dispatch_;
        change(changed);
        if (changed != dispatch_)
            history_.push_back(std::exchange(dispatch_, std::move(changed)));
        refusal_->clear();
    } catch (InputError const& error) {
        refusal_->setText(error.what());
    }
    mark();
}

void ExerciseDialog::take_typed(QTableWidgetItem const& item) {
    edit([&](Dispatch& all) {
        double const kw = all.at(item.column()).at(item.row()) =
            parse_dispatched_kw(item.text().toStdString());
        for (auto const* selected : item.isSelected() ? table_->selectedItems() : QList<QTableWidgetItem*>{})
            if (selected->column() < std::ssize(all))
                all[selected->column()][selected->row()] = kw;
    });
}

void ExerciseDialog::paste() {
    edit([this](Dispatch& all) {
        auto const rows = clipboard_cells();
        auto const ranges = table_->selectedRanges();
        int const top = ranges.isEmpty() ? 0 : ranges[0].topRow(),
                  left = ranges.isEmpty() ? 0 : ranges[0].leftColumn();
        for (int row = 0; row < std::ssize(rows); ++row) {
            if (top + row >= table_->rowCount() || left + rows[row].size() > std::ssize(all))
                throw InputError{"The copied cells do not fit from here. Copy only the numbers, and select "
                                 "their first cell."};
            for (int column = 0; column < rows[row].size(); ++column)
                all[left + column][top + row] = parse_dispatched_kw(rows[row][column].toStdString());
        }
    });
}

void ExerciseDialog::mark() {
    marking_ = exercise_.mark(dispatch_);
    verdict_->setText(qs(marking_.verdict));
    verdict_->setStyleSheet("color: " + (marking_.violations.empty() ? theme().good : theme().danger).name());
    QSignalBlocker const quiet{violations_};
    violations_->clear();
    for (auto const& violation : marking_.violations)
        new QListWidgetItem{icon_of(Severity::error), qs(violation.text), violations_};
    fill_table();
    draw_chart();
}

void ExerciseDialog::fill_table() {
    QSignalBlocker const quiet{table_};
    Dispatch columns = dispatch_;
    std::vector<ElementRef> owners;
    for (auto const& unit : exercise_.units())
        owners.push_back(unit.element);
    columns.push_back(total_load(marking_.result, "demand_kw"));
    columns.push_back(marking_.balance_kw);
    owners.resize(columns.size(),
                  {"grids", exercise_.project().grids.empty() ? "" : exercise_.project().grids[0].id});
    for (auto const& battery : exercise_.project().batteries) {
        add_to(columns.emplace_back(), marking_.result.series.at({"batteries", battery.id, "soc"}), 100);
        owners.push_back({"batteries", battery.id});
    }
    for (int column = 0; column < std::ssize(columns); ++column) {
        bool const is_typed = column < std::ssize(dispatch_), is_demand = column == std::ssize(dispatch_);
        for (int t = 0; t < table_->rowCount(); ++t) {
            if (!table_->item(t, column))
                table_->setItem(t, column, new QTableWidgetItem);
            QTableWidgetItem& item = *table_->item(t, column);
            item.setText(
                is_typed || is_demand || marking_.cost
                    ? qs(fixed(columns[column][t], is_typed ? (columns[column][t] == 0.001 ? 3 : 2) : 1))
                          .remove(',')
                    : "");
            item.setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
            item.setFlags(item.flags().setFlag(Qt::ItemIsEditable, is_typed));
            bool const is_correction = exercise_.project().grids.empty() &&
                                       column == std::ssize(dispatch_) + 1 &&
                                       std::abs(columns[column][t]) >= 0.05;
            item.setForeground(is_typed ? theme().ink : (is_correction ? theme().caution : theme().muted));
            item.setBackground(!is_demand && marking_.faulty_cells.contains({owners[column], t})
                                   ? mix(theme().surface, theme().danger, 0.25)
                                   : (is_typed ? theme().surface : theme().window));
        }
    }
}

void ExerciseDialog::draw_chart() {
    discard_widgets(*chart_place_);
    auto const shown = std::make_shared<Result>(marking_.result);
    if (marking_.cost)
        add_dispatch_chart(shown->page, exercise_.project(), *shown, exercise_.has_losses());
    if (!shown->page.charts.empty())
        chart_place_->addWidget(ChartView::create(shown, shown->page.charts.front()));
}

} // namespace islet::ui
