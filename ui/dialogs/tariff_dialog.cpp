#include "ui/dialogs/tariff_dialog.hpp"

#include "economics/prices.hpp"
#include "model/field_text.hpp"
#include "model/rate.hpp"
#include "model/sampler.hpp"
#include "model/validation.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLineEdit>
#include <QPushButton>
#include <QTableWidget>
#include <QToolButton>
#include <QVBoxLayout>

namespace islet::ui {
namespace {

std::vector<Choice> choices_for(Field const& column) {
    std::vector<Choice> choices = column.choices;
    for (int month = 1; month <= 12 && column.key.ends_with("_month"); ++month)
        choices.push_back({std::to_string(month), month_name(month)});
    return choices;
}

/// The mean buy price by month and hour, over the project's first year.
Chart price_map(Project const& plain, Horizon const& year, Days days) {
    Chart chart{days == Days::weekends ? "weekend_prices" : "weekday_prices",
                Rate::fields()[2].choices.at(static_cast<std::size_t>(days)).label, ChartKind::heat,
                "Buy price", unit_text("¤/kWh", plain.info.currency)};
    chart.across_label = "Hour of the day";
    auto const prices = Sampler{plain, year}.values(plain.grids.front().buy_price);
    std::array<std::array<std::vector<double>, 24>, 12> cells;
    for (int t = 0; t < year.periods; ++t)
        if (days == Days::all || year.is_weekend(t) == (days == Days::weekends))
            cells.at(year.moment(t).month - 1).at(year.moment(t).minute_of_day / 60).push_back(prices[t]);
    for (int hour = 0; hour < 24; ++hour)
        chart.categories.push_back(std::to_string(hour));
    for (int month = 1; month <= 12; ++month) {
        Trace& row = chart.traces.emplace_back(Trace{month_name(month), Tone::grid});
        for (auto const& cell : cells.at(month - 1)) {
            row.across.push_back(static_cast<double>(row.values.size()));
            row.values.push_back(sum_of(cell) / static_cast<double>(cell.size()));
        }
    }
    // Both maps share one scale.
    auto const [least, most] = std::ranges::minmax(prices);
    chart.scale = {std::min(0.0, least), most};
    return chart;
}

} // namespace

TariffDialog::TariffDialog(Project const& project, Grid const& grid, QWidget* parent)
    : QDialog{parent}, draft_{.info = project.info,
                              .buses = {{{grid.bus}, 1, 0.5, 1.5}},
                              .grids = {grid},
                              .profiles = project.profiles},
      table_{new QTableWidget{0, static_cast<int>(Rate::fields().size()) + 1}},
      start_{new QLineEdit{qs(project.info.start)}}, message_{plain_label({}, "error", true)},
      maps_{new QHBoxLayout} {
    setWindowTitle("Rates of " + qs(grid.id));
    resize(900, 610);
    QStringList headings;
    for (auto const& column : Rate::fields())
        headings.push_back(qs(heading_text({column.label, unit_text(column.unit, project.info.currency)})));
    table_->setHorizontalHeaderLabels(headings << "");
    table_->setObjectName("rates");
    table_->setSelectionMode(QAbstractItemView::NoSelection);
    table_->setTabKeyNavigation(false);
    table_->setShowGrid(false);
    table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
    for (int const column : {0, 1, 2, 3, 4})
        table_->horizontalHeader()->setSectionResizeMode(column, QHeaderView::Stretch);
    for (auto const& rate : grid.rates)
        add_row(rate);

    auto* add = new QPushButton{"&Add a rate"};
    add->setObjectName("add_rate");
    add->setAutoDefault(false);
    connect(add, &QPushButton::clicked, this, [this] {
        add_row({});
        table_->scrollToBottom();
        table_->cellWidget(table_->rowCount() - 1, 5)->setFocus();
        refresh();
    });
    start_->setObjectName("start_date");
    start_->setPlaceholderText("such as 2025-01-01");
    start_->setToolTip("The date of the project's first hour, which tells weekdays from weekends");
    connect(start_, &QLineEdit::textEdited, this, &TariffDialog::refresh);
    auto* tools = new QHBoxLayout;
    tools->addWidget(add);
    tools->addStretch(1);
    tools->addWidget(plain_label("The project starts on"));
    tools->addWidget(start_);
    auto* buttons = new QDialogButtonBox{QDialogButtonBox::Ok | QDialogButtonBox::Cancel};
    ok_ = buttons->button(QDialogButtonBox::Ok);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    message_->setObjectName("tariff_message");
    auto* last = new QHBoxLayout;
    last->addWidget(message_, 1);
    last->addWidget(buttons);

    auto* column = new QVBoxLayout{this};
    column->addWidget(plain_label(
        qs("Where no rate applies, the buy price is " +
           value_text(grid.buy_price.profile.empty() ? Value{grid.buy_price.constant}
                                                     : Value{"the profile " + grid.buy_price.profile}) +
           ". A later rate replaces an earlier one."),
        "muted", true));
    column->addWidget(table_, 1);
    column->addLayout(tools);
    column->addLayout(maps_);
    column->addLayout(last);
    refresh();
}

void TariffDialog::add_row(Record const& rate) {
    int const row = table_->rowCount();
    table_->insertRow(row);
    int place = 0;
    for (auto const& column : Rate::fields()) {
        QString const text =
            qs(value_text(rate.contains(column.key) ? cell_of(rate, column.key) : column.default_value));
        QWidget* cell = nullptr;
        if (auto const choices = choices_for(column); choices.empty()) {
            auto* line = new QLineEdit{text};
            line->setPlaceholderText(qs(column.when_absent));
            connect(line, &QLineEdit::textEdited, this, &TariffDialog::refresh);
            cell = line;
        } else {
            auto* combo = new QComboBox;
            for (auto const& choice : choices)
                combo->addItem(qs(choice.label), qs(choice.key));
            combo->setCurrentIndex(combo->findData(text));
            connect(combo, &QComboBox::activated, this, &TariffDialog::refresh);
            cell = combo;
        }
        cell->setObjectName("rate_" + qs(column.key));
        cell->setAccessibleName(qs(column.label));
        cell->setToolTip(as_tooltip(qs(column.help)));
        table_->setCellWidget(row, place++, cell);
    }
    auto* remove = icon_button("close", "Remove this rate");
    connect(remove, &QToolButton::clicked, this, [this, remove] {
        table_->removeRow(table_->indexAt(remove->pos()).row());
        refresh();
    });
    table_->setCellWidget(row, place, remove);
}

Record TariffDialog::read_row(int row) const {
    Record rate;
    int place = 0;
    for (auto const& column : Rate::fields()) {
        QWidget* cell = table_->cellWidget(row, place++);
        auto const* combo = qobject_cast<QComboBox*>(cell);
        try {
            Value const value = parse_value(
                column, (combo ? combo->currentData().toString() : static_cast<QLineEdit*>(cell)->text())
                            .toStdString());
            set_cell(rate, column.key, value == column.default_value ? Value{} : value);
        } catch (InputError const& error) {
            throw InputError{"Item " + std::to_string(row + 1) + ", " + column.label + ": " + error.what()};
        }
    }
    return rate;
}

void TariffDialog::refresh() {
    message_->clear();
    try {
        draft_.info.start = start_->text().trimmed().toStdString();
        draft_.grids.front().rates.clear();
        for (int row = 0; row < table_->rowCount(); ++row)
            draft_.grids.front().rates.push_back(read_row(row));
        Problems const problems = validate_elements(draft_);
        for (auto const& problem : problems)
            if (problem.field == "rates" || problem.field == "start")
                throw InputError{problem.text};
        if (!has_errors(problems))
            show_prices();
    } catch (InputError const& error) {
        message_->setText(error.what());
    }
    ok_->setEnabled(message_->text().isEmpty());
}

void TariffDialog::show_prices() {
    auto const maps = std::make_shared<Result>(Result{.horizon = {draft_.info.start, 0, 60, 8760}});
    Project const plain = with_plain_prices(draft_, maps->horizon).value_or(draft_);
    for (Days const days :
         draft_.info.start.empty() ? std::vector{Days::all} : std::vector{Days::weekdays, Days::weekends})
        maps->page.charts.push_back(price_map(plain, maps->horizon, days));
    discard_widgets(*maps_);
    for (auto const& chart : maps->page.charts)
        maps_->addWidget(ChartView::create(maps, chart), 1);
}

} // namespace islet::ui
