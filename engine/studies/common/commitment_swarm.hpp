#pragma once

#include "studies/common/operate.hpp"
#include "studies/common/settings.hpp"

// Particle swarm as a method for any study of operation. A particle says which generators run in each period,
// and costs what the study's own model makes of that.
namespace islet {

enum class CommitmentMethod { exact, particle_swarm };

struct SwarmSettings : Element {
    CommitmentMethod method = CommitmentMethod::exact;
    double particles = 20;
    double iterations = 150;

    bool swarms() const { return method == CommitmentMethod::particle_swarm; }
};

/// Begins the group "Method", and leaves it showing only for the swarm.
void add_swarm_fields(tables::Table& table);

/// After each iteration, the estimated cost of the best commitment; infinite before one is feasible.
using SwarmHistory = std::vector<double>;

/// Makes the swarm the problem's search. `history` must outlive the problem.
void use_swarm(OperatingProblem& problem, SwarmSettings const& settings, SwarmHistory& history);

/// For the swarm's plan: its status, the convergence chart, and a note that compares the two methods' costs.
void report_swarm(SwarmHistory const& history, Ending ending, std::optional<double> exact_cost,
                  Result& result);

} // namespace islet
