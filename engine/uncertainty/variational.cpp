#include "uncertainty/variational.hpp"
#include "model/ranges.hpp"

#include <Eigen/Cholesky>
#include <boost/math/special_functions/digamma.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

// With the parameters' posteriors at their best for given responsibilities, the bound has a closed form: each
// component's marginal likelihood, plus that of the stick breaks, plus the responsibilities' entropy. So a
// merge can be judged exactly, and is made only if it raises the bound.
namespace islet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double concentration = 1; // A uniform prior on each stick's share.
/// The prior's weight on a mean of zero, in samples.
constexpr double prior_mean_weight = 0.01;
/// The prior's expected variance, as a share of the record's.
constexpr double prior_variance = 0.1;
constexpr int prior_extra_freedom = 2; // The least that gives the covariance a mean.
constexpr int most_steps = 200, steps_between_merges = 3;
constexpr double least_gain_a_sample = 1e-3;
/// A run of trial merges is given up once it has lost this much of the bound.
constexpr double most_trial_loss_a_sample = 0.05;
/// Responsibilities below e to this power count as zero, which keeps the sums sparse.
constexpr double least_log_share = -30;

using boost::math::digamma;

/// Responsibility-weighted sums of 1, the samples and their outer products, and the posterior that they give.
struct Posterior {
    double count = 0;
    VectorXd sum;
    MatrixXd products;

    double mean_weight() const { return prior_mean_weight + count; }
    double freedom() const { return static_cast<double>(sum.size()) + prior_extra_freedom + count; }
    MatrixXd scatter() const {
        MatrixXd total = products - sum * sum.transpose() / mean_weight();
        total.diagonal().array() += prior_variance;
        return total;
    }

    double log_evidence() const {
        auto const size = static_cast<double>(sum.size());
        double const prior_freedom = size + prior_extra_freedom;
        double const log_determinant = 2 * scatter().llt().matrixLLT().diagonal().array().log().sum();
        double total = size / 2 * std::log(prior_mean_weight / mean_weight()) +
                       prior_freedom / 2 * size * std::log(prior_variance) - freedom() / 2 * log_determinant;
        for (int i = 0; i < sum.size(); ++i)
            total += std::lgamma((freedom() - i) / 2) - std::lgamma((prior_freedom - i) / 2);
        return total;
    }
};

struct Cluster {
    VectorXd shares;
    Posterior posterior;
    double log_evidence = 0, entropy = 0;
};

double entropy_of(VectorXd const& shares) {
    double total = 0;
    for (double const share : shares)
        total -= share > 0 && share < 1 ? share * std::log(share) : 0;
    return total;
}

/// Sticks in falling order give the highest bound.
double log_stick_evidence(std::vector<double> counts) {
    std::ranges::sort(counts);
    double total = 0, later = 0;
    for (double const count : counts) {
        total += std::lgamma(1 + count) + std::lgamma(concentration + later) -
                 std::lgamma(1 + concentration + count + later) + std::log(concentration);
        later += count;
    }
    return total;
}

class Fit {
public:
    Fit(MatrixXd const& samples, std::vector<int> const& labels)
        : samples_{samples}, clusters_(std::ranges::max(labels) + 1, {VectorXd::Zero(samples.rows())}) {
        for (Index sample = 0; sample < samples.rows(); ++sample)
            clusters_[labels[sample]].shares[sample] = 1;
        update_posteriors();
    }

    Inference run(RunControl const& control) {
        std::vector<double> bounds = settle(control);
        // A cloud that is tiled with pieces gains from no single merge until the others have made room. So a
        // copy goes on merging, and takes over whenever it does better.
        Fit trial = *this;
        while (trial.bound() > bound() - most_trial_loss_a_sample * static_cast<double>(samples_.rows()) &&
               trial.merge_a_pair(-std::numeric_limits<double>::infinity())) {
            if (trial.settle(control).back() > bound()) {
                clusters_ = trial.clusters_;
                bounds.push_back(bound());
            }
        }
        return {predictives(), bounds};
    }

private:
    /// Returns the bound before, and after each step.
    std::vector<double> settle(RunControl const& control) {
        std::vector<double> bounds{bound()};
        for (int step = 1; step <= most_steps; ++step) {
            control.throw_if_stopped();
            update_shares();
            update_posteriors();
            bool const has_settled =
                bound() - bounds.back() < least_gain_a_sample * static_cast<double>(samples_.rows());
            bool has_merged = false;
            while ((has_settled || step % steps_between_merges == 0) && merge_a_pair(0))
                has_merged = true;
            bounds.push_back(bound());
            if (has_settled && !has_merged)
                break;
        }
        return bounds;
    }

    std::vector<double> counts() const {
        return mapped<double>(clusters_, [&](auto const& cluster) { return cluster.posterior.count; });
    }

    double bound() const {
        double total = log_stick_evidence(counts());
        for (auto const& cluster : clusters_)
            total += cluster.log_evidence + cluster.entropy;
        return total;
    }

    void sort() {
        std::ranges::sort(clusters_, std::greater{},
                          [](Cluster const& each) { return each.posterior.count; });
    }

    void update_posteriors() {
        MatrixXd weighted(samples_.cols(), samples_.rows());
        for (auto& cluster : clusters_) {
            Index used = 0;
            for (Index sample = 0; sample < samples_.rows(); ++sample)
                if (cluster.shares[sample] > 0)
                    weighted.col(used++) =
                        std::sqrt(cluster.shares[sample]) * samples_.row(sample).transpose();
            cluster.posterior = {cluster.shares.sum(), samples_.transpose() * cluster.shares,
                                 weighted.leftCols(used) * weighted.leftCols(used).transpose()};
            cluster.log_evidence = cluster.posterior.log_evidence();
            cluster.entropy = entropy_of(cluster.shares);
        }
        std::erase_if(clusters_, [](Cluster const& each) { return each.posterior.count == 0; });
        sort();
    }

    /// Up to a constant that all components share.
    VectorXd expected_log_densities(Posterior const& posterior) const {
        Eigen::LLT<MatrixXd> const factor{posterior.scatter()};
        double constant = -factor.matrixLLT().diagonal().array().log().sum() -
                          static_cast<double>(samples_.cols()) / (2 * posterior.mean_weight());
        for (int i = 0; i < samples_.cols(); ++i)
            constant += digamma((posterior.freedom() - i) / 2) / 2;
        MatrixXd inverse = MatrixXd::Identity(samples_.cols(), samples_.cols());
        factor.matrixU().solveInPlace(inverse);
        VectorXd const centre = inverse.transpose() * posterior.sum / posterior.mean_weight();
        VectorXd distances = VectorXd::Zero(samples_.rows());
        // In blocks that stay in cache, and only over the triangle.
        constexpr Index block = 256;
        VectorXd coordinate;
        for (Index first = 0; first < samples_.rows(); first += block) {
            Index const rows = std::min(block, samples_.rows() - first);
            for (Index i = 0; i < samples_.cols(); ++i) {
                coordinate.noalias() = samples_.block(first, 0, rows, i + 1) * inverse.col(i).head(i + 1);
                distances.segment(first, rows).array() += (coordinate.array() - centre[i]).square();
            }
        }
        return constant - posterior.freedom() / 2 * distances.array();
    }

    void update_shares() {
        auto later = static_cast<double>(samples_.rows());
        double log_stick_left = 0;
        VectorXd highest = VectorXd::Constant(samples_.rows(), -1e300);
        for (auto& cluster : clusters_) {
            later = std::max(0.0, later - cluster.posterior.count);
            double const both = digamma(1 + concentration + cluster.posterior.count + later);
            cluster.shares = expected_log_densities(cluster.posterior);
            cluster.shares.array() += log_stick_left + digamma(1 + cluster.posterior.count) - both;
            log_stick_left += digamma(concentration + later) - both;
            highest = highest.cwiseMax(cluster.shares);
        }
        VectorXd total = VectorXd::Zero(samples_.rows());
        for (auto& cluster : clusters_) {
            cluster.shares -= highest;
            for (double& share : cluster.shares)
                share = share < least_log_share ? 0 : std::exp(share);
            total += cluster.shares;
        }
        for (auto& cluster : clusters_)
            cluster.shares.array() /= total.array();
    }

    /// Makes the merge that raises the bound most, if that is by more than `least_gain`.
    bool merge_a_pair(double least_gain) {
        double const sticks = log_stick_evidence(counts());
        double best_gain = least_gain;
        Cluster best;
        std::pair<std::ptrdiff_t, std::ptrdiff_t> pair;
        for (std::ptrdiff_t second = 1; second < std::ssize(clusters_); ++second) {
            for (std::ptrdiff_t first = 0; first < second; ++first) {
                Cluster const &a = clusters_[first], &b = clusters_[second];
                Cluster both{{},
                             {a.posterior.count + b.posterior.count, a.posterior.sum + b.posterior.sum,
                              a.posterior.products + b.posterior.products}};
                both.log_evidence = both.posterior.log_evidence();
                std::vector<double> merged = counts();
                merged[first] = both.posterior.count;
                merged.erase(merged.begin() + second);
                double gain =
                    both.log_evidence - a.log_evidence - b.log_evidence + log_stick_evidence(merged) - sticks;
                if (gain <= best_gain) // The entropy can only fall.
                    continue;
                both.shares = a.shares + b.shares;
                both.entropy = entropy_of(both.shares);
                gain += both.entropy - a.entropy - b.entropy;
                if (gain > best_gain) {
                    best_gain = gain;
                    best = std::move(both);
                    pair = {first, second};
                }
            }
        }
        if (best_gain <= least_gain)
            return false;
        clusters_[pair.first] = std::move(best);
        clusters_.erase(clusters_.begin() + pair.second);
        sort();
        return true;
    }

    std::vector<Predictive> predictives() const {
        std::vector<Predictive> all;
        auto later = static_cast<double>(samples_.rows());
        double stick_left = 1;
        for (auto const& cluster : clusters_) {
            Posterior const& posterior = cluster.posterior;
            later -= posterior.count;
            double const weight =
                stick_left * (1 + posterior.count) / (1 + concentration + posterior.count + later);
            stick_left -= weight;
            double const freedom = posterior.freedom() + 1 - static_cast<double>(samples_.cols());
            all.push_back({weight, freedom, posterior.sum / posterior.mean_weight(),
                           posterior.scatter() *
                               ((posterior.mean_weight() + 1) / (posterior.mean_weight() * freedom))});
        }
        for (auto& each : all)
            each.weight /= 1 - stick_left;
        for (int sample = 0; sample < samples_.rows(); ++sample) {
            auto const best = std::ranges::max_element(
                clusters_, {}, [&](Cluster const& each) { return each.shares[sample]; });
            all[best - clusters_.begin()].members.push_back(sample);
        }
        return all;
    }

    MatrixXd const& samples_;
    std::vector<Cluster> clusters_;
};

} // namespace

Inference infer_mixture(MatrixXd const& samples, std::vector<int> const& labels, RunControl const& control) {
    return Fit{samples, labels}.run(control);
}

} // namespace islet
