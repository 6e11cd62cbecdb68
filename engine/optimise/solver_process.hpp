#pragma once

#include "solver/protocol.hpp"

#include <functional>
#include <memory>
#include <optional>

class QProcess;

namespace islet {

/// The helper crashed, was killed, could not be started or gave up. It fails one job and nothing else.
struct SolverFailure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline constexpr char const* numerical_trouble =
    "The solver ran into numerical trouble. Look for ratings, impedances or costs that are many orders of "
    "magnitude apart.";

/// Asked every few milliseconds while waiting.
using ShouldAbandon = std::function<bool()>;

/// One running islet-solver. Destroying this kills it. Keep it to one thread.
class SolverProcess {
public:
    SolverProcess();
    ~SolverProcess();
    SolverProcess(SolverProcess const&) = delete;
    SolverProcess& operator=(SolverProcess const&) = delete;

    /// A place for one model. It may be given back from any thread while the process is idle.
    std::int32_t take_slot();
    void give_back(std::int32_t slot) { free_slots_.push_back(slot); }

    void send(protocol::Request& request);
    /// Nothing if the wait was abandoned.
    std::optional<protocol::Reply> receive(ShouldAbandon const& should_abandon);

private:
    [[noreturn]] void fail();

    std::unique_ptr<QProcess> process_;
    std::int32_t slots_ = 0;
    std::vector<std::int32_t> free_slots_;
};

/// While it lives, the solvers that run on this thread share one helper, instead of starting one each.
class SharedHelper {
public:
    SharedHelper();
    ~SharedHelper();
    SharedHelper(SharedHelper const&) = delete;
    SharedHelper& operator=(SharedHelper const&) = delete;

    /// Where this thread keeps its helper, which is empty until one is needed. Null if it shares none.
    static std::shared_ptr<SolverProcess>* of_this_thread();

private:
    std::shared_ptr<SolverProcess> process_;
};

} // namespace islet
