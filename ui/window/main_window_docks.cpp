#include "studies/run_study.hpp"
#include "ui/document/starters.hpp"
#include "ui/panels/job_list.hpp"
#include "ui/panels/palette.hpp"
#include "ui/panels/problem_list.hpp"
#include "ui/panels/project_tree.hpp"
#include "ui/panels/property_editor.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"
#include "ui/tables/element_tables.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/window/fault_menu.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/microgrid_menu.hpp"
#include "ui/window/start_page.hpp"
#include "ui/window/workspace.hpp"

#include <QComboBox>
#include <QDockWidget>
#include <QMenu>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabWidget>
#include <QUndoView>

#include <utility>

namespace islet::ui {

QDockWidget* MainWindow::add_dock(QString const& title, QWidget* content, Qt::DockWidgetArea area) {
    auto* dock = new QDockWidget{title, this};
    dock->setObjectName(title);
    dock->setWidget(content);
    dock->setFeatures(QDockWidget::DockWidgetMovable | QDockWidget::DockWidgetClosable);
    addDockWidget(area, dock);
    return dock;
}

QByteArray MainWindow::docks_to_keep() const {
    if (pages_->currentWidget() != workspace_)
        return dock_state_;
    return docks_before_lesson_.isEmpty() ? saveState() : docks_before_lesson_;
}

void MainWindow::build_docks() {
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    auto* palette = new Palette{workspace_->canvas()};
    connect(palette, &Palette::engaged, workspace_, &Workspace::show_drawing);
    auto* job_list = new JobList{jobs_};
    connect(job_list, &JobList::run_picked, this,
            [this](std::string const& id) { workspace_->show_run(id, true); });
    activity_->addTab(job_list, "Jobs");
    activity_->addTab(problems_, "Problems");
    auto* tables = new ElementTables{document_};
    connect(tables, &ElementTables::element_picked, &workspace_->canvas(), &Canvas::reveal);
    activity_->addTab(tables, "Tables");
    auto* history = new QUndoView{&document_.history()};
    history->setObjectName("history");
    history->setAccessibleName("Undo history");
    history->setEmptyLabel("As opened");
    history->setCleanIcon(icon("save"));
    history->setFrameShape(QFrame::NoFrame);
    history->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    activity_->addTab(history, "History");
    connect(activity_, &QTabWidget::tabBarClicked, this, [this](int index) {
        if (index >= tables_tab)
            make_room_for(activity_->widget(index));
    });
    activity_->setMinimumHeight(84);

    add_dock("Palette", palette, Qt::LeftDockWidgetArea);
    add_dock("Project", tree_, Qt::LeftDockWidgetArea);
    add_dock("Properties", properties_, Qt::RightDockWidgetArea);
    add_dock("Jobs and problems", activity_, Qt::BottomDockWidgetArea)->setTitleBarWidget(new QWidget);
}

void MainWindow::connect_parts() {
    Canvas* canvas = &workspace_->canvas();
    connect(&files_, &FileController::warned, this, [this](QString const& text) {
        workspace_->add_notice(new Notice{Severity::warning, text});
    });
    connect(&files_, &FileController::opened, this, &MainWindow::show_project);
    connect(&files_.recovery(), &Recovery::failed, this, [this](QString const& reason) {
        workspace_->add_notice(new Notice{
            Severity::warning, "Unsaved work is not protected against a crash, so save often. " + reason});
    });
    connect(&files_, &FileController::closed, this, &MainWindow::show_start_page);
    connect(&files_, &FileController::network_imported, this, &MainWindow::offer_typical_day);
    connect(&files_, &FileController::recent_files_changed, this,
            [this] { start_page_->set_recent(files_.recent_files()); });
    connect(&files_, &FileController::saved, this,
            [this](QString const& file) { statusBar()->showMessage("Saved " + file, 5000); });
    connect(&files_, &FileController::exported, this, [this](QStringList const& notes) {
        if (!notes.isEmpty())
            workspace_->add_notice(new Notice{Severity::note, "About the export: " + notes.join(' ')});
    });
    connect(&imports_, &ImportController::announced, this,
            [this](QString const& text) { statusBar()->showMessage(text); });
    connect(&imports_, &ImportController::drawing_extended, canvas, [this, canvas] {
        workspace_->show_drawing();
        canvas->show_layer(Layer::roads, true);
        canvas->show_layer(Layer::site_plans, true);
        canvas->fit();
    });
    connect(properties_, &PropertyEditor::catalogue_requested, this, &MainWindow::show_catalogue,
            Qt::QueuedConnection);
    // A dialog waits, since its edit may take away the button that opened it.
    connect(properties_, &PropertyEditor::tariff_requested, this, [this](std::string const& grid) {
        QTimer::singleShot(0, this, [this, grid] { edit_tariff(grid); });
    });
    connect(properties_, &PropertyEditor::variation_requested, this,
            [this](Variety variety, std::string const& element, std::string const& key) {
                QTimer::singleShot(0, this, [=, this] {
                    variety == Variety::sweep ? sweep_field(element, key) : pin_field(element, key);
                });
            });
    connect(start_page_, &StartPage::lesson_picked, this, &MainWindow::open_lesson);
    // Later, since the picker is emptied and filled again at each edit.
    connect(
        study_picker_, &QComboBox::currentIndexChanged, this,
        [this] {
            workspace_->live_bar().follow_study(study_picker_->currentData().toString().toStdString());
        },
        Qt::QueuedConnection);
    connect(workspace_, &Workspace::point_requested, this, &MainWindow::open_point);
    connect(start_page_, &StartPage::example_picked, &files_, &FileController::open_example);
    connect(start_page_, &StartPage::file_picked, &files_, &FileController::open);

    connect(&document_, &Document::state_changed, this, &MainWindow::refresh_title);
    connect(&document_, &Document::changed, this, [this] {
        ++edits_;
        refresh_title();
        refresh_study_picker();
    });
    connect(&document_, &Document::selection_changed, this, [this] {
        if (auto const& selection = document_.selection();
            selection.size() == 1 && selection[0].list == "studies")
            pick_study(selection[0].id);
    });
    connect(&document_, &Document::checked, this, [this] {
        Problems const& problems = document_.problems();
        activity_->setTabText(problems_tab,
                              problems.empty() ? "Problems" : QString{"Problems (%1)"}.arg(problems.size()));
        activity_->setTabIcon(problems_tab, problems.empty() ? QIcon{} : icon_of(problems.front().severity));
    });

    connect(&jobs_, &JobRunner::job_finished, this, &MainWindow::take_result);
    connect(&jobs_, &JobRunner::jobs_changed, this, [this] { stop_action_->setEnabled(jobs_.is_busy()); });
    connect(&jobs_, &JobRunner::preview_ready, this,
            [this](int job, std::shared_ptr<Result const> const& result) {
                workspace_->show_preview(result, is_awaited(job));
                edits_at_start_.erase(job); // It comes to the front once.
            });
    connect(workspace_, &Workspace::rerun_requested, this,
            [this](std::string const& id, ExtraRun const* extra) {
                std::optional<Study> study = picked_study();
                if (auto const* named = find_by_id(document_.project().studies, id); named && study)
                    study = *named;
                if (auto const* field =
                        study && extra ? find_field(fields_of("studies", *study), extra->field) : nullptr)
                    field->set(*study, extra->value);
                run_study(study);
            });
    connect(study_picker_, &QComboBox::currentIndexChanged, canvas, [this, canvas](int index) {
        auto const& studies = document_.project().studies;
        canvas->mark_faults(index >= 0 && index < std::ssize(studies) ? faults_of(studies[index])
                                                                      : std::set<std::string>{});
    });
    connect(canvas, &Canvas::menu_opening, this, [this](QMenu* menu, ElementRef const& element) {
        if (element.list == "buses" &&
            std::ranges::count(document_.project().sites, element.id, &Site::bus) == 0)
            menu->addAction("Mark as a candidate site", this, [this, element] {
                document_.edit("Add site", [&](Edit& edit) {
                    document_.select_after_edit({add_equipment(edit, Part::site, element.id)});
                });
            });
        add_microgrid_entries(*menu, document_, element);
        add_fault_entries(*menu, document_, element, study_picker_->currentData().toString().toStdString(),
                          [this](std::string const& study) { pick_study(study); });
    });
    connect(canvas, &Canvas::hint, this, [this](QString const& text) { statusBar()->showMessage(text); });
    connect(canvas, &Canvas::properties_requested, this, [this] { show_properties(); });
    connect(properties_, &PropertyEditor::profile_requested, this, &MainWindow::edit_profile);
    connect(tree_, &ProjectTree::element_picked, canvas, &Canvas::reveal);
    connect(tree_, &ProjectTree::run_picked, this,
            [this](std::string const& id) { workspace_->show_run(id, true); });
    connect(tree_, &ProjectTree::element_activated, this, [this](ElementRef const& element) {
        if (element.list == "profiles")
            edit_profile(element.id);
        else
            show_properties();
    });
    connect(problems_, &ProblemList::problem_picked, this, [this, canvas](Problem const& problem) {
        document_.select(problem.element.list.empty() ? Selection{} : Selection{problem.element});
        workspace_->show_drawing();
        canvas->reveal(problem.element);
        show_properties(problem.field);
    });
}

} // namespace islet::ui
