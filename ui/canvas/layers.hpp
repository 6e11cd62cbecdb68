#pragma once

#include <bitset>

namespace islet::ui {

/// What can be hidden. Buses and their links are always drawn.
enum class Layer { equipment, labels, results, roads, microgrids, site_plans, annotations };

class Layers {
public:
    bool shows(Layer layer) const { return !hidden_[static_cast<std::size_t>(layer)]; }
    void show(Layer layer, bool is_shown) { hidden_[static_cast<std::size_t>(layer)] = !is_shown; }

private:
    std::bitset<8> hidden_;
};

} // namespace islet::ui
