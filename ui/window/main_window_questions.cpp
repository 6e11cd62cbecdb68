#include "ui/window/main_window.hpp"

#include "io/comparison.hpp"
#include "io/project_json.hpp"
#include "ui/dialogs/compare_dialog.hpp"
#include "ui/dialogs/sweep_dialog.hpp"
#include "ui/dialogs/tariff_dialog.hpp"
#include "ui/document/operations.hpp"

#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/window/workspace.hpp"

#include <QComboBox>
#include <QStatusBar>

namespace islet::ui {

void MainWindow::edit_tariff(std::string const& id) {
    auto const* grid = find_by_id(document_.project().grids, id);
    if (!grid)
        return;
    TariffDialog dialog{document_.project(), *grid, this};
    if (dialog.exec() == QDialog::Accepted)
        document_.edit("Change rates", [&](Edit& edit) {
            set_field(edit, {"grids", id}, "rates", dialog.rates());
            set_field(edit, {}, "start", dialog.start_date());
        });
}

void MainWindow::sweep_field(std::string const& element, std::string const& key) {
    if (!commit_typing())
        return;
    try {
        SweepDialog dialog{document_, element, key, study_picker_->currentData().toString().toStdString(),
                           this};
        if (dialog.exec() == QDialog::Accepted)
            run_study(*find_by_id(document_.project().studies, dialog.sweep()));
    } catch (InputError const& error) {
        show_error(this, "Cannot sweep", error.what());
    }
}

void MainWindow::open_point(Run const& sweep, int number) {
    try {
        // From the inputs that the sweep had, whatever has become of the project since.
        Project const inputs = read_project_json(*sweep.inputs);
        Study const* study = find_by_id(inputs.studies, sweep.result->study);
        if (!study)
            return;
        GridOfPoints const grid{inputs, *study};
        if (number < 1 || number > std::ssize(grid.points()))
            return;
        Project project = grid.project_at(number - 1);
        Study point = *find_by_id(project.studies, grid.swept().id);
        point.id = study->id + ", point " + std::to_string(number);
        project.studies = {point};
        statusBar()->showMessage(
            qs("Running " + grid.swept().id + " with " + grid.describe(number - 1) + "."));
        edits_at_start_[jobs_.start(std::move(project), std::move(point))] = edits_;
    } catch (InputError const& error) {
        show_error(this, "Cannot open the point", error.what());
    }
}

void MainWindow::compare_runs() {
    try {
        if (auto const runs = ask_for_runs(RunList{document_.runs()}, this); !runs.empty())
            workspace_->show_comparison(islet::compare_runs(runs));
    } catch (InputError const& error) {
        show_error(this, "Cannot compare", error.what());
    }
}

} // namespace islet::ui
