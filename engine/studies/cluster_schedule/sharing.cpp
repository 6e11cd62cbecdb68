#include "studies/cluster_schedule/sharing.hpp"
#include "model/tolerances.hpp"

#include <algorithm>
#include <numeric>

namespace islet {

Position position_of(double import_kw, double turbines_kw, double batteries_kw) {
    Position position;
    if (import_kw > 0) {
        double const stored_kw = std::clamp(-batteries_kw, 0.0, import_kw);
        position.need_kw = {import_kw - stored_kw, stored_kw};
    } else {
        double const battery_kw = std::clamp(batteries_kw, 0.0, -import_kw),
                     turbine_kw = std::clamp(turbines_kw, 0.0, -import_kw - battery_kw);
        position.offer_kw = {turbine_kw, battery_kw, -import_kw - battery_kw - turbine_kw};
    }
    return position;
}

std::vector<Transfer> share(std::vector<Position> positions) {
    std::vector<Transfer> transfers;
    auto const largest_first = [&](auto const& size_of) {
        std::vector<int> order(positions.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater{}, size_of);
        return order;
    };
    auto const match = [&](Supply supply, Use use) {
        auto const offer_kw = [&](int number) -> double& {
            return positions[number].offer_kw.at(static_cast<std::size_t>(supply));
        };
        auto const need_kw = [&](int number) -> double& {
            return positions[number].need_kw.at(static_cast<std::size_t>(use));
        };
        for (int const to : largest_first(need_kw)) {
            for (int const from : largest_first(offer_kw)) {
                double const kw = std::min(need_kw(to), offer_kw(from));
                if (kw <= least_shown)
                    break;
                need_kw(to) -= kw;
                offer_kw(from) -= kw;
                transfers.push_back(
                    {from, to, supply, use, kw, positions[from].price.at(static_cast<std::size_t>(supply))});
            }
        }
    };
    match(Supply::turbine, Use::load);
    match(Supply::battery, Use::load);
    match(Supply::surplus, Use::storage);
    match(Supply::surplus, Use::load);
    match(Supply::turbine, Use::storage);
    match(Supply::battery, Use::storage);
    return transfers;
}

} // namespace islet
