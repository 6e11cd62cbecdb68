#pragma once

#include "optimise/evolution.hpp"

// Particle swarm over the unit cube, with an inertia that falls from 0.9 to 0.4. It proves nothing.
namespace islet {

struct SwarmOptions {
    int dimensions = 1;
    int particles = 20;
    int iterations = 150;
    std::uint64_t seed = 1;
    /// Asked between iterations, with the number done.
    std::function<bool(int)> should_stop;
};

Evolved fly_swarm(std::function<double(Point const&)> const& cost_of, SwarmOptions const& options);

} // namespace islet
