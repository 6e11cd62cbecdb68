#include "ui/jobs/job_runner.hpp"

#include "studies/run_study.hpp"

namespace islet::ui {

JobRunner::~JobRunner() {
    for (auto& job : jobs_)
        job.worker.request_stop();
    jobs_.clear();
}

int JobRunner::start(Project project, Study study, std::vector<std::shared_ptr<Result const>> earlier) {
    Job& job = jobs_.emplace_back();
    job.status = {next_number_++, study.id};
    job.project = std::move(project);
    job.study = std::move(study);
    job.earlier = std::move(earlier);
    start_waiting_jobs();
    return job.status.number;
}

void JobRunner::start_waiting_jobs() {
    auto free_slots =
        std::max<std::ptrdiff_t>(2, std::thread::hardware_concurrency()) -
        std::ranges::count(jobs_, JobState::running, [](Job const& job) { return job.status.state; });
    for (auto& job : jobs_) {
        if (job.status.state != JobState::waiting || free_slots-- <= 0)
            continue;
        job.status.state = JobState::running;
        job.clock.start();
        job.worker = std::jthread{[this, &job](std::stop_token const& stop) { work(job, stop); }};
    }
    emit jobs_changed();
}

void JobRunner::work(Job& job, std::stop_token const& stop) {
    RunControl control{stop, [&job](Progress const& progress) {
                           std::scoped_lock const lock{job.progress_mutex};
                           // A stage with no cost of its own leaves the best so far on show.
                           auto const best =
                               progress.objective ? progress.objective : job.status.progress.objective;
                           job.status.progress = progress;
                           job.status.progress.objective = best;
                       }};
    control.on_preview = [this, number = job.status.number](std::shared_ptr<Result const> const& result) {
        QMetaObject::invokeMethod(
            this,
            [this, number, result] {
                if (std::ranges::any_of(jobs_, [&](Job const& each) { return each.status.number == number; }))
                    emit preview_ready(number, result);
            },
            Qt::QueuedConnection);
    };
    control.earlier = std::move(job.earlier);
    std::optional<Run> run;
    std::string refusal;
    try {
        run = Run::of(job.project, run_study(job.project, job.study, control));
    } catch (std::exception const& error) {
        refusal = error.what();
    }
    QMetaObject::invokeMethod(
        this, [this, number = job.status.number, run, refusal] { finish(number, run, refusal); },
        Qt::QueuedConnection);
}

void JobRunner::finish(int number, std::optional<Run> run, std::string refusal) {
    auto const job = std::ranges::find(jobs_, number, [](Job const& each) { return each.status.number; });
    if (job == jobs_.end())
        return;
    job->worker = {};
    job->project = {};
    job->status.state = JobState::finished;
    job->status.seconds = run ? run->result->seconds : 0;
    job->status.run = std::move(run);
    job->status.refusal = std::move(refusal);
    JobStatus const status = job->status;
    start_waiting_jobs();
    emit job_finished(status);
}

void JobRunner::stop(int number) {
    for (auto& job : jobs_) {
        if (job.status.number != number || job.status.state == JobState::finished)
            continue;
        job.status.stopping = true;
        job.worker.request_stop();
        if (job.status.state == JobState::waiting) {
            job.status.state = JobState::finished;
            job.project = {};
        }
    }
    emit jobs_changed();
}

void JobRunner::stop_all() {
    for (auto const& job : jobs_)
        stop(job.status.number);
}

void JobRunner::clear() {
    stop_all();
    jobs_.clear();
    emit jobs_changed();
}

std::vector<JobStatus> JobRunner::statuses() const {
    std::vector<JobStatus> all;
    for (auto const& job : jobs_) {
        std::scoped_lock const lock{job.progress_mutex};
        all.push_back(job.status);
        if (job.status.state == JobState::running)
            all.back().seconds = static_cast<double>(job.clock.elapsed()) / 1000;
    }
    return all;
}

bool JobRunner::is_busy() const {
    return std::ranges::any_of(jobs_, [](Job const& job) { return job.status.state != JobState::finished; });
}

} // namespace islet::ui
