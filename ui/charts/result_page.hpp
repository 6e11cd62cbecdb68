#pragma once

#include "ui/document/document.hpp"
#include "ui/document/result_cursor.hpp"

#include <QScrollArea>

class QVBoxLayout;

namespace islet::ui {

class ChartView;
class Notice;

/// A run as a page: verdict, messages, headline figures, charts and tables. It knows no study.
class ResultPage : public QScrollArea {
    Q_OBJECT
public:
    ResultPage(Run run, Document& document, ResultCursor& cursor);

    Run const& run() const { return run_; }

signals:
    void rerun_requested();
    /// The user asks to see where a message applies.
    void place_requested(islet::ElementRef const& element, int period);

private:
    void add_heading();
    void add_messages();
    void add_headlines();
    void add_charts();
    void add_tables();
    void follow_cursor();
    void follow_selection();

    Run run_;
    Result const& result_;
    Document& document_;
    ResultCursor& cursor_;
    QVBoxLayout* column_;
    std::vector<ChartView*> charts_;
};

/// "20 Dec 14:05", in local time.
QString when_created(Run const& run);

} // namespace islet::ui
