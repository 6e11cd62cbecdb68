#pragma once

#include "teaching/exercise.hpp"
#include "teaching/lesson.hpp"
#include "ui/window/import_controller.hpp"

#include <QMainWindow>

class QComboBox;
class QStackedWidget;
class QTabWidget;

namespace islet::ui {

class Canvas;
class ProblemList;
class ProjectTree;
class PropertyEditor;
class StartPage;
class Workspace;

/// Puts the parts of the studio together. Its menus, its editing commands, its questions (tariffs, sweeps and
/// comparisons), its reports and its teaching each have a file main_window_*.cpp.
class MainWindow : public QMainWindow {
    Q_OBJECT
public:
    MainWindow();
    ~MainWindow() override;

    Document& document() { return document_; }
    JobRunner& jobs() { return jobs_; }
    FileController& files() { return files_; }
    ImportController& imports() { return imports_; }
    Workspace& workspace() { return *workspace_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    enum ActivityTab { jobs_tab, problems_tab, tables_tab };

    QDockWidget* add_dock(QString const& title, QWidget* content, Qt::DockWidgetArea area);
    void build_teaching_docks();
    void build_docks();
    void build_file_menu();
    void build_edit_menu();
    void build_view_menu();
    void build_study_menu();
    void build_help_menu();
    void add_clipboard_commands(QMenu& menu);
    void add_drawing_commands(QMenu& menu);
    void add_layer_commands(QMenu& menu);
    void add_find_box();
    /// An InputError from the action goes to the status bar.
    void attempt_on_canvas(std::function<void(Canvas&)> const& action);
    /// Brings one of the bottom tabs to the front, at a useful height.
    void make_room_for(QWidget* tab);
    void focus_next_panel();
    QAction* add_command(QMenu* menu, char const* name, QString const& text, QKeySequence const& keys,
                         std::function<void()> action, bool needs_project = true);
    void connect_parts();

    void show_start_page();
    void show_project();
    void offer_typical_day(QStringList const& notes);
    void refresh_title();
    void refresh_study_picker();
    void set_dark(bool dark);

    /// Stores whatever is being typed. False if it is refused.
    bool commit_typing() const;
    std::optional<Study> picked_study() const;
    void pick_study(std::string const& id);
    /// Returns the job's number, if it starts.
    std::optional<int> run_study(std::optional<Study> const& study);
    /// With the picked study's current run: at once, or when it has been run.
    void with_current_run(std::function<void(Run const&)> const& use);
    void take_result(JobStatus const& job);
    bool is_awaited(int job) const;
    void show_properties(std::string const& field = {});
    void edit_profile(std::string const& id);
    void show_catalogue();
    void edit_tariff(std::string const& id);
    void sweep_field(std::string const& element, std::string const& key);
    void open_point(Run const& sweep, int number);
    void compare_runs();
    void delete_selection();
    void show_report();
    Figure drawing_figure();
    void open_lesson(Lesson const& lesson);
    void leave_lesson();
    void take_step(LessonStep const& step);
    void pin_field(std::string const& element, std::string const& key);
    void explain_period();
    void try_picked_study();
    void try_dispatch(Run const& run);
    /// With no link, the method of the study in hand.
    void show_help(QString link = {});
    QByteArray docks_to_keep() const;

    Document document_;
    JobRunner jobs_;
    FileController files_;
    ImportController imports_;
    Workspace* workspace_;
    PropertyEditor* properties_;
    ProjectTree* tree_;
    ProblemList* problems_;
    QTabWidget* activity_;
    QStackedWidget* pages_;
    QToolBar* toolbar_;
    QComboBox* study_picker_;
    StartPage* start_page_ = nullptr;
    QAction* stop_action_ = nullptr;
    std::vector<QAction*> project_actions_;
    /// How the docks stood when the project was last on show.
    QByteArray dock_state_;
    /// Counts edits, so that a result comes to the front only if the user has not gone on working.
    int edits_ = 0;
    std::map<int, int> edits_at_start_;
    /// What waits for a job's run, unless the user edits meanwhile.
    struct AwaitedRun {
        int job = 0, edits = 0;
        std::function<void(Run const&)> use;
    } awaited_run_;
    QDockWidget *why_dock_ = nullptr, *lesson_dock_ = nullptr;
    QByteArray docks_before_lesson_;
    bool has_explained_ = false;
    /// Dispatches made by hand, by the fingerprint of their schedule.
    std::map<std::string, Dispatch> attempts_;
};

} // namespace islet::ui
