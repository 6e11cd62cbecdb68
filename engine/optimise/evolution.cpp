#include "optimise/evolution.hpp"

#include "uncertainty/random.hpp"
#include "uncertainty/spectrum.hpp"

#include <algorithm>
#include <deque>

namespace islet {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double first_step = 0.3; // Three steps reach across the cube.

struct Individual {
    VectorXd place;
    double cost = 0;
    /// Only in a (μ+λ) strategy.
    VectorXd steps;
};
using Generation = std::vector<Individual>;

/// Scores generations and keeps the record. A search roams freely, and the cube's faces mirror it back in.
class FitnessRecord {
public:
    FitnessRecord(GenerationCosts const& costs_of, EvolutionOptions const& options)
        : costs_of_{costs_of}, options_{options} {}

    bool allows(int count) const {
        return record.evaluations == 0 ||
               (record.evaluations + count <= options_.most_evaluations &&
                !(options_.should_stop && options_.should_stop(record.evaluations)));
    }

    void rank(Generation& generation) {
        std::vector<Point> points;
        for (auto const& each : generation) {
            Point& point = points.emplace_back(each.place.begin(), each.place.end());
            for (double& coordinate : point)
                coordinate = std::abs(std::remainder(coordinate, 2));
        }
        std::vector<double> const costs = costs_of_(points);
        for (std::size_t i = 0; i < generation.size(); ++i) {
            generation[i].cost = costs[i];
            if (costs[i] < record.cost) {
                record.cost = costs[i];
                record.best = points[i];
            }
        }
        record.evaluations += static_cast<int>(generation.size());
        record.history.emplace_back(record.evaluations, record.cost);
        std::ranges::sort(generation, {}, &Individual::cost);
    }

    Evolved record;

private:
    GenerationCosts const& costs_of_;
    EvolutionOptions const& options_;
};

VectorXd drawn(int size, Random& random, double (Random::*draw)()) {
    VectorXd values(size);
    for (double& value : values)
        value = (random.*draw)();
    return values;
}

/// One run, with the default parameters of Hansen, The CMA Evolution Strategy: A Tutorial.
class CmaRun {
public:
    CmaRun(EvolutionOptions const& options, int population, Random& random)
        : options_{options}, random_{random}, size_{static_cast<double>(options.dimensions)},
          population_{population}, weights_(population / 2),
          mean_{drawn(options.dimensions, random, &Random::uniform)},
          path_{VectorXd::Zero(options.dimensions)}, step_path_{path_},
          covariance_{MatrixXd::Identity(options.dimensions, options.dimensions)}, axes_{covariance_},
          lengths_{VectorXd::Ones(options.dimensions)} {
        for (int i = 0; i < weights_.size(); ++i)
            weights_[i] = std::log((population + 1) / 2.0) - std::log(i + 1.0);
        weights_ /= weights_.sum();
        effective_ = 1 / weights_.squaredNorm();
    }

    void run(FitnessRecord& fitness) {
        std::deque<double> recent;
        auto const patience = static_cast<std::size_t>(10 + 30 * size_ / population_);
        Individual elite{mean_, std::numeric_limits<double>::infinity()};
        while (fitness.allows(population_)) {
            Generation generation(population_);
            for (auto& each : generation) {
                VectorXd const stretched =
                    lengths_.cwiseProduct(drawn(options_.dimensions, random_, &Random::normal));
                each.place = mean_ + step_ * (axes_ * stretched);
            }
            fitness.rank(generation);
            recent.push_back(generation.front().cost);
            if (recent.size() > patience)
                recent.pop_front();
            if (generation.front().cost < elite.cost)
                elite = generation.front();
            else if (options_.strategy == Strategy::fast_ipop_cma_es)
                generation.insert(generation.begin(), within_reach(elite));
            adapt(generation);
            auto const [least, most] = std::ranges::minmax(recent);
            if ((recent.size() == patience && most - least <= options_.cost_tolerance) ||
                step_ * lengths_.maxCoeff() < options_.step_tolerance || step_ * lengths_.maxCoeff() > 1e3 ||
                lengths_.maxCoeff() > 1e7 * lengths_.minCoeff())
                return;
        }
    }

private:
    VectorXd whitened(VectorXd const& offset) const {
        VectorXd const along = (axes_.transpose() * offset).cwiseQuotient(lengths_);
        return axes_ * along;
    }

    /// A point from outside the current distribution would wreck it, unless drawn in to a likely distance.
    Individual within_reach(Individual elite) const {
        double const reach = std::sqrt(size_) + 2 * size_ / (size_ + 2);
        VectorXd const offset = elite.place - mean_;
        elite.place = mean_ + offset * (reach / std::max(reach, whitened(offset).norm() / step_));
        return elite;
    }

    void adapt(Generation const& ranked) {
        double const n = size_;
        double const step_rate = (effective_ + 2) / (n + effective_ + 5);
        double const damping = 1 + 2 * std::max(0.0, std::sqrt((effective_ - 1) / (n + 1)) - 1) + step_rate;
        double const path_rate = (4 + effective_ / n) / (n + 4 + 2 * effective_ / n);
        double const rank_one = 2 / ((n + 1.3) * (n + 1.3) + effective_);
        double const rank_mu =
            std::min(1 - rank_one, 2 * (effective_ - 2 + 1 / effective_) / ((n + 2) * (n + 2) + effective_));
        double const usual_length = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));

        VectorXd move = VectorXd::Zero(mean_.size());
        covariance_ *= 1 - rank_one - rank_mu;
        for (int i = 0; i < weights_.size(); ++i) {
            VectorXd const offset = (ranked[i].place - mean_) / step_;
            move += weights_[i] * offset;
            covariance_.noalias() += rank_mu * weights_[i] * offset * offset.transpose();
        }
        mean_ += step_ * move;
        step_path_ = (1 - step_rate) * step_path_ +
                     std::sqrt(step_rate * (2 - step_rate) * effective_) * whitened(move);
        bool const is_steady =
            step_path_.norm() / std::sqrt(1 - std::pow(1 - step_rate, 2 * ++generations_)) <
            (1.4 + 2 / (n + 1)) * usual_length;
        path_ = (1 - path_rate) * path_ +
                (is_steady ? std::sqrt(path_rate * (2 - path_rate) * effective_) : 0) * move;
        covariance_.noalias() += rank_one * path_ * path_.transpose();
        step_ *= std::exp(std::min(1.0, step_rate / damping * (step_path_.norm() / usual_length - 1)));
        Spectrum const spectrum = Spectrum::of(covariance_);
        axes_ = spectrum.vectors;
        lengths_ = spectrum.values.cwiseSqrt();
    }

    EvolutionOptions const& options_;
    Random& random_;
    double size_;
    int population_;
    VectorXd weights_;
    double effective_ = 1;
    VectorXd mean_, path_, step_path_;
    MatrixXd covariance_, axes_;
    VectorXd lengths_;
    double step_ = first_step;
    int generations_ = 0;
};

/// With intermediate recombination and Schwefel's log-normal self-adaptation.
void run_plus_strategy(FitnessRecord& fitness, EvolutionOptions const& options, Random& random) {
    constexpr int parent_count = 5, offspring_count = 30;
    int const size = options.dimensions;
    Generation parents(offspring_count);
    for (auto& each : parents)
        each = {drawn(size, random, &Random::uniform), 0, VectorXd::Constant(size, first_step)};
    fitness.rank(parents);
    while (fitness.allows(offspring_count) && parents.front().steps.maxCoeff() >= options.step_tolerance) {
        parents.resize(parent_count);
        Generation offspring(offspring_count);
        for (auto& child : offspring) {
            child = parents[random.below(parent_count)];
            Individual const& mate = parents[random.below(parent_count)];
            double const shared = random.normal() / std::sqrt(2.0 * size);
            for (int i = 0; i < size; ++i) {
                double const change = std::exp(shared + random.normal() / std::sqrt(2 * std::sqrt(size)));
                child.steps[i] = std::min(1.0, (child.steps[i] + mate.steps[i]) / 2 * change);
                child.place[i] = (child.place[i] + mate.place[i]) / 2 + child.steps[i] * random.normal();
            }
        }
        fitness.rank(offspring);
        parents.insert(parents.end(), offspring.begin(), offspring.end());
        std::ranges::sort(parents, {}, &Individual::cost);
    }
}

} // namespace

Evolved evolve(GenerationCosts const& costs_of, EvolutionOptions const& options) {
    FitnessRecord fitness{costs_of, options};
    Random random{options.seed};
    if (options.strategy == Strategy::mu_plus_lambda) {
        run_plus_strategy(fitness, options, random);
        return fitness.record;
    }
    int population = 4 + static_cast<int>(3 * std::log(options.dimensions));
    CmaRun{options, population, random}.run(fitness);
    while (options.strategy == Strategy::fast_ipop_cma_es && fitness.allows(population *= 2)) {
        ++fitness.record.restarts;
        CmaRun{options, population, random}.run(fitness);
    }
    return fitness.record;
}

} // namespace islet
