#include "studies/common/alarm.hpp"

#include "model/deadline.hpp"

#include <condition_variable>
#include <mutex>
#include <optional>

namespace islet {

Alarm::Alarm(std::stop_token const& cause, double grace_s, double limit_s)
    : at_once_{grace_s > 0 ? std::stop_token{} : cause, [this] { rung_.request_stop(); }},
      timer_{[this, cause, grace_s, limit = Deadline{limit_s}](std::stop_token const& done) {
          std::mutex mutex;
          std::unique_lock lock{mutex};
          std::condition_variable_any pause;
          std::optional<Deadline> grace;
          while (limit.remaining_s() > 0 && (!grace || grace->remaining_s() > 0)) {
              if (!grace && cause.stop_requested())
                  grace.emplace(grace_s);
              if (pause.wait_for(lock, done, std::chrono::milliseconds{20},
                                 [&] { return done.stop_requested(); }))
                  return;
          }
          rung_.request_stop();
      }} {}

} // namespace islet
