#pragma once

#include "studies/study_kind.hpp"
#include "ui/document/document.hpp"
#include "ui/document/result_cursor.hpp"

#include <QScrollArea>
#include <set>

class QHBoxLayout;
class QVBoxLayout;

namespace islet::ui {

class ChartView;
class Notice;

/// A run as a page: verdict, messages, headline figures, charts and tables. It knows no study.
/// A run with no id is a comparison, a live result, or a preview of one still going.
class ResultPage : public QScrollArea {
    Q_OBJECT
public:
    /// `previous` is drawn faintly behind it.
    ResultPage(Run run, Document& document, ResultCursor& cursor,
               std::shared_ptr<Result const> previous = {});

    Run const& run() const { return run_; }
    bool is_comparison() const { return result_.kind == "comparison"; }

signals:
    /// With one of its kind's extra runs, or null.
    void rerun_requested(islet::ExtraRun const* extra);
    /// The user asks to see where a message applies.
    void place_requested(islet::ElementRef const& element, int period);
    void point_requested(int number);
    void period_clicked();
    void exercise_requested();

private:
    void add_heading();
    void add_status();
    void add_point_tools();
    void feature(Table const& table);
    QString proposal_obstacle() const;
    void add_messages();
    void add_proposal();
    void add_headlines();
    void add_extra_runs();
    void apply(Fix const& fix);
    void apply_plan();
    void add_charts();
    void add_tables();
    void follow_cursor();
    void follow_selection();

    Run run_;
    Result const& result_;
    std::shared_ptr<Result const> previous_;
    Document& document_;
    ResultCursor& cursor_;
    QVBoxLayout* column_;
    QHBoxLayout* status_row_ = nullptr;
    std::vector<ChartView*> charts_;
    /// Those that stand above the charts, and so need no tab.
    std::set<std::string> featured_tables_;
};

/// "20 Dec 14:05", in local time.
QString when_created(std::string const& created);

} // namespace islet::ui
