#pragma once

#include <functional>
#include <vector>

// The credibility expectation: over all levels of membership, the mean of the middle between the least and
// the most that a function takes on the errors of that level or more. After Li, Han, He and Wang, cited in
// docs/hybrid.md.
namespace islet {

/// A relative error whose membership is 1 / (1 + weight·(error / mean)²), with a mean for each side.
struct FuzzyError {
    double mean_above = 0, mean_below = 0;
    double weight = 2.333;
    /// The tails are so heavy that an error must be bounded.
    double largest = 1;
};

class FuzzySimulation {
public:
    FuzzySimulation(FuzzyError const& error, int levels);
    double expectation(std::function<double(double error)> const& function) const;

private:
    /// The ends of each level's interval, from the narrowest to the widest.
    std::vector<std::pair<double, double>> cuts_;
};

} // namespace islet
