#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>

namespace islet {

struct Progress {
    std::string stage;
    std::optional<double> share_done;
    std::optional<double> objective;
    std::optional<double> gap;
};

/// Thrown inside a study to unwind once it has been asked to stop.
struct Stopped : std::exception {
    char const* what() const noexcept override { return "stopped"; }
};

/// How a running study is watched and stopped. `on_progress` is called on the study's thread.
struct RunControl {
    std::stop_token stop;
    std::function<void(Progress const&)> on_progress;

    void report(Progress const& progress) const {
        if (on_progress)
            on_progress(progress);
    }
    void throw_if_stopped() const {
        if (stop.stop_requested())
            throw Stopped{};
    }
};

} // namespace islet
