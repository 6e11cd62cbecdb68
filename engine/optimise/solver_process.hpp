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

/// Asked every few milliseconds while waiting.
using ShouldAbandon = std::function<bool()>;

/// One running islet-solver, found beside the program. Destroying this kills it. Keep it to one thread.
class SolverProcess {
public:
    SolverProcess();
    ~SolverProcess();
    SolverProcess(SolverProcess const&) = delete;
    SolverProcess& operator=(SolverProcess const&) = delete;

    void send(protocol::Request& request);
    /// Nothing if the wait was abandoned.
    std::optional<protocol::Reply> receive(ShouldAbandon const& should_abandon);

private:
    [[noreturn]] void fail();

    std::unique_ptr<QProcess> process_;
};

} // namespace islet
