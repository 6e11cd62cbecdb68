#pragma once

#include "model/problem.hpp"

#include <deque>
#include <map>
#include <string>
#include <vector>

namespace islet {

struct SeriesKey {
    std::string list, element, quantity;
    auto operator<=>(SeriesKey const&) const = default;
};

/// Of an element, or of a reference to one.
template <class E>
SeriesKey key_of(E const& element, std::string quantity) {
    auto [list, id] = ref_of(element);
    return {std::move(list), std::move(id), std::move(quantity)};
}

enum class SeriesKind { number, flag, label };

/// One value a period. A flag is 0 or 1. A label is a position in `labels`, or -1 for none.
struct Series {
    SeriesKey key;
    std::vector<double> values;
    SeriesKind kind = SeriesKind::number;
    std::vector<std::string> labels;

    /// Empty for none.
    std::string label_at(int period) const;
    bool operator==(Series const&) const = default;
};

/// A result's series, in the order in which they were added. References to them stay valid.
class SeriesSet {
public:
    /// Replaces any series with the same key.
    std::vector<double>& set(SeriesKey key, std::vector<double> values, SeriesKind kind = SeriesKind::number,
                             std::vector<std::string> labels = {});
    /// From one text a period, which is empty for none.
    void set_labels(SeriesKey key, std::vector<std::string> const& texts);

    std::vector<double> const* find(SeriesKey const& key) const;
    std::vector<double> const& at(SeriesKey const& key) const { return all_[positions_.at(key)].values; }
    std::vector<double>& at(SeriesKey const& key) { return all_[positions_.at(key)].values; }
    /// The same, by an element or a reference to one.
    auto& set(auto const& element, char const* quantity, std::vector<double> values,
              SeriesKind kind = SeriesKind::number) {
        return set(key_of(element, quantity), std::move(values), kind);
    }
    auto const* find(auto const& element, char const* quantity) const {
        return find(key_of(element, quantity));
    }
    auto const& at(auto const& element, char const* quantity) const { return at(key_of(element, quantity)); }
    auto& at(auto const& element, char const* quantity) { return at(key_of(element, quantity)); }
    /// With its labels; null if there is none.
    Series const* find_whole(SeriesKey const& key) const;
    std::deque<Series> const& all() const { return all_; }
    bool empty() const { return all_.empty(); }
    bool operator==(SeriesSet const&) const = default;

private:
    std::deque<Series> all_;
    std::map<SeriesKey, std::size_t> positions_;
};

double sum_of(std::vector<double> const& values);

/// Adds `factor` times `part` to `total`, which may start empty.
void add_to(std::vector<double>& total, std::vector<double> const& part, double factor = 1);

/// `sign` times each value where that is positive, and zero elsewhere.
std::vector<double> positive_part(std::vector<double> values, double sign = 1);

} // namespace islet
