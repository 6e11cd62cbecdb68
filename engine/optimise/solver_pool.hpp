#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace islet {

/// Threads that last from one batch of work to the next, each with one solver helper for all of its models.
class SolverPool {
public:
    using Work = std::function<void(int)>;

    explicit SolverPool(int threads);

    /// Calls `work` once for each index below `count`. An index always goes to the same thread, so a solver
    /// that belongs to it stays warm. The exception of the lowest index is rethrown.
    void run_pinned(int count, Work const& work);
    /// Likewise, but an index goes to whichever thread is free.
    void run(int count, Work const& work);

private:
    void share_out(int count, Work const& work, bool pinned);
    void serve(std::stop_token const& stop, int member);

    std::mutex mutex_;
    std::condition_variable_any changed_;
    /// What each member does in the current batch, given its number.
    Work batch_;
    int batches_ = 0, busy_ = 0;
    std::vector<std::jthread> members_;
};

} // namespace islet
