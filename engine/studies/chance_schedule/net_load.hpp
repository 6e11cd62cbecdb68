#pragma once

#include "network/topology.hpp"
#include "studies/study_kind.hpp"
#include "uncertainty/sequence.hpp"

namespace islet {

/// Demand less renewable output as a distribution in each period. Its parts are independent.
class NetLoad {
public:
    struct Part {
        ElementRef element;
        /// By period. The sign is 1 where it adds to the net load.
        std::vector<PowerDistribution> distributions;
        std::vector<int> signs;
        std::vector<double> sigma_kw;
    };

    /// Leaves out what stands on dead buses. With no step it takes one that is fine for the project's size.
    NetLoad(StudyInput const& input, Topology const& topology, std::optional<double> step_kw);

    /// The project with each load and renewable at its sequence's mean.
    Project const& expected() const { return expected_; }
    /// The coarsest of any period.
    double step_kw() const { return step_kw_; }
    std::vector<Part> const& parts() const { return parts_; }
    std::vector<Sequence> const& sequences() const { return sequences_; }
    /// Where the sequences could not be what the project says.
    Messages const& warnings() const { return warnings_; }

    std::vector<double> required_kw(double confidence) const;
    /// The same from samples of the continuous distributions, as a Monte Carlo test of the constraint has it.
    std::vector<double> sampled_required_kw(double confidence, int samples) const;
    struct Coverage {
        std::vector<double> shares;
        int samples = 0;
    };
    /// In each period, the share of fresh samples that the mean and the reserve together cover. Stop or the
    /// time limit leaves fewer samples than were asked for.
    Coverage share_covered(std::vector<double> const& reserve_kw, int samples) const;

private:
    /// A period's parts that are certain, or normal and never near zero. Their sum is exactly normal.
    struct Pool {
        double mean_kw = 0, sigma_kw = 0;
        /// How far above the mean the sum is with each part at its highest.
        double most_above_kw = 0;
        /// The other parts.
        std::vector<std::size_t> apart;
    };

    void add_loads(std::function<bool(Equipment const&)> const& is_live);
    void add_renewables(std::function<bool(Equipment const&)> const& is_live);
    void choose_step(std::optional<double> given_kw);
    void pool_normal_parts();
    double step_kw_in(int period) const;
    void convolve();
    double draw_kw(int period, Random& random) const;

    StudyInput const& input_;
    Horizon horizon_;
    Project expected_;
    double step_kw_ = 1;
    bool has_given_step_;
    std::vector<Part> parts_;
    std::vector<Pool> pools_;
    std::vector<Sequence> sequences_;
    Messages warnings_;
};

} // namespace islet
