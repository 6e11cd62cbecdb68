#include "ui/window/main_window.hpp"

#include "studies/run_study.hpp"
#include "ui/document/starters.hpp"
#include "ui/imports/catalogue_dialog.hpp"
#include "ui/panels/job_list.hpp"
#include "ui/panels/palette.hpp"
#include "ui/panels/problem_list.hpp"
#include "ui/panels/profile_editor.hpp"
#include "ui/panels/project_tree.hpp"
#include "ui/panels/property_editor.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"
#include "ui/tables/element_tables.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/window/fault_menu.hpp"
#include "ui/window/microgrid_menu.hpp"
#include "ui/window/start_page.hpp"
#include "ui/window/workspace.hpp"

#include <QApplication>
#include <QCloseEvent>
#include <QComboBox>
#include <QDockWidget>
#include <QMenu>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabWidget>
#include <QToolBar>
#include <QUndoView>

#include <utility>

namespace islet::ui {
namespace {

enum ActivityTab { jobs_tab, problems_tab, tables_tab };

} // namespace

MainWindow::MainWindow()
    : files_{*this, document_, jobs_, [this] { return commit_typing(); }}, imports_{*this, document_, files_},
      workspace_{new Workspace{document_}}, properties_{new PropertyEditor{document_}},
      tree_{new ProjectTree{document_}}, problems_{new ProblemList{document_}}, activity_{new QTabWidget},
      pages_{new QStackedWidget}, toolbar_{addToolBar("Toolbar")}, study_picker_{new QComboBox} {
    setWindowIcon(QIcon{":/icons/islet.svg"});
    setAcceptDrops(true);
    setCentralWidget(pages_);
    toolbar_->setObjectName("toolbar");
    toolbar_->setMovable(false);
    toolbar_->setIconSize({20, 20});
    toolbar_->toggleViewAction()->setVisible(false);

    QSettings const settings;
    resize(QSize{1440, 900}.boundedTo(screen()->availableSize()));
    if (!restoreGeometry(settings.value("window/geometry").toByteArray()) &&
        screen()->availableSize().height() < 950)
        setWindowState(Qt::WindowMaximized);
    build_docks();
    build_teaching_docks();
    build_file_menu();
    build_edit_menu();
    build_view_menu();
    build_study_menu();
    build_help_menu();
    add_find_box();
    start_page_ =
        new StartPage{findChild<QAction*>("new"), findChild<QAction*>("open"), findChild<QAction*>("import")};
    start_page_->set_recent(files_.recent_files());
    pages_->addWidget(start_page_);
    pages_->addWidget(workspace_);
    connect_parts();

    dock_state_ = settings.value("window/docks").toByteArray();
    show_start_page();
}

MainWindow::~MainWindow() {
    // The widgets refer to the document and the jobs, which are members and would otherwise go first.
    jobs_.clear();
    document_.history().disconnect();
    document_.disconnect();
    jobs_.disconnect();
    qDeleteAll(findChildren<QDockWidget*>());
    delete pages_;
}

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

void MainWindow::show_start_page() {
    dock_state_ = docks_to_keep();
    docks_before_lesson_.clear();
    pages_->setCurrentWidget(start_page_);
    for (auto* dock : findChildren<QDockWidget*>())
        dock->hide();
    toolbar_->hide();
    statusBar()->hide();
    for (auto* action : project_actions_)
        action->setEnabled(false);
    refresh_title();
}

void MainWindow::show_project() {
    if (pages_->currentWidget() != workspace_) {
        pages_->setCurrentWidget(workspace_);
        for (auto* dock : findChildren<QDockWidget*>())
            dock->setVisible(dock != why_dock_ && dock != lesson_dock_);
        if (!restoreState(dock_state_)) {
            resizeDocks({findChild<QDockWidget*>("Project"), findChild<QDockWidget*>("Properties")},
                        {205, 290}, Qt::Horizontal);
            resizeDocks({findChild<QDockWidget*>("Jobs and problems")}, {104}, Qt::Vertical);
        }
        leave_lesson();
        toolbar_->show();
        statusBar()->show();
        for (auto* action : project_actions_)
            action->setEnabled(true);
    }
    study_picker_->setCurrentIndex(0);
    activity_->setCurrentIndex(
        has_errors(document_.problems()) && !document_.project().buses.empty() ? problems_tab : jobs_tab);
    std::map<std::string, std::string> latest;
    for (auto const& run : document_.runs())
        latest[run.result->study] = run.id;
    for (auto const& run : document_.runs())
        if (latest[run.result->study] == run.id)
            workspace_->show_run(run.id, false);
    workspace_->canvas().setFocus();
    refresh_title();
}

void MainWindow::offer_typical_day(QStringList const& notes) {
    if (!notes.isEmpty())
        workspace_->add_notice(new Notice{Severity::warning, notes.join('\n')});
    if (!document_.project().profiles.empty())
        return;
    auto* offer = new Notice{Severity::note,
                             "The file has one moment's load and price. To schedule a day, let them vary."};
    offer->add_button("Use a typical day", [this, offer] {
        document_.edit("Use a typical day", apply_typical_day);
        offer->deleteLater();
    });
    workspace_->add_notice(offer);
}

void MainWindow::refresh_title() {
    bool const has_project = pages_->currentWidget() == workspace_;
    setWindowTitle(has_project ? files_.display_name().replace("[*]", "[*][*]") + "[*] – Islet" : "Islet[*]");
    setWindowModified(has_project && document_.is_modified());
}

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

void MainWindow::set_dark(bool dark) {
    QSettings{}.setValue("dark", dark);
    apply_theme(dark);
    workspace_->restyle();
    emit jobs_.jobs_changed();
}

bool MainWindow::commit_typing() const {
    return findChild<ElementTables*>()->commit() && properties_->commit();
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
    std::vector<std::shared_ptr<Result const>> earlier(document_.runs().size());
    std::ranges::transform(document_.runs(), earlier.begin(), &Run::result);
    int const job = jobs_.start(document_.project(), *study, std::move(earlier));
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

void MainWindow::show_properties(std::string const& field) {
    properties_->parentWidget()->show();
    properties_->focus_field(field);
}

void MainWindow::edit_profile(std::string const& id) {
    auto const* profile = find_by_id(document_.project().profiles, id);
    if (!profile)
        return;
    ProfileEditor editor{*profile, document_.project().info.start, this};
    if (editor.exec() == QDialog::Accepted)
        document_.edit("Edit profile", [&](Edit& edit) {
            edit.modify({"profiles", editor.profile().id},
                        [&](Element& element) { static_cast<Profile&>(element) = editor.profile(); });
        });
}

void MainWindow::show_catalogue() {
    if (commit_typing())
        CatalogueDialog{document_, this}.exec();
}

void MainWindow::delete_selection() {
    if (auto* tables = findChild<ElementTables*>(); tables->hasFocus())
        tables->delete_or_clear();
    else if (auto const run = tree_->current_run())
        document_.remove_run(*run);
    else
        workspace_->canvas().delete_selection();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(files_.may_leave());
    if (!event->isAccepted())
        return;
    jobs_.clear();
    files_.recovery().drop();
    QSettings settings;
    settings.setValue("window/geometry", saveGeometry());
    settings.setValue("window/docks", docks_to_keep());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (auto const urls = event->mimeData()->urls();
        !urls.isEmpty() && std::ranges::all_of(urls, &QUrl::isLocalFile))
        event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    QStringList files;
    for (auto const& url : event->mimeData()->urls())
        files.push_back(url.toLocalFile());
    // Later, so that a question does not hold up the program that the files came from.
    QTimer::singleShot(0, this, [this, files] { imports_.take(files); });
}

} // namespace islet::ui
