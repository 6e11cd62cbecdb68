#include "ui/window/import_controller.hpp"

#include "io/catalogue.hpp"
#include "io/site_plan.hpp"
#include "ui/canvas/site_plan_layer.hpp"
#include "ui/imports/roads_dialog.hpp"
#include "ui/imports/series_dialog.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QApplication>
#include <QClipboard>
#include <QFileDialog>

namespace islet::ui {
namespace {

constexpr char const* refusal_title = "Cannot import";

} // namespace

ImportController::ImportController(QWidget& window, Document& document, FileController& files)
    : window_{window}, document_{document}, files_{files} {}

void ImportController::ask_to_import() {
    take(QFileDialog::getOpenFileNames(
        &window_, "Import", files_.recent_folder(),
        "All that Islet reads (*.csv *.tsv *.txt *.dat *.xlsx *.xml *.epw *.m *.json *.geojson *.osm *.png "
        "*.jpg "
        "*.jpeg *.bmp);;"
        "Time series and weather (*.csv *.tsv *.txt *.dat *.xlsx *.xml *.epw);;Networks (*.m *.json *.csv "
        "*.xlsx);;"
        "Roads (*.geojson *.json *.osm);;Site plans (*.png *.jpg *.jpeg *.bmp);;All files (*)"));
}

void ImportController::take(QStringList const& files) {
    std::vector<std::pair<FileContent, QString>> known;
    for (auto const& file : files)
        files_.attempt(refusal_title, file, [&] { known.emplace_back(content_of(path_of(file)), file); });
    std::ranges::stable_partition(known, [](auto const& each) { return opens_as_project(each.first); });
    // The tables of one network are read together, from any of them.
    if (!known.empty() && opens_as_project(known.front().first) && !files_.open(known.front().second))
        return;
    for (auto const& [content, file] : known)
        if (!opens_as_project(content))
            add(file, content);
}

void ImportController::add(QString const& file, FileContent content) {
    if (content == FileContent::catalogue) {
        add_catalogue(file);
    } else if (!files_.ready_for_edit()) {
        return;
    } else if (content == FileContent::roads) {
        add_roads(file);
    } else if (content == FileContent::image) {
        add_plan(file);
    } else if (std::string bytes;
               files_.attempt(refusal_title, file, [&] { bytes = read_file(path_of(file)); })) {
        add_series(QFileInfo{file}.fileName(), std::move(bytes));
    }
}

void ImportController::paste_series() {
    std::string text = QApplication::clipboard()->text().toStdString();
    if (trimmed(text).empty())
        show_error(
            &window_, refusal_title,
            "The clipboard holds no text. Copy the cells of a series first, with their headings and stamps.");
    else if (files_.ready_for_edit())
        add_series("the clipboard", std::move(text));
}

bool ImportController::carry_out(ImportDialog& dialog, QString const& what) {
    if (dialog.exec() != QDialog::Accepted)
        return false;
    document_.edit(what, [&](Edit& edit) { edit.become(dialog.imported()); });
    emit announced("Imported. Undo takes it out again.");
    return true;
}

void ImportController::add_series(QString const& source_name, std::string bytes) {
    Selection const& selection = document_.selection();
    SeriesDialog dialog{source_name, std::move(bytes), document_.project(),
                        selection.size() == 1 ? selection.front() : ElementRef{}, &window_};
    carry_out(dialog, "Import a series");
}

void ImportController::add_roads(QString const& file) {
    RoadFile roads;
    if (!files_.attempt(refusal_title, file, [&] { roads = read_roads(read_text_file(path_of(file))); }))
        return;
    if (RoadsDialog dialog{QFileInfo{file}.fileName(), std::move(roads), document_.project(), &window_};
        carry_out(dialog, "Import roads"))
        emit drawing_extended();
}

void ImportController::add_plan(QString const& file) {
    Project changed = document_.project();
    ElementRef plan;
    bool const is_read = files_.attempt(refusal_title, file, [&] {
        plan = add_site_plan(changed, read_file(path_of(file)), path_text(path_of(file).stem()));
        if (picture_of(changed.site_plans.back()).isNull())
            throw InputError{"The image is damaged or too large to show. Save it again, smaller."};
    });
    if (!is_read)
        return;
    document_.edit("Import a site plan", [&](Edit& edit) {
        edit.become(changed);
        document_.select_after_edit({plan});
    });
    emit drawing_extended();
    emit announced("While the plan is selected, drag it to move it, or drag its corner to size it.");
}

void ImportController::add_catalogue(QString const& file) {
    Catalogue entries;
    if (!files_.attempt(refusal_title, file,
                        [&] { entries = read_catalogue(read_text_file(path_of(file))); }))
        return;
    QString const count = qs(counted(entries.size(), "entry", "entries"));
    if (ask(&window_, "Equipment catalogue",
            "Add " + count + " to your catalogue, in place of any of the same name?",
            {"Add", "Cancel"}) == 0 &&
        files_.attempt(refusal_title, file, [&] { add_to_users_catalogue(entries); }))
        emit announced("Added " + count + " to your catalogue.");
}

} // namespace islet::ui
