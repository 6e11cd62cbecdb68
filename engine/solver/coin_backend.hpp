#pragma once

#include "solver/protocol.hpp"

#include <functional>
#include <memory>

class ClpSimplex;

namespace islet {

/// Keeps one model with its basis, and solves it with Clp or CBC.
class CoinBackend {
public:
    using OnProgress = std::function<void(protocol::Reply)>;

    CoinBackend();
    ~CoinBackend();
    CoinBackend(CoinBackend const&) = delete;
    CoinBackend& operator=(CoinBackend const&) = delete;

    protocol::Reply answer(protocol::Request const& request, OnProgress const& on_progress);

private:
    void update(protocol::Request const& request);
    protocol::Reply solve_linear();
    protocol::Reply solve_integer(protocol::Request const& request, OnProgress const& on_progress);

    std::unique_ptr<ClpSimplex> simplex_;
    bool has_basis_ = false;
    /// Of the last linear solve.
    int pivots_ = 0;
};

} // namespace islet
