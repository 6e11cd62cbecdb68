#include "ui/jobs/latest_task.hpp"

#include <QThreadPool>

#include <utility>

namespace islet::ui {

LatestTask::LatestTask() {
    timer_.setInterval(15);
    connect(&timer_, &QTimer::timeout, this, &LatestTask::poll);
}

void LatestTask::request(Work work) {
    waiting_ = std::move(work);
    if (is_busy())
        stop_.request_stop();
    else
        start_waiting_work();
}

void LatestTask::start_waiting_work() {
    stop_ = {};
    auto const task =
        std::make_shared<std::packaged_task<Delivery(std::stop_token)>>(std::exchange(waiting_, {}));
    running_ = task->get_future();
    QThreadPool::globalInstance()->start([task, stop = stop_.get_token()] { (*task)(stop); });
    timer_.start();
}

void LatestTask::poll() {
    if (running_.wait_for(std::chrono::seconds{0}) != std::future_status::ready)
        return;
    if (waiting_) {
        start_waiting_work();
        return;
    }
    timer_.stop();
    running_.get()();
}

} // namespace islet::ui
