#pragma once

#include "io/store/store.hpp"
#include "model/run_control.hpp"

#include <QElapsedTimer>
#include <QObject>

#include <list>
#include <mutex>
#include <thread>

namespace islet::ui {

enum class JobState { waiting, running, finished };

/// What the window may know of a job.
struct JobStatus {
    int number = 0;
    std::string study;
    JobState state = JobState::waiting;
    bool stopping = false;
    Progress progress;
    double seconds = 0;
    /// Once finished: its run, or why the input was refused. Neither if it was stopped while waiting.
    std::optional<Run> run;
    std::string refusal;
};

/// Runs studies on copies of the project, each in its own thread, a few at a time.
class JobRunner : public QObject {
    Q_OBJECT
public:
    JobRunner() = default;
    ~JobRunner() override;

    /// Returns the job's number. The points of a sweep and the sizes of a design are taken from `earlier`
    /// results.
    int start(Project project, Study study, std::vector<std::shared_ptr<Result const>> earlier = {});
    void stop(int number);
    void stop_all();
    /// Stops everything and forgets it; no signal follows for those jobs.
    void clear();

    std::vector<JobStatus> statuses() const;
    bool is_busy() const;

signals:
    void jobs_changed();
    void job_finished(islet::ui::JobStatus const& job);
    void preview_ready(int job_number, std::shared_ptr<islet::Result const> const& result);

private:
    struct Job {
        JobStatus status;
        Project project;
        Study study;
        QElapsedTimer clock;
        std::vector<std::shared_ptr<Result const>> earlier;
        /// Guards status.progress, the only thing that the worker writes.
        mutable std::mutex progress_mutex;
        std::jthread worker;
    };

    void start_waiting_jobs();
    void work(Job& job, std::stop_token const& stop);
    void finish(int number, std::optional<Run> run, std::string refusal);

    std::list<Job> jobs_;
    int next_number_ = 1;
};

} // namespace islet::ui
