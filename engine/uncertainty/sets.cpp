#include "uncertainty/sets.hpp"

#include "uncertainty/distribution.hpp"
#include "uncertainty/hull.hpp"
#include "uncertainty/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace islet {
namespace {

double quantile(std::vector<double> const& sorted, double share) {
    double const position = share * static_cast<double>(sorted.size() - 1);
    auto const below = static_cast<std::size_t>(position);
    return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                     position - static_cast<double>(below));
}

bool is_within_budget(UncertaintySet const& set, Point const& point) {
    double spent = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
        if (point[i] < set.low[i] || point[i] > set.high[i])
            return false;
        if (point[i] != set.centre[i])
            spent += (point[i] - set.centre[i]) /
                     ((point[i] > set.centre[i] ? set.high[i] : set.low[i]) - set.centre[i]);
    }
    return spent <= set.budget + roundoff;
}

Point furthest_in_norm(UncertaintySet const& set, Norm norm, Point const& direction) {
    Point weights;
    for (auto const& axis : set.axes)
        weights.push_back(std::inner_product(axis.begin(), axis.end(), direction.begin(), 0.0));
    double const length = std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0));
    Point point = set.centre;
    for (std::size_t axis = 0; axis < weights.size(); ++axis) {
        if (std::abs(weights[axis]) <= roundoff * length)
            continue;
        double const weight = norm == Norm::two ? weights[axis] / length : std::copysign(1.0, weights[axis]);
        for (std::size_t i = 0; i < point.size(); ++i)
            point[i] += weight * set.axes[axis][i];
    }
    for (std::size_t i = 0; i < point.size(); ++i)
        point[i] = std::clamp(point[i], set.low[i], set.high[i]);
    return point;
}

/// Tells the points of a set that has axes, by the least weights that reach them.
class Ball {
public:
    Ball(UncertaintySet const& set, Point const& units)
        : set_{set}, units_{units}, axes_(std::ssize(units), std::ssize(set.axes)) {
        for (Eigen::Index axis = 0; axis < axes_.cols(); ++axis)
            for (Eigen::Index i = 0; i < axes_.rows(); ++i)
                axes_(i, axis) = set.axes[axis][i] / units[i];
        Spectrum const spectrum = Spectrum::of(axes_.transpose() * axes_);
        // An axis that is shorter than the tolerance takes no weight.
        Eigen::VectorXd const inverses =
            (spectrum.values.array() > 1).select(spectrum.values.cwiseInverse(), 0);
        Eigen::MatrixXd const turned = axes_ * spectrum.vectors;
        inverse_ = spectrum.vectors * inverses.asDiagonal() * turned.transpose();
    }

    bool is_near(Point const& point) const {
        Eigen::VectorXd offset(axes_.rows());
        for (Eigen::Index i = 0; i < offset.size(); ++i) {
            if (point[i] < set_.low[i] - units_[i] || point[i] > set_.high[i] + units_[i])
                return false;
            offset[i] = (point[i] - set_.centre[i]) / units_[i];
        }
        Eigen::VectorXd const weights = inverse_ * offset;
        double const size = set_.norm == Norm::two ? weights.norm() : weights.cwiseAbs().maxCoeff();
        return (axes_ * weights / std::max(1.0, size) - offset).norm() <= 1;
    }

private:
    UncertaintySet const& set_;
    Point const& units_;
    Eigen::MatrixXd axes_, inverse_;
};

} // namespace

UncertaintySet UncertaintySet::sliced(std::size_t first, std::size_t count) const {
    UncertaintySet part = *this;
    auto const cut = [&](Point& point) {
        point.erase(point.begin(), point.begin() + static_cast<std::ptrdiff_t>(first));
        point.resize(count);
    };
    for (Point* point : {&part.centre, &part.low, &part.high})
        cut(*point);
    std::ranges::for_each(part.vertices, cut);
    std::ranges::for_each(part.axes, cut);
    std::ranges::sort(part.vertices);
    part.vertices.erase(std::unique(part.vertices.begin(), part.vertices.end()), part.vertices.end());
    return part;
}

Point UncertaintySet::extreme(Point const& direction) const {
    if (!axes.empty())
        return furthest_in_norm(*this, norm, direction);
    if (!vertices.empty())
        return std::ranges::max(vertices, {}, [&](Point const& vertex) {
            return std::inner_product(vertex.begin(), vertex.end(), direction.begin(), 0.0);
        });
    auto const side = [&](std::size_t i) { return direction[i] > 0 ? high[i] : low[i]; };
    std::vector<std::size_t> order(centre.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t i) { return direction[i] * (centre[i] - side(i)); });
    order.resize(std::min<std::size_t>(order.size(), budget));
    Point point = centre;
    for (std::size_t const i : order)
        point[i] = side(i);
    return point;
}

UncertaintySet component_set(Component const& component, double confidence, Columns const& record, Norm norm,
                             std::vector<Point> const& directions) {
    double const radius = two_sided_t(confidence, component.degrees_of_freedom);
    UncertaintySet set{.centre = component.mean, .axes = component.axes, .norm = norm};
    for (auto const& column : record) {
        auto const [least, most] = std::ranges::minmax(column);
        set.low.push_back(least);
        set.high.push_back(most);
    }
    for (auto& axis : set.axes) {
        std::ranges::transform(axis, axis.begin(), [&](double value) { return radius * value; });
        for (double const sign : {-1.0, 1.0}) {
            Point& vertex = set.vertices.emplace_back(component.mean);
            for (std::size_t i = 0; i < vertex.size(); ++i)
                vertex[i] = std::clamp(vertex[i] + sign * axis[i], set.low[i], set.high[i]);
        }
    }
    for (Point direction : directions) {
        for (int side = 0; side < 2; ++side) {
            set.vertices.push_back(furthest_in_norm(set, norm == Norm::one ? Norm::two : norm, direction));
            std::ranges::transform(direction, direction.begin(), std::negate{});
        }
    }
    if (set.vertices.empty())
        set.vertices = {furthest_in_norm(set, norm, component.mean)};
    if (norm != Norm::one)
        return set;
    set.axes.clear();
    for (std::size_t i = 0; i < record.size(); ++i) {
        auto const [least, most] =
            std::ranges::minmax_element(set.vertices, {}, [&](Point const& vertex) { return vertex[i]; });
        set.low[i] = (*least)[i];
        set.high[i] = (*most)[i];
        set.centre[i] = std::clamp(set.centre[i], set.low[i], set.high[i]);
    }
    return set;
}

UncertaintySet budget_set(Columns const& record, double confidence, int budget) {
    UncertaintySet set{.budget = budget};
    for (std::vector<double> values : record) {
        std::ranges::sort(values);
        set.low.push_back(quantile(values, (1 - confidence) / 2));
        set.high.push_back(quantile(values, (1 + confidence) / 2));
        double const mean =
            std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
        set.centre.push_back(std::clamp(mean, set.low.back(), set.high.back()));
    }
    return set;
}

double share_inside(std::vector<UncertaintySet> const& sets, Columns const& record) {
    Point tolerances;
    for (auto const& column : record) {
        auto const [least, most] = std::ranges::minmax(column);
        tolerances.push_back(std::max(0.01 * (most - least), 1e-9 * std::max(1.0, std::abs(most))));
    }
    std::size_t const samples = record.front().size();
    std::vector<bool> is_inside(samples);
    for (auto const& set : sets) {
        auto const mark = [&](auto const& holds) {
            for (std::size_t sample = 0; sample < samples; ++sample)
                is_inside[sample] = is_inside[sample] || holds(sample_at(record, sample));
        };
        if (!set.axes.empty())
            mark([ball = Ball{set, tolerances}](Point const& point) { return ball.is_near(point); });
        else if (!set.vertices.empty())
            mark([hull = Hull{set.vertices, tolerances}](Point const& point) { return hull.is_near(point); });
        else
            mark([&](Point const& point) { return is_within_budget(set, point); });
    }
    return static_cast<double>(std::ranges::count(is_inside, true)) / static_cast<double>(samples);
}

} // namespace islet
