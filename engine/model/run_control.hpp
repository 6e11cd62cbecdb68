#pragma once

#include "model/deadline.hpp"

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace islet {

struct Result;

struct Progress {
    std::string stage;
    std::optional<double> share_done;
    std::optional<double> objective;
    std::optional<double> gap;
};

/// Thrown inside a study to unwind once it has been asked to stop, or is overdue.
struct Stopped : std::exception {
    char const* what() const noexcept override { return "stopped"; }
};

/// Which of a sweep's points this run is to do.
struct SweepShare {
    /// Point n, counted from 1, belongs to shard (n − 1) mod `shards` + 1. With shard 0, none is run.
    int shard = 1, shards = 1;
};

/// How a running study is watched and stopped. Both functions are called by one thread at a time.
struct RunControl {
    std::stop_token stop;
    std::function<void(Progress const&)> on_progress;
    /// If set, a long study sends checked plans to look at while it searches for a better one.
    std::function<void(std::shared_ptr<Result const>)> on_preview;
    SweepShare sweep;
    /// Of the whole study. `run_study` sets it from the study's time limit.
    Deadline deadline;
    /// Those of the same inputs supply a sweep with the points that they have, and a study with a design's
    /// sizes.
    std::vector<std::shared_ptr<Result const>> earlier;

    /// For a step that reports nothing.
    RunControl quiet() const { return {.stop = stop, .deadline = deadline}; }
    /// For a step whose reports go through `relay`.
    RunControl relayed(std::function<void(Progress const&)> relay) const {
        return {.stop = stop, .on_progress = std::move(relay), .deadline = deadline};
    }
    /// Whether nothing new should be begun.
    bool is_spent() const { return stop.stop_requested() || deadline.remaining_s() <= 0; }

    void report(Progress const& progress) const {
        if (on_progress)
            on_progress(progress);
    }
    void throw_if_stopped() const {
        if (stop.stop_requested() || deadline.is_overdue())
            throw Stopped{};
    }
};

} // namespace islet
