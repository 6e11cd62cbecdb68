#pragma once

#include "results/result.hpp"

#include "model/run_control.hpp"

#include <future>

namespace islet {

/// A plan that is worked out on another thread, with no progress reports. It stops with the study, and when
/// it is destroyed.
class SideJob {
public:
    SideJob(RunControl const& study, std::function<Result(RunControl const&)> work)
        : control_{.stop = stop_.get_token(), .deadline = study.deadline},
          forward_{study.stop, [this] { stop_.request_stop(); }},
          result_{std::async(std::launch::async, std::move(work), std::cref(control_))} {}
    SideJob(SideJob const&) = delete;
    SideJob& operator=(SideJob const&) = delete;
    ~SideJob() { stop_.request_stop(); }

    Result take() { return result_.get(); }

private:
    std::stop_source stop_;
    RunControl control_;
    std::stop_callback<std::function<void()>> forward_;
    std::future<Result> result_;
};

} // namespace islet
