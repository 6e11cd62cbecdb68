#pragma once

#include "io/series/into_project.hpp"
#include "io/series/series_file.hpp"
#include "ui/imports/import_dialog.hpp"

class QCustomPlot;

namespace islet::ui {

/// In place of a column: all three series that a site takes from a weather file.
inline constexpr char const* whole_site = "site";

class ColumnMap;
class OptionForm;

struct SeriesSettings : SeriesOptions {
    /// As `find_target` reads it; empty for a profile that nothing uses yet.
    std::string target;
    std::string name, added_column;
    /// From the catalogue.
    std::string module_type, turbine_type;
};

/// Imports a time series or a weather file.
class SeriesDialog : public ImportDialog {
    Q_OBJECT
public:
    /// `selected` is offered as the target if the series suits it.
    SeriesDialog(QString const& source_name, std::string bytes, Project const& project, ElementRef selected,
                 QWidget* parent);

private:
    struct Preview;
    struct Source;

    bool commit_typing() override;
    void take_change(std::string const& key);
    void read();
    void show_preview(Preview const& preview);
    bool take_first_suggestion(Preview const& preview);
    void plot(std::optional<TimeSeries> const& series);

    std::shared_ptr<Source> source_;
    SeriesSettings settings_;
    ElementRef selected_;
    OptionForm* form_;
    QCustomPlot* plot_;
    ColumnMap* columns_;
};

/// The rows of the dialog, for what the file offers.
Fields series_form(SeriesSettings const& settings, SeriesChoices const& choices, bool is_weather,
                   Project const& project, Quantity quantity);

/// As `find_target` reads it.
std::string target_text(SeriesTarget const& target);

} // namespace islet::ui
