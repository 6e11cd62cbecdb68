#include "optimise/genetic.hpp"

#include "uncertainty/random.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

constexpr double distribution_index = 2, crossover_chance = 0.9, mutations_a_child = 4, shrinking = 2;
constexpr std::size_t elite = 2;

struct Genotype {
    /// The superior genes, and then the control genes.
    std::vector<char> switches;
    Point reals;
    double cost = 0;
};

class GeneticSearch {
public:
    GeneticSearch(Genome const& genome, std::function<double(Point const&)> const& cost_of,
                  GeneticOptions const& options)
        : genome_{genome}, cost_of_{cost_of}, options_{options}, random_{options.seed} {}

    Evolved run() {
        std::vector<Genotype> parents(options_.population);
        for (auto& each : parents) {
            each.switches.resize(genome_.superior_genes + genome_.superior_of.size());
            each.reals.resize(genome_.control_of.size());
            std::ranges::generate(each.switches, [&] { return static_cast<char>(random_.below(2)); });
            std::ranges::generate(each.reals, [&] { return random_.uniform(); });
            fitness(each);
        }
        for (int generation = 0;; ++generation) {
            std::ranges::stable_sort(parents, {}, &Genotype::cost);
            found_.history.emplace_back(found_.evaluations, parents[0].cost);
            if (generation == options_.generations || (options_.should_stop && options_.should_stop()))
                break;
            parents = offspring(parents, static_cast<double>(generation) / options_.generations);
        }
        found_.best = expressed(parents[0]);
        found_.cost = parents[0].cost;
        return std::move(found_);
    }

private:
    Point expressed(Genotype const& organism) const {
        Point genes = organism.reals;
        for (std::size_t gene = 0; gene < genes.size(); ++gene)
            if (int const control = genome_.control_of[gene];
                control >= 0 && (organism.switches[genome_.superior_genes + control] == 0 ||
                                 organism.switches[genome_.superior_of[control]] == 0))
                genes[gene] = silent_gene;
        return genes;
    }

    void fitness(Genotype& organism) {
        organism.cost = cost_of_(expressed(organism));
        ++found_.evaluations;
    }

    void cross(Genotype& first, Genotype& second) {
        for (std::size_t gene = 0; gene < first.switches.size(); ++gene)
            if (first.switches[gene] != second.switches[gene] && random_.uniform() < 0.5)
                std::swap(first.switches[gene], second.switches[gene]);
        for (std::size_t gene = 0; gene < first.reals.size(); ++gene) {
            if (first.reals[gene] == second.reals[gene] || random_.uniform() < 0.5)
                continue;
            auto const [near_first, near_second] = simulated_binary_crossover(
                first.reals[gene], second.reals[gene], random_.uniform(), distribution_index);
            first.reals[gene] = std::clamp(near_second, 0.0, 1.0);
            second.reals[gene] = std::clamp(near_first, 0.0, 1.0);
        }
    }

    /// Non-uniform: its steps toward either bound shrink to nothing as the generations run out.
    void mutate(Genotype& child, double progress) {
        for (int count = 0; count < mutations_a_child && !child.reals.empty(); ++count) {
            double& gene = child.reals[random_.below(static_cast<int>(child.reals.size()))];
            double const bound = random_.uniform() < 0.5 ? 1 : 0;
            gene += (bound - gene) * (1 - std::pow(random_.uniform(), std::pow(1 - progress, shrinking)));
        }
        if (!child.switches.empty() && random_.uniform() > progress)
            child.switches[random_.below(static_cast<int>(child.switches.size()))] ^= 1;
    }

    /// Parents are drawn in proportion to how much better they are than the middle one, and a little more.
    std::vector<Genotype> offspring(std::vector<Genotype> const& parents, double progress) {
        std::vector<double> wheel;
        wheel.reserve(parents.size());
        double const middle = parents[parents.size() / 2].cost,
                     floor = fine_roundoff + 0.01 * (1 - progress) * (middle - parents[0].cost);
        for (auto const& parent : parents)
            wheel.push_back((wheel.empty() ? 0 : wheel.back()) + std::max(0.0, middle - parent.cost) + floor);
        auto const draw = [&] {
            return parents[std::ranges::lower_bound(wheel, random_.uniform() * wheel.back()) - wheel.begin()];
        };
        std::vector<Genotype> children{parents.begin(), parents.begin() + elite};
        while (children.size() < parents.size()) {
            Genotype first = draw(), second = draw();
            if (random_.uniform() < crossover_chance)
                cross(first, second);
            for (Genotype* child : {&first, &second}) {
                mutate(*child, progress);
                fitness(*child);
                children.push_back(std::move(*child));
            }
        }
        children.resize(parents.size());
        return children;
    }

    Genome const& genome_;
    std::function<double(Point const&)> const& cost_of_;
    GeneticOptions const& options_;
    Random random_;
    Evolved found_;
};

} // namespace

std::pair<double, double> simulated_binary_crossover(double first, double second, double uniform,
                                                     double index) {
    double const spread = std::pow(uniform <= 0.5 ? 2 * uniform : 1 / (2 * (1 - uniform)), 1 / (index + 1));
    return {((1 + spread) * first + (1 - spread) * second) / 2,
            ((1 - spread) * first + (1 + spread) * second) / 2};
}

Evolved breed(Genome const& genome, std::function<double(Point const&)> const& cost_of,
              GeneticOptions const& options) {
    return GeneticSearch{genome, cost_of, options}.run();
}

} // namespace islet
