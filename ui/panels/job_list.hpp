#pragma once

#include "ui/jobs/job_runner.hpp"

#include <QTimer>
#include <QTreeWidget>

namespace islet::ui {

/// The jobs of this project, newest first, each with its progress, gap and Stop.
class JobList : public QTreeWidget {
    Q_OBJECT
public:
    enum Column {
        study_column,
        state_column,
        progress_column,
        cost_column,
        gap_column,
        time_column,
        stop_column
    };

    explicit JobList(JobRunner& runner);

signals:
    void run_picked(std::string const& id);

private:
    void refresh();
    void add_row(int job_number);
    void show_job(QTreeWidgetItem& item, JobStatus const& job);

    JobRunner& runner_;
    QTimer ticker_;
};

} // namespace islet::ui
