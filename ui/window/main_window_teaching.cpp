#include "io/project_json.hpp"
#include "report/reported_run.hpp"
#include "studies/descriptions.hpp"
#include "ui/help/help_window.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/teaching/exercise_dialog.hpp"
#include "ui/teaching/lesson_panel.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/teaching/why_panel.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/workspace.hpp"

#include <QComboBox>
#include <QDockWidget>

#include <utility>

namespace islet::ui {

void MainWindow::build_teaching_docks() {
    auto* why =
        new WhyPanel{document_, workspace_->cursor(), [this] {
                         Run const* run = workspace_->run_of(workspace_->cursor().result().get());
                         return run && run->inputs ? read_project_json(*run->inputs) : document_.project();
                     }};
    why_dock_ = add_dock("Why this hour?", why, Qt::RightDockWidgetArea);
    auto* guide = new LessonPanel{document_};
    lesson_dock_ = add_dock("Lesson", guide, Qt::LeftDockWidgetArea);
    connect(guide, &LessonPanel::step_requested, this, &MainWindow::take_step);
    connect(guide, &LessonPanel::next_requested, this, &MainWindow::open_lesson);
    // A click in a chart opens it once. After that it is the user's to open and close.
    connect(workspace_, &Workspace::period_clicked, this, [this] {
        if (!has_explained_)
            explain_period();
    });
    connect(workspace_, &Workspace::explanation_requested, this, &MainWindow::explain_period);
    connect(workspace_, &Workspace::exercise_requested, this, &MainWindow::try_dispatch);
    connect(&files_, &FileController::opened, this, &MainWindow::leave_lesson);
}

void MainWindow::explain_period() {
    has_explained_ = true;
    if (why_dock_->isVisible())
        return;
    why_dock_->show();
    resizeDocks({why_dock_}, {height() * 9 / 20}, Qt::Vertical);
}

void MainWindow::open_lesson(Lesson const& lesson) {
    if (!files_.open_example(":/examples/lessons/" + qs(lesson.key) + ".json"))
        return;
    lesson_dock_->findChild<LessonPanel*>()->show_lesson(lesson);
    // The guide needs the whole side, and the others come back with the next project.
    docks_before_lesson_ = saveState();
    for (char const* name : {"Palette", "Project"})
        findChild<QDockWidget*>(name)->hide();
    lesson_dock_->toggleViewAction()->setVisible(true);
    lesson_dock_->show();
    resizeDocks({lesson_dock_}, {280}, Qt::Horizontal);
}

void MainWindow::leave_lesson() {
    if (!docks_before_lesson_.isEmpty())
        restoreState(std::exchange(docks_before_lesson_, {}));
    lesson_dock_->hide();
    lesson_dock_->toggleViewAction()->setVisible(false);
}

void MainWindow::take_step(LessonStep const& step) {
    pick_study(step.subject);
    if (step.action == LessonStep::Action::pin)
        pin_field(step.subject, step.field);
    else if (step.action == LessonStep::Action::run)
        run_study(picked_study());
    else if (step.action == LessonStep::Action::explain)
        with_current_run([this](Run const& run) {
            workspace_->show_run(run.id, true);
            explain_period();
        });
    else
        try_picked_study();
}

void MainWindow::pin_field(std::string const& element, std::string const& key) {
    try {
        if (picked_study())
            workspace_->live_bar().pin(element, key);
    } catch (InputError const& error) {
        show_error(this, "Cannot pin", error.what());
    }
}

void MainWindow::try_picked_study() {
    auto const study = picked_study();
    if (auto const why = study ? Exercise::obstacle(document_.project(), *study) : std::nullopt)
        show_error(this, "Try it yourself", qs(*why));
    else
        with_current_run([this](Run const& run) { try_dispatch(run); });
}

void MainWindow::try_dispatch(Run const& run) {
    try {
        ReportedRun const solved = ReportedRun::of(run, document_.project());
        if (auto const why = Exercise::obstacle(solved.inputs, solved.study); why || !run.result->has_plan())
            throw InputError{why.value_or("The schedule has no plan to compare with. Mend that first.")};
        ExerciseDialog{{solved.inputs, run.result}, attempts_[run.result->fingerprint], this}.exec();
    } catch (InputError const& error) {
        show_error(this, "Try it yourself", error.what());
    }
}

void MainWindow::show_help(QString link) {
    if (link.isEmpty()) {
        Run const* in_front = workspace_->run_in_front();
        Study const* picked =
            find_by_id(document_.project().studies, study_picker_->currentData().toString().toStdString());
        std::string_view const page =
            description_of(in_front ? in_front->result->kind : (picked ? picked->kind : "")).page;
        link = page.empty() ? "studio.md" : qs(page) + "#equations";
    }
    auto* help = findChild<HelpWindow*>();
    help = help ? help : new HelpWindow{this};
    help->show();
    help->raise();
    help->activateWindow();
    help->go_to(link);
}

} // namespace islet::ui
