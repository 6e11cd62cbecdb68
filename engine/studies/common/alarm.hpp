#pragma once

#include <functional>
#include <limits>
#include <stop_token>
#include <thread>

namespace islet {

/// A stop that follows another after `grace_s`, or comes by itself after `limit_s`.
class Alarm {
public:
    Alarm(std::stop_token const& cause, double grace_s,
          double limit_s = std::numeric_limits<double>::infinity());

    std::stop_token token() const { return rung_.get_token(); }

private:
    std::stop_source rung_;
    std::stop_callback<std::function<void()>> at_once_;
    std::jthread timer_;
};

} // namespace islet
