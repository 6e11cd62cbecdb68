#pragma once

#include "ui/window/import_controller.hpp"

#include <QMainWindow>

class QComboBox;
class QStackedWidget;
class QTabWidget;

namespace islet::ui {

class ProblemList;
class ProjectTree;
class PropertyEditor;
class StartPage;
class Workspace;

/// Puts the parts of the studio together. main_window_menus.cpp has its menus and toolbar, and
/// main_window_questions.cpp its tariffs, sweeps and comparisons.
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
    void build_docks();
    void build_file_menu();
    void build_edit_menu();
    void build_view_menu();
    void build_study_menu();
    void build_help_menu();
    QAction* add_command(QMenu* menu, char const* name, QString const& text, QKeySequence const& keys,
                         std::function<void()> action, bool needs_project = true);
    void connect_parts();

    void show_start_page();
    void show_project();
    void offer_typical_day(QStringList const& notes);
    void refresh_title();
    void refresh_study_picker();
    void set_dark(bool dark);

    std::optional<Study> picked_study() const;
    void run_study(std::optional<Study> const& study);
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
};

} // namespace islet::ui
