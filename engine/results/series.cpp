#include "results/series.hpp"

#include <algorithm>
#include <numeric>

namespace islet {

std::vector<double>& SeriesSet::set(SeriesKey key, std::vector<double> values, SeriesKind kind,
                                    std::vector<std::string> labels) {
    auto const [entry, is_new] = positions_.try_emplace(key, all_.size());
    if (is_new)
        all_.emplace_back();
    return (all_[entry->second] = {std::move(key), std::move(values), kind, std::move(labels)}).values;
}

void SeriesSet::set_labels(SeriesKey key, std::vector<std::string> const& texts) {
    std::vector<std::string> labels;
    std::vector<double> positions;
    for (auto const& text : texts) {
        if (!text.empty() && std::ranges::count(labels, text) == 0)
            labels.push_back(text);
        positions.push_back(
            text.empty() ? -1 : static_cast<double>(std::ranges::find(labels, text) - labels.begin()));
    }
    set(std::move(key), std::move(positions), SeriesKind::label, std::move(labels));
}

Series const* SeriesSet::find_whole(SeriesKey const& key) const {
    auto const found = positions_.find(key);
    return found == positions_.end() ? nullptr : &all_[found->second];
}

std::vector<double> const* SeriesSet::find(SeriesKey const& key) const {
    auto const* series = find_whole(key);
    return series ? &series->values : nullptr;
}

std::string Series::label_at(int period) const {
    double const position = values[period];
    return position >= 0 && position < static_cast<double>(labels.size())
               ? labels[static_cast<std::size_t>(position)]
               : "";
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
