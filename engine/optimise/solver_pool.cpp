#include "optimise/solver_pool.hpp"

#include "optimise/solver_process.hpp"

#include <atomic>

namespace islet {

SolverPool::SolverPool(int threads) {
    members_.reserve(threads);
    for (int member = 0; member < threads; ++member)
        members_.emplace_back([this, member](std::stop_token const& stop) { serve(stop, member); });
}

void SolverPool::serve(std::stop_token const& stop, int member) {
    SharedHelper const helper;
    std::unique_lock lock{mutex_};
    for (int done = 0; changed_.wait(lock, stop, [&] { return batches_ > done; }); ++done) {
        lock.unlock();
        batch_(member);
        lock.lock();
        --busy_;
        changed_.notify_all();
    }
}

void SolverPool::run_pinned(int count, Work const& work) {
    share_out(count, work, true);
}

void SolverPool::run(int count, Work const& work) {
    share_out(count, work, false);
}

void SolverPool::share_out(int count, Work const& work, bool pinned) {
    auto const size = static_cast<int>(members_.size());
    std::vector<std::exception_ptr> failures(count);
    std::atomic<int> next{0};
    std::atomic<bool> failed{false};
    std::unique_lock lock{mutex_};
    batch_ = [&](int member) {
        for (int index = pinned ? member : next++; index < count && !failed;
             index = pinned ? index + size : next++) {
            try {
                work(index);
            } catch (...) {
                failures[index] = std::current_exception();
                failed = true;
            }
        }
    };
    busy_ = size;
    ++batches_;
    changed_.notify_all();
    changed_.wait(lock, [&] { return busy_ == 0; });
    for (auto const& failure : failures)
        if (failure)
            std::rethrow_exception(failure);
}

} // namespace islet
