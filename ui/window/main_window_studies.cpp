#include "report/reported_run.hpp"
#include "studies/run_study.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/workspace.hpp"

#include <QComboBox>
#include <QDockWidget>
#include <QStatusBar>
#include <QTabWidget>

namespace islet::ui {

void MainWindow::refresh_study_picker() {
    QVariant const picked = study_picker_->currentData();
    int const position = study_picker_->currentIndex();
    study_picker_->clear();
    for (auto const& study : document_.project().studies.empty() ? std::vector{single_power_flow()}
                                                                 : document_.project().studies) {
        auto const* kind = find_study_kind(study.kind);
        study_picker_->addItem(
            qs(study.id + (kind && study.id != study.kind ? " (" + kind->label + ")" : "")), qs(study.id));
    }
    int const found = study_picker_->findData(picked);
    study_picker_->setCurrentIndex(found >= 0 ? found : std::clamp(position, 0, study_picker_->count() - 1));
}

std::optional<Study> MainWindow::picked_study() const {
    if (!commit_typing())
        return std::nullopt;
    auto const& studies = document_.project().studies;
    return studies.empty() ? single_power_flow() : studies.at(std::max(0, study_picker_->currentIndex()));
}

void MainWindow::pick_study(std::string const& id) {
    if (int const index = study_picker_->findData(qs(id)); index >= 0) {
        study_picker_->setCurrentIndex(index);
        workspace_->live_bar().follow_study(id);
    }
}

std::optional<int> MainWindow::run_study(std::optional<Study> const& study) {
    if (!study)
        return std::nullopt;
    document_.check_now();
    activity_->parentWidget()->show();
    if (has_errors(check_project(document_.project(), &*study))) {
        activity_->setCurrentIndex(problems_tab);
        statusBar()->showMessage(
            "The study cannot run until the errors under Problems are mended. Click one to go to it.");
        return std::nullopt;
    }
    if (activity_->currentIndex() < tables_tab)
        activity_->setCurrentIndex(jobs_tab);
    statusBar()->showMessage("Running " + qs(study->id) + ". You can go on editing.");

    int const job = jobs_.start(document_.project(), *study,
                                reusable_results(document_.runs(), document_.project(), *study));
    edits_at_start_[job] = edits_;
    return job;
}

void MainWindow::take_result(JobStatus const& job) {
    if (!job.run) {
        workspace_->drop_preview(job.study);
        if (!job.refusal.empty())
            show_error(this, "Cannot run " + qs(job.study), qs(job.refusal));
        return;
    }
    Result const& result = *job.run->result;
    statusBar()->showMessage(qs(job.study + ": " + result.page.verdict));
    if (result.status == Status::cancelled && !result.has_plan()) {
        workspace_->drop_preview(job.study);
        return;
    }
    document_.add_run(*job.run);
    workspace_->show_run(job.run->id, is_awaited(job.number));
    if (awaited_run_.job == job.number && awaited_run_.edits == edits_ && !QApplication::activeModalWidget())
        QTimer::singleShot(0, this,
                           [use = std::exchange(awaited_run_, {}).use, run = *job.run] { use(run); });
}

bool MainWindow::is_awaited(int job) const {
    auto const started = edits_at_start_.find(job);
    return started != edits_at_start_.end() && started->second == edits_ &&
           QGuiApplication::mouseButtons() == Qt::NoButton;
}

} // namespace islet::ui
