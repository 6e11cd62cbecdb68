#include "ui/imports/series_dialog.hpp"

#include "io/catalogue.hpp"
#include "model/calendar.hpp"
#include "ui/charts/plot_style.hpp"
#include "ui/imports/column_map.hpp"
#include "ui/imports/option_form.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <qcustomplot.h>

#include <utility>

namespace islet::ui {
namespace {

/// A column whose heading holds a plus sign goes by its number.
std::string sum_of_columns(SeriesChoices const& choices, SeriesSettings const& settings) {
    auto const term = [&](std::string const& name) {
        auto const& all = choices.time_columns;
        return name.find('+') == std::string::npos
                   ? name
                   : std::to_string(std::ranges::find(all, name) - all.begin() + 1);
    };
    return term(settings.column) + " + " + term(settings.added_column);
}

} // namespace

/// Only the one thread at work touches it.
struct SeriesDialog::Source {
    std::string bytes;
    std::optional<SeriesFile> file;
    TableFormat format;

    SeriesFile const& opened_as(TableFormat const& wanted) {
        if (!file || wanted.separator != format.separator || wanted.decimal != format.decimal ||
            wanted.encoding != format.encoding) {
            format = wanted;
            file.emplace(bytes, format);
        }
        return *file;
    }
};

struct SeriesDialog::Preview {
    Outcome outcome;
    SeriesChoices choices;
    bool is_weather = false;
    std::optional<TimeSeries> series;
};

SeriesDialog::SeriesDialog(QString const& source_name, std::string bytes, Project const& project,
                           ElementRef selected, QWidget* parent)
    : ImportDialog{"Import " + source_name, project, parent},
      source_{std::make_shared<Source>(Source{std::move(bytes)})}, selected_{std::move(selected)},
      form_{new OptionForm{settings_}}, plot_{new QCustomPlot}, columns_{new ColumnMap} {
    setObjectName("series_dialog");
    plot_->setObjectName("series_preview");
    plot_->setToolTip("Scroll to zoom, and drag to move.");
    style_plot(*plot_);
    plot_->setInteractions(QCP::iRangeDrag | QCP::iRangeZoom);
    plot_->axisRect()->setRangeDrag(Qt::Horizontal);
    plot_->axisRect()->setRangeZoom(Qt::Horizontal);
    QCPGraph* graph = plot_->addGraph();
    graph->setLineStyle(QCPGraph::lsStepLeft);
    graph->setPen({theme().accent, 0});
    plot({});
    set_parts(form_, plot_, columns_);
    connect(form_, &OptionForm::changed, this, &SeriesDialog::take_change);
    read();
}

bool SeriesDialog::commit_typing() {
    return form_->commit();
}

void SeriesDialog::take_change(std::string const& key) {
    if (key == "target")
        selected_ = {};
    if (key == "column" &&
        (settings_.column == whole_site) != (find_by_id(original_->sites, settings_.target) != nullptr))
        settings_.target.clear();
    if (key == "sheet")
        settings_.column = settings_.added_column = settings_.where = settings_.time_column = "";
    if (key == "peak_kw" && settings_.peak_kw)
        settings_.yearly_kwh.reset();
    if (key == "yearly_kwh" && settings_.yearly_kwh)
        settings_.peak_kw.reset();
    if (key == "pv" && !settings_.module_type.empty())
        find_entry(load_catalogue(), key, settings_.module_type).apply_to(pv_fields(), settings_.pv);
    if (key == "turbines" && !settings_.turbine_type.empty()) {
        settings_.turbine.power_curve.clear();
        find_entry(load_catalogue(), key, settings_.turbine_type)
            .apply_to(turbine_fields(), settings_.turbine);
    }
    read();
}

void SeriesDialog::read() {
    start([this, source = source_, original = original_, settings = settings_](std::stop_token const& stop) {
        auto const preview = std::make_shared<Preview>();
        Outcome& outcome = preview->outcome;
        outcome.attempt([&] {
            SeriesFile const& file = source->opened_as(settings);
            preview->is_weather = file.weather().has_value();
            preview->choices = file.choices(settings);
            bool const is_for_site = preview->is_weather && settings.column == whole_site;
            SeriesOptions shown = settings;
            shown.column = is_for_site ? "hub_speed" : settings.column;
            if (!settings.added_column.empty() && !settings.column.empty())
                shown.column = sum_of_columns(preview->choices, settings);
            TimeSeries const& series = preview->series.emplace(file.read(shown, {stop}));
            outcome.summary = describe(series);
            outcome.notes = series.notes;
            auto const project = std::make_shared<Project>(*original);
            if (is_for_site) {
                outcome.notes = add_site_weather(*project, file, settings, settings.target);
                outcome.project = project;
                return;
            }
            auto const target = settings.target.empty()
                                    ? std::nullopt
                                    : std::optional{find_target(*project, settings.target)};
            std::string const id =
                settings.name.empty() ? fresh_profile_id(*project, series.name, target) : settings.name;
            outcome.notes = add_series(*project, series, id, target, settings.align);
            outcome.notes.push_back("It becomes the profile " + in_quotes(id) +
                                    (target ? "." : ", which nothing uses yet."));
            outcome.project = project;
        });
        return [this, preview] { show_preview(*preview); };
    });
}

/// Starts a weather file on PV or on the selected turbine, and a series on the selected element if it suits.
bool SeriesDialog::take_first_suggestion(Preview const& preview) {
    auto const target = suggested_target(*original_, selected_, preview.series ? preview.series->name : "",
                                         preview.series ? preview.series->unit.quantity : Quantity::unknown);
    if (preview.is_weather && settings_.column.empty() && selected_.list == "sites") {
        settings_.column = whole_site;
        settings_.target = std::exchange(selected_, {}).id;
        return true;
    }
    if (preview.is_weather && settings_.column.empty()) {
        settings_.column = target ? weather_column_for(*original_, *target) : "";
        selected_ = settings_.column.empty() ? ElementRef{} : selected_;
        settings_.column = settings_.column.empty() ? "pv" : settings_.column;
        return true;
    }
    // The suggestion follows the column, until the user chooses a target.
    std::string const wanted = target ? target_text(*target) : "";
    return preview.series && !selected_.id.empty() && std::exchange(settings_.target, wanted) != wanted;
}

void SeriesDialog::show_preview(Preview const& preview) {
    if (take_first_suggestion(preview)) {
        read();
        return;
    }
    form_->show_fields(series_form(settings_, preview.choices, preview.is_weather, *original_,
                                   preview.series ? preview.series->unit.quantity : Quantity::unknown));
    form_->ask_for(preview.outcome.asked_key);
    show_outcome(preview.outcome);
    plot(preview.series);
    ColumnUses uses = preview.series ? preview.series->columns : ColumnUses{};
    bool const has_target = !settings_.target.empty() && settings_.column != whole_site;
    for (auto& column : uses)
        if (column.use.starts_with("Values") && !preview.is_weather)
            column.use += has_target ? ", for " + describe(find_target(*original_, settings_.target))
                                     : ", for nothing yet";
    columns_->show_uses(uses);
}

void SeriesDialog::plot(std::optional<TimeSeries> const& series) {
    for (auto* axis : {plot_->xAxis, plot_->yAxis})
        axis->setVisible(series.has_value());
    plot_->graph(0)->setVisible(series.has_value());
    if (series) {
        auto const& values = series->values;
        Horizon const horizon{series->dating == Dating::none ? "" : start_text(series->start_min), 0,
                              series->step_min, static_cast<int>(values.size())};
        QVector<QCPGraphData> points(horizon.periods + 1);
        for (int index = 0; index <= horizon.periods; ++index)
            points[index] = {index * horizon.step_h(), values[std::min(index, horizon.periods - 1)]};
        plot_->graph(0)->data()->set(points, true);
        tick_as_time(*plot_->xAxis, horizon);
        fit_heights(*plot_->yAxis, values);
        plot_->yAxis->setLabel(
            series->unit.symbol.empty()
                ? "No unit"
                : qs(series->unit.symbol == "share" ? "Share of the rating" : series->unit.symbol));
    }
    plot_->replot(QCustomPlot::rpQueuedReplot);
}

} // namespace islet::ui
