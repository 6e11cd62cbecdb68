#include "results/series.hpp"

#include <algorithm>
#include <numeric>

namespace islet {

std::vector<double>& SeriesSet::set(SeriesKey key, std::vector<double> values, SeriesKind kind) {
    auto const [entry, is_new] = positions_.try_emplace(key, all_.size());
    if (is_new)
        all_.emplace_back();
    return (all_[entry->second] = {std::move(key), std::move(values), kind}).values;
}

std::vector<double> const* SeriesSet::find(SeriesKey const& key) const {
    auto const found = positions_.find(key);
    return found == positions_.end() ? nullptr : &all_[found->second].values;
}

double sum_of(std::vector<double> const& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

void add_to(std::vector<double>& total, std::vector<double> const& part, double factor) {
    total.resize(part.size());
    for (std::size_t t = 0; t < part.size(); ++t)
        total[t] += factor * part[t];
}

std::vector<double> positive_part(std::vector<double> values, double sign) {
    for (double& value : values)
        value = std::max(0.0, sign * value);
    return values;
}

} // namespace islet
