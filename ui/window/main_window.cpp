#include "ui/window/main_window.hpp"

#include "studies/run_study.hpp"
#include "ui/document/starters.hpp"
#include "ui/imports/catalogue_dialog.hpp"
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

#include <utility>

namespace islet::ui {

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
    workspace_->show_latest_runs();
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

void MainWindow::set_dark(bool dark) {
    QSettings{}.setValue("dark", dark);
    apply_theme(dark);
    workspace_->restyle();
    emit jobs_.jobs_changed();
}

bool MainWindow::commit_typing() const {
    return findChild<ElementTables*>()->commit() && properties_->commit();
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
