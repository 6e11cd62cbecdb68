#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

namespace islet {

struct Result;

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

/// How a running study is watched and stopped. Both functions are called by one thread at a time.
struct RunControl {
    std::stop_token stop;
    std::function<void(Progress const&)> on_progress;
    /// If set, a long study sends checked plans to look at while it searches for a better one.
    std::function<void(std::shared_ptr<Result const>)> on_preview;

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
