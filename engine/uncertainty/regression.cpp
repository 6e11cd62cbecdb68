#include "uncertainty/regression.hpp"

#include "uncertainty/spectrum.hpp"

namespace islet {

Regression regress(Columns const& record, std::size_t drivers) {
    using Eigen::Index;
    using Eigen::MatrixXd;
    auto const samples = static_cast<Index>(record.front().size());
    auto const count = static_cast<double>(samples);
    Regression fit{{.weight = 1, .degrees_of_freedom = std::max(2.0, count - 1)}};
    MatrixXd centred(samples, std::ssize(record)), standard(samples, static_cast<Index>(drivers));
    std::vector<std::pair<std::size_t, double>> spreads;
    for (std::size_t column = 0; column < record.size(); ++column) {
        Eigen::Map<Eigen::VectorXd const> const values{record[column].data(), samples};
        auto offsets = centred.col(static_cast<Index>(column));
        offsets = values.array() - fit.component.mean.emplace_back(values.mean());
        double const spread = std::sqrt(offsets.squaredNorm() / count);
        if (column < drivers && spread > 100 * fine_roundoff * values.cwiseAbs().maxCoeff()) {
            standard.col(std::ssize(spreads)) = offsets / spread;
            spreads.emplace_back(column, spread);
        }
    }
    if (spreads.empty())
        return fit;
    standard.conservativeResize(Eigen::NoChange, std::ssize(spreads));
    Spectrum const spectrum = Spectrum::of(standard.transpose() * standard / count);
    Index const kept = (spectrum.values.array() > 10 * roundoff).count();
    MatrixXd const directions = spectrum.vectors.leftCols(kept);
    MatrixXd const whitening =
        directions * spectrum.values.head(kept).cwiseSqrt().cwiseInverse().asDiagonal();
    MatrixXd const covariances = centred.transpose() * standard / count;
    MatrixXd const principal = covariances * whitening;
    MatrixXd const axes = principal * directions.transpose();
    for (Index axis = 0; axis < axes.cols(); ++axis)
        fit.component.axes.emplace_back(axes.col(axis).begin(), axes.col(axis).end());
    for (Index index = 0; index < kept; ++index) {
        Point& direction = fit.principal_directions.emplace_back(record.size());
        for (Index row = 0; row < directions.rows(); ++row)
            direction[spreads[row].first] = directions(row, index) / spreads[row].second;
    }
    return fit;
}

} // namespace islet
