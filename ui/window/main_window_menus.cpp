#include "ui/window/main_window.hpp"

#include "studies/study_kind.hpp"
#include "ui/dialogs/stored_results_dialog.hpp"
#include "ui/panels/project_tree.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"
#include "ui/tables/element_tables.hpp"
#include "ui/window/time_bar.hpp"
#include "ui/window/workspace.hpp"

#include <QApplication>
#include <QComboBox>
#include <QDockWidget>
#include <QFile>
#include <QMenuBar>
#include <QMessageBox>
#include <QToolBar>
#include <QToolButton>

namespace islet::ui {

QAction* MainWindow::add_command(QMenu* menu, char const* name, QString const& text, QKeySequence const& keys,
                                 std::function<void()> action, bool needs_project) {
    QAction* command = menu->addAction(text, keys, this, std::move(action));
    command->setObjectName(name);
    if (QFile::exists(QString{":/icons/%1.svg"}.arg(name)))
        command->setIcon(icon(name));
    if (!keys.isEmpty())
        command->setToolTip(
            QString{"%1 (%2)"}.arg(command->iconText(), keys.toString(QKeySequence::NativeText)));
    if (needs_project)
        project_actions_.push_back(command);
    return command;
}

void MainWindow::build_file_menu() {
    QMenu* menu = menuBar()->addMenu("&File");
    toolbar_->addAction(add_command(
        menu, "new", "&New project", QKeySequence::New, [this] { files_.create(); }, false));
    toolbar_->addAction(add_command(
        menu, "open", "&Open…", QKeySequence::Open, [this] { files_.ask_to_open(); }, false));
    toolbar_->addAction(add_command(
        menu, "import", "&Import…", Qt::CTRL | Qt::Key_I, [this] { imports_.ask_to_import(); }, false));
    QMenu* recent = menu->addMenu("Open &recent");
    connect(menu, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (auto const& file : files_.recent_files())
            recent->addAction(as_caption(file), this, [this, file] { files_.open(file); });
        recent->setEnabled(!recent->isEmpty());
    });
    add_command(
        menu, "recover", "Reco&ver unsaved work…", {},
        [this] {
            if (!files_.offer_recovery())
                ask(this, "Unsaved work", "No unsaved work was left behind.", {"OK"});
        },
        false);
    menu->addSeparator();
    toolbar_->addAction(add_command(menu, "save", "&Save", QKeySequence::Save, [this] { files_.save(); }));
    add_command(menu, "save_as", "Save &as…", Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { files_.save_as(); });
    add_command(menu, "export_drawing", "Export the &drawing…", {},
                [this] { files_.export_drawing([this] { return drawing_figure(); }); });
    add_command(menu, "export_json", "Export as &JSON…", {}, [this] { files_.export_json(); });
    add_command(menu, "export_tables", "Export as &tables…", {}, [this] { files_.export_network(true); });
    add_command(menu, "export_matpower", "Export for &MATPOWER…", {},
                [this] { files_.export_network(false); });
    menu->addSeparator();
    add_command(menu, "home", "&Close project", Qt::CTRL | Qt::Key_W, [this] { files_.close_project(); });
    add_command(
        menu, "quit", "&Quit", Qt::CTRL | Qt::Key_Q, [this] { close(); }, false);
    toolbar_->addSeparator();
}

void MainWindow::build_edit_menu() {
    QMenu* menu = menuBar()->addMenu("&Edit");
    QAction* undo = document_.history().createUndoAction(this, "&Undo");
    QAction* redo = document_.history().createRedoAction(this, "&Redo");
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    undo->setIcon(icon("undo"));
    redo->setIcon(icon("redo"));
    menu->addActions({undo, redo});
    toolbar_->addActions({undo, redo});
    toolbar_->addSeparator();
    menu->addSeparator();
    add_clipboard_commands(*menu);
    QAction* remove =
        add_command(menu, "delete", "&Delete", QKeySequence::Delete, [this] { delete_selection(); });
    remove->setShortcutContext(Qt::WidgetWithChildrenShortcut);
    workspace_->canvas().addAction(remove);
    add_command(menu, "select_all", "Select &all", QKeySequence::SelectAll, [this] {
        Selection all;
        for (auto const& shape : workspace_->canvas().diagram().shapes())
            all.push_back(shape.element);
        document_.select(std::move(all));
    });
    menu->addSeparator();
    add_drawing_commands(*menu);
    menu->addSeparator();
    QAction* profile = add_command(menu, "profile", "&New profile…", {}, [this] {
        document_.edit("Add profile",
                       [this](Edit& edit) { document_.select_after_edit({add_profile(edit)}); });
        edit_profile(document_.project().profiles.back().id);
    });
    add_command(
        menu, "paste_series", "Paste a tim&e series…", Qt::CTRL | Qt::SHIFT | Qt::Key_V,
        [this] { imports_.paste_series(); }, false);
    add_command(
        menu, "catalogue", "E&quipment catalogue…", {}, [this] { show_catalogue(); }, false);
    add_command(menu, "typical_day", "Give steady loads a t&ypical day", {},
                [this] { document_.edit("Use a typical day", apply_typical_day); });
    add_command(menu, "project_settings", "Project &settings", {}, [this] {
        document_.select({});
        show_properties();
    });
    tree_->setContextMenuPolicy(Qt::ActionsContextMenu);
    tree_->addActions({remove, profile});
}

void MainWindow::build_view_menu() {
    QMenu* menu = menuBar()->addMenu("&View");
    auto const on_canvas = [this](std::function<void(Canvas&)> action) {
        return [this, action = std::move(action)] {
            workspace_->show_drawing();
            action(workspace_->canvas());
        };
    };
    add_command(menu, "drawing", "&Drawing", Qt::CTRL | Qt::Key_1,
                on_canvas([](Canvas& canvas) { canvas.setFocus(); }));
    toolbar_->addAction(
        add_command(menu, "fit", "&Fit to window", Qt::CTRL | Qt::Key_0, on_canvas(&Canvas::fit)));
    add_command(menu, "zoom_in", "Zoom &in", {}, on_canvas([](Canvas& canvas) { canvas.zoom_by(1.3); }))
        ->setShortcuts({Qt::CTRL | Qt::Key_Plus, Qt::CTRL | Qt::Key_Equal});
    add_command(menu, "zoom_out", "Zoom &out", QKeySequence::ZoomOut,
                on_canvas([](Canvas& canvas) { canvas.zoom_by(1 / 1.3); }));
    toolbar_->addAction(
        add_command(menu, "arrange", "&Arrange automatically", {}, on_canvas(&Canvas::arrange)));
    toolbar_->addSeparator();
    add_layer_commands(*menu);
    add_command(menu, "play", "&Play or pause", Qt::CTRL | Qt::Key_Space,
                [this] { workspace_->time_bar().toggle_playing(); });
    menu->addSeparator();
    add_command(menu, "tables", "&Tables", Qt::CTRL | Qt::Key_T,
                [this] { make_room_for(findChild<ElementTables*>()); });
    add_command(menu, "undo_history", "Undo &history", Qt::CTRL | Qt::Key_H,
                [this] { make_room_for(findChild<QWidget*>("history")); });
    add_command(menu, "next_panel", "&Next panel", Qt::Key_F6, [this] { focus_next_panel(); });
    menu->addSeparator();
    for (auto* dock : findChildren<QDockWidget*>()) {
        menu->addAction(dock->toggleViewAction());
        project_actions_.push_back(dock->toggleViewAction());
    }
    menu->addSeparator();
    QAction* dark = add_command(
        menu, "dark", "Dar&k theme", {}, [this] { set_dark(!theme().dark); }, false);
    dark->setCheckable(true);
    dark->setChecked(theme().dark);
}

void MainWindow::build_study_menu() {
    QMenu* menu = menuBar()->addMenu("&Study");
    QAction* run = add_command(menu, "run", "&Run", Qt::Key_F5, [this] { run_study(picked_study()); });
    stop_action_ = add_command(
        menu, "stop", "S&top", Qt::SHIFT | Qt::Key_F5, [this] { jobs_.stop_all(); }, false);
    stop_action_->setEnabled(false);
    stop_action_->setIcon(icon("stop", &Theme::danger));
    QAction* settings = add_command(menu, "settings", "Study &settings", {}, [this] {
        if (auto const study = picked_study(); study && !document_.project().studies.empty()) {
            document_.select({{"studies", study->id}});
            show_properties();
        }
    });
    QMenu* add = menu->addMenu("&New study");
    for (auto const& kind : study_kinds())
        add->addAction(qs(kind.label), this,
                       [this, &kind] {
                           document_.edit("Add study", [&](Edit& edit) {
                               document_.select_after_edit({add_study(edit, kind.key)});
                           });
                       })
            ->setObjectName("add_" + qs(kind.key));
    project_actions_.push_back(add->menuAction());
    tree_->insertAction(tree_->actions().front(), add->menuAction());
    QAction* compare =
        add_command(menu, "compare", "&Compare runs…", Qt::CTRL | Qt::Key_M, [this] { compare_runs(); });
    QAction* stored = add_command(menu, "stored_results", "Stored res&ults…", {},
                                  [this] { show_stored_results(document_, this); });
    tree_->addAction(stored);
    QAction* report = add_command(menu, "report", "Re&port…", QKeySequence::Print, [this] { show_report(); });
    add_command(menu, "explain", "&Why this hour?", Qt::Key_F2, [this] { explain_period(); });
    add_command(menu, "try", "Try it &yourself…", {}, [this] { try_picked_study(); });
    add_command(menu, "export_model", "Export the &model…", {}, [this] {
        if (auto const study = picked_study())
            files_.export_model(*study);
    });

    study_picker_->setObjectName("study_picker");
    study_picker_->setAccessibleName("Study");
    study_picker_->setMinimumWidth(190);
    toolbar_->addWidget(plain_label("Study ", "muted"));
    toolbar_->addWidget(study_picker_);
    toolbar_->addActions({settings, run, stop_action_});
    toolbar_->addSeparator();
    toolbar_->addActions({compare, report});
    report->setIconText("Report");
    run->setIcon(icon("play", &Theme::on_accent));
    run->setIconVisibleInMenu(false);
    compare->setIconText("Compare");
    for (QAction* action : {run, stop_action_, compare, report}) {
        auto* button = static_cast<QToolButton*>(toolbar_->widgetForAction(action));
        button->setObjectName(action->objectName() + "_button");
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    }
    set_role(toolbar_->widgetForAction(run), "primary");
}

void MainWindow::build_help_menu() {
    QMenu* menu = menuBar()->addMenu("&Help");
    add_command(
        menu, "help", "&Help on this study", Qt::Key_F1, [this] { show_help(); }, false);
    add_command(
        menu, "manual", "Using the &studio", {}, [this] { show_help("studio.md"); }, false);
    QMenu* course = menu->addMenu("&Lessons");
    for (auto const& lesson : lessons())
        course->addAction(qs(lesson.title), this, [this, &lesson] { open_lesson(lesson); });
    menu->addSeparator();
    add_command(
        menu, "about", "&About Islet", {},
        [this] {
            QMessageBox::about(this, "About Islet",
                               "<h3>Islet " + QApplication::applicationVersion() +
                                   "</h3>"
                                   "<p>Microgrid planning on balanced, radial networks in steady state.</p>"
                                   "<p>Built on Qt, QCustomPlot and SQLite. Its solver program uses COIN-OR "
                                   "CBC and Clp.</p>");
        },
        false);
}

} // namespace islet::ui
