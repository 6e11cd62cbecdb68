#pragma once

#include "studies/study_kind.hpp"
#include "ui/canvas/canvas.hpp"

class QTabWidget;
class QVBoxLayout;

namespace islet::ui {

class LiveBar;
class Notice;
class ResultPage;
class TimeBar;

/// The middle of the window: the drawing and the results as tabs, over the time slider that they share.
class Workspace : public QWidget {
    Q_OBJECT
public:
    explicit Workspace(Document& document);
    ~Workspace() override;

    Canvas& canvas() { return *canvas_; }
    ResultCursor& cursor() { return cursor_; }
    TimeBar& time_bar() { return *time_bar_; }
    LiveBar& live_bar() { return *live_bar_; }
    /// Each is null if there is no such page.
    Run const* run_in_front() const;
    Run const* run_of(Result const* result) const;

    void show_drawing();
    /// Opens a run in its study's tab and on the drawing. With `raise`, that tab comes to the front.
    void show_run(std::string const& id, bool raise);
    /// The newest of each study, as far as they are quickly read.
    void show_latest_runs();
    /// Likewise, for a plan from a job that is still running.
    void show_preview(std::shared_ptr<Result const> const& result, bool raise);
    void drop_preview(std::string const& study);
    void show_comparison(Result comparison);
    void add_notice(Notice* notice);
    /// Builds the open pages again, in the current theme.
    void restyle();

signals:
    void rerun_requested(std::string const& study, islet::ExtraRun const* extra);
    void point_requested(islet::Run const& sweep, int number);
    void period_clicked();
    void explanation_requested();
    void exercise_requested(islet::Run const& run);

private:
    ResultPage* page_at(int index) const;
    /// One past the last tab if it has none.
    int tab_of(std::string const& study) const;
    void open(Run const& run, bool raise, std::shared_ptr<Result const> const& previous = {});
    void show_live(Run const& run, std::shared_ptr<Result const> const& previous);
    ResultPage* make_page(Run const& run, std::shared_ptr<Result const> const& previous = {});
    void replace_tab(int index, ResultPage* page);
    void close_tab(int index);
    void start_afresh();
    void drop_deleted_runs();

    Document& document_;
    ResultCursor cursor_;
    Canvas* canvas_;
    QTabWidget* tabs_;
    TimeBar* time_bar_;
    LiveBar* live_bar_;
    /// The name on the tab of the live result.
    std::string live_study_;
    QVBoxLayout* notices_;
};

} // namespace islet::ui
