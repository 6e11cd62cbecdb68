#include "optimise/swarm.hpp"

#include "uncertainty/random.hpp"

#include <algorithm>

namespace islet {
namespace {

constexpr double pull = 2;      // The customary weight, on its own best and on the swarm's.
constexpr double fastest = 0.3; // Of the cube's side; faster particles only bounce.

struct Particle {
    Point place, velocity, best;
    double best_cost = std::numeric_limits<double>::infinity();
};

void move(Particle& particle, Point const& leader, double inertia, Random& random) {
    for (std::size_t i = 0; i < leader.size(); ++i) {
        double &place = particle.place[i], &velocity = particle.velocity[i];
        velocity = inertia * velocity + pull * random.uniform() * (particle.best[i] - place);
        velocity = std::clamp(velocity + pull * random.uniform() * (leader[i] - place), -fastest, fastest);
        place += velocity;
        // A particle that stopped at a wall would never leave it.
        if (place < 0 || place > 1) {
            place = std::clamp(place, 0.0, 1.0);
            velocity = -velocity;
        }
    }
}

} // namespace

Evolved fly_swarm(std::function<double(Point const&)> const& cost_of, SwarmOptions const& options) {
    Random random{options.seed};
    std::vector<Particle> particles(options.particles);
    for (auto& particle : particles) {
        for (int i = 0; i < options.dimensions; ++i) {
            particle.place.push_back(random.uniform());
            particle.velocity.push_back(fastest * (2 * random.uniform() - 1));
        }
        particle.best = particle.place;
    }
    Evolved found{particles.front().place};
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        for (auto& particle : particles) {
            if (iteration > 0)
                move(particle, found.best, 0.9 - 0.5 * iteration / options.iterations, random);
            double const cost = cost_of(particle.place);
            ++found.evaluations;
            if (cost < particle.best_cost) {
                particle.best_cost = cost;
                particle.best = particle.place;
            }
            if (cost < found.cost) {
                found.cost = cost;
                found.best = particle.place;
            }
        }
        found.history.emplace_back(found.evaluations, found.cost);
        if (options.should_stop && options.should_stop(iteration + 1))
            break;
    }
    return found;
}

} // namespace islet
