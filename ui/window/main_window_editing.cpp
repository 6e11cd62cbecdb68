#include "ui/canvas/canvas.hpp"
#include "ui/canvas/clipboard.hpp"
#include "ui/canvas/overview.hpp"
#include "ui/document/alignment.hpp"
#include "ui/panels/find_box.hpp"
#include "ui/panels/project_tree.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/workspace.hpp"

#include <QApplication>
#include <QDockWidget>
#include <QMenu>
#include <QSettings>
#include <QStatusBar>
#include <QTabWidget>
#include <QToolBar>

namespace islet::ui {

void MainWindow::attempt_on_canvas(std::function<void(Canvas&)> const& action) {
    try {
        action(workspace_->canvas());
    } catch (InputError const& error) {
        statusBar()->showMessage(QString{error.what()}.section('\n', 0, 0));
    }
}

void MainWindow::add_clipboard_commands(QMenu& menu) {
    auto const add = [&](char const* name, char const* text, QKeySequence const& keys,
                         void (*action)(Canvas&)) {
        QAction* command =
            add_command(&menu, name, text, keys, [this, action] { attempt_on_canvas(action); });
        // Elsewhere these keys belong to a table or a text.
        command->setShortcutContext(Qt::WidgetWithChildrenShortcut);
        workspace_->canvas().addAction(command);
        tree_->addAction(command);
    };
    add("cut", "Cu&t", QKeySequence::Cut, cut_selection);
    add("copy", "&Copy", QKeySequence::Copy, copy_selection);
    add("paste", "&Paste", QKeySequence::Paste, paste_clipboard);
    add("duplicate", "Dupl&icate", Qt::CTRL | Qt::Key_D, duplicate_selection);
    connect(&workspace_->canvas(), &Canvas::menu_closing, this, [this](QMenu* popup, bool is_of_element) {
        for (char const* name : is_of_element
                                    ? std::vector{"cut", "copy", "paste", "duplicate", "align", "delete"}
                                    : std::vector{"paste"})
            if (name != std::string_view{"align"} || document_.selection().size() > 1)
                popup->addAction(findChild<QAction*>(name));
    });
}

void MainWindow::add_drawing_commands(QMenu& menu) {
    QMenu* alignments = menu.addMenu("Ali&gn");
    alignments->menuAction()->setObjectName("align");
    project_actions_.push_back(alignments->menuAction());
    for (auto const& [how, name, text, keys] :
         std::initializer_list<std::tuple<Alignment, char const*, char const*, QKeySequence>>{
             {Alignment::in_a_row, "align_row", "In a &row", Qt::CTRL | Qt::SHIFT | Qt::Key_H},
             {Alignment::in_a_column, "align_column", "In a &column", Qt::CTRL | Qt::SHIFT | Qt::Key_C},
             {Alignment::evenly_across, "align_across", "Evenly &across", {}},
             {Alignment::evenly_down, "align_down", "Evenly &down", {}},
             {Alignment::on_the_grid, "align_grid", "On the &grid", {}}}) {
        add_command(alignments, name, text, keys, [this, way = how] {
            attempt_on_canvas([&](Canvas& canvas) {
                document_.edit("Align", [&](Edit& edit) {
                    align(edit, document_.selection(), way, canvas.in_project({grid_step, 0}).x());
                });
            });
        });
    }
    add_command(&menu, "annotate", "Add an ann&otation", {}, [this] {
        workspace_->show_drawing();
        workspace_->canvas().annotate(QPointF{workspace_->canvas().width() / 2.0, 50});
    });
    add_command(&menu, "rename", "Rena&me", Qt::CTRL | Qt::Key_F2, [this] { show_properties("id"); });
    add_command(&menu, "find", "&Find by name", QKeySequence::Find,
                [this] { findChild<FindBox*>()->setFocus(); });
}

void MainWindow::add_find_box() {
    auto* space = new QWidget;
    space->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    auto* box = new FindBox{document_};
    toolbar_->addWidget(space);
    toolbar_->addWidget(box);
    connect(box, &FindBox::found, this, [this](ElementRef const& element) {
        document_.select({element});
        workspace_->show_drawing();
        workspace_->canvas().reveal(element);
        workspace_->canvas().setFocus();
    });
}

void MainWindow::add_layer_commands(QMenu& menu) {
    Canvas* canvas = &workspace_->canvas();
    QMenu* layers = menu.addMenu("&Layers");
    project_actions_.push_back(layers->menuAction());
    for (auto const& [layer, name, text] : std::initializer_list<std::tuple<Layer, char const*, char const*>>{
             {Layer::equipment, "equipment", "&Equipment"},
             {Layer::labels, "labels", "&Labels"},
             {Layer::results, "results", "Re&sults"},
             {Layer::roads, "roads", "&Roads and trucks"},
             {Layer::microgrids, "microgrids", "&Microgrid outlines"},
             {Layer::site_plans, "site_plans", "Site &plans"},
             {Layer::annotations, "annotations", "&Annotations"}}) {
        QAction* command = add_command(layers, name, text, {}, [canvas, own = layer] {
            canvas->show_layer(own, !canvas->layers().shows(own));
        });
        command->setCheckable(true);
        command->setChecked(true);
        connect(canvas, &Canvas::layers_changed, command,
                [canvas, command, own = layer] { command->setChecked(canvas->layers().shows(own)); });
    }
    auto const add_preference = [&](char const* name, char const* text,
                                    std::function<void(bool)> const& apply) {
        QAction* command = add_command(&menu, name, text, {}, [] {});
        command->setCheckable(true);
        command->setChecked(QSettings{}.value(name, true).toBool());
        apply(command->isChecked());
        connect(command, &QAction::toggled, this, [name, apply](bool is_on) {
            QSettings{}.setValue(name, is_on);
            apply(is_on);
        });
    };
    add_preference("snap", "&Snap to the grid", [canvas](bool is_on) { canvas->set_snapping(is_on); });
    add_preference("overview_map", "Overview &map",
                   [canvas](bool is_on) { canvas->overview().allow(is_on); });
}

void MainWindow::make_room_for(QWidget* tab) {
    auto* dock = static_cast<QDockWidget*>(activity_->parentWidget());
    dock->show();
    activity_->setCurrentWidget(tab);
    if (dock->height() < 200)
        resizeDocks({dock}, {height() * 2 / 5}, Qt::Vertical);
    tab->setFocus();
}

void MainWindow::focus_next_panel() {
    std::vector<QWidget*> panels{workspace_};
    for (auto* dock : findChildren<QDockWidget*>())
        if (dock->isVisible())
            panels.push_back(dock);
    auto const current = std::ranges::find_if(
        panels, [](QWidget const* panel) { return panel->isAncestorOf(QApplication::focusWidget()); });
    QWidget* next = current == panels.end() || current + 1 == panels.end() ? panels.front() : current[1];
    if (next == workspace_ && workspace_->canvas().isVisible()) {
        workspace_->canvas().setFocus();
        return;
    }
    for (QWidget* widget = next->nextInFocusChain(); widget != next; widget = widget->nextInFocusChain()) {
        if (next->isAncestorOf(widget) && widget->isVisible() && widget->isEnabled() &&
            (widget->focusPolicy() & Qt::TabFocus) != 0) {
            widget->setFocus(Qt::TabFocusReason);
            return;
        }
    }
}

} // namespace islet::ui
