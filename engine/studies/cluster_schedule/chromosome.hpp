#pragma once

#include "network/evaluator.hpp"
#include "optimise/genetic.hpp"
#include "studies/cluster_schedule/levels.hpp"

// A cluster's day as genes. A microgrid's turbines and batteries cover its own net load, and a parameter gene
// moves each from there. Its control gene says whether that unit helps, and a superior gene whether turbines,
// or batteries, help at all in the period. The network's own units and all reactive power are ordinary genes.
// After Lu et al., cited in docs/cluster.md.
namespace islet {

class Chromosome {
public:
    explicit Chromosome(Cluster const& cluster);

    Genome const& genome() const { return genome_; }
    /// The upper level's objective, with penalties for the limits that decoding does not keep.
    double cost(Point const& genes) const;
    Targets targets(Point const& genes) const;

private:
    struct Unit {
        ElementRef element;
        int owner = Cluster::network, place = 0;
        Generator const* generator = nullptr;
        Battery const* battery = nullptr;
        /// Of a unit that the genes give only reactive power.
        std::vector<double> given_kw;
        double low_kvar = 0, high_kvar = 0, kvar_per_kw = 0;
        /// Its first gene, with one for each later period; -1 for none.
        int p_gene = -1, q_gene = -1;
    };
    struct Decoded {
        PerElement p_kw, q_kvar;
        BusDemand exchange;
        std::vector<double> reserve_kw;
    };

    void add_unit(Device auto const& element, Unit unit);
    int add_genes(int superior);
    void follow(Unit const& unit, Point const& genes, Decoded& decoded) const;
    Decoded decode(Point const& genes) const;

    Cluster const& cluster_;
    Evaluator network_;
    Genome genome_;
    std::vector<Unit> units_;
    /// Of the loads, by place in the island and by microgrid.
    BusDemand demand_, own_demand_;
    std::vector<double> required_kw_;
};

} // namespace islet
