#include "studies/storage_plan/storage_search.hpp"

#include "optimise/expression.hpp"
#include <cmath>

// Siting and sizing: an evolution strategy, after Yin's thesis, and then a local search.
namespace islet {
namespace {

constexpr std::size_t genes_a_battery = 4;

template <class T>
T picked(std::vector<T> const& items, double gene) {
    return items[std::min(items.size() - 1,
                          static_cast<std::size_t>(gene * static_cast<double>(items.size())))];
}

} // namespace

/// Rounded as it will be shown, so that the plan that is shown is the one that was valued.
StorageUnit StorageSearch::within_bounds(StorageUnit unit) const {
    unit.capacity_kwh =
        std::min(std::max(0.01, std::round(100 * unit.capacity_kwh) / 100), options_.most_kwh);
    unit.depth = std::clamp(std::round(1e4 * unit.depth) / 1e4, 0.0, unit.type->depth_of_discharge);
    if (options_.is_optimal && !options_.sells_reserve)
        unit.depth = unit.type->depth_of_discharge;
    unit.wear_share = std::clamp(unit.wear_share, 0.0, 2.0);
    return unit;
}

StorageUnit StorageSearch::unit_of(EquipmentType const& type, int place, double capacity_kwh) const {
    auto const wear = options_.wear_shares.find(&type);
    return within_bounds({&type, place, capacity_kwh, type.depth_of_discharge,
                          wear == options_.wear_shares.end() ? 1 : wear->second});
}

double StorageSearch::wear_share_for(EquipmentType const& type) const {
    StorageUnit unit = unit_of(type, options_.places.front(), options_.most_kwh / 8);
    std::vector<StorageUnits> plans;
    for (double const share : {0.0, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.1}) {
        unit.wear_share = share;
        plans.push_back({unit});
    }
    return best_of(plans, {.excess = infinity}).units.front().wear_share;
}

StorageUnits StorageSearch::decode(Point const& point) const {
    StorageUnits units;
    for (std::size_t first = 0; first < point.size(); first += genes_a_battery) {
        EquipmentType const* type = picked(options_.types, point[first]);
        // The square gives small sizes more of the range.
        StorageUnit unit = unit_of(*type, picked(options_.places, point[first + 1]),
                                   options_.most_kwh * point[first + 2] * point[first + 2]);
        unit.depth *= point[first + 3];
        units.push_back(within_bounds(unit));
    }
    return units;
}

Exploration StorageSearch::explore(Strategy strategy, int batteries, int evaluations,
                                   std::uint64_t seed) const {
    Exploration found{strategy, appraiser_.appraise(StorageUnits{})};
    // Any plan that passes a limit ranks below all that do not.
    double const penalty = 1e3 * (1 + std::abs(appraiser_.costs_of_nothing().total()));
    auto const costs_of = [&](std::vector<Point> const& points) {
        auto plans = mapped<StorageUnits>(points, [&](auto const& point) { return decode(point); });
        std::vector<double> costs;
        for (auto const& appraisal : appraiser_.appraise(plans)) {
            costs.push_back(appraisal.excess > 0 ? penalty * (1 + appraisal.excess) : -appraisal.saving);
            if (appraisal.is_better_than(found.best))
                found.best = appraisal;
        }
        found.evaluations += static_cast<int>(points.size());
        if (found.best.excess == 0)
            found.savings.emplace_back(found.evaluations, found.best.saving);
        return costs;
    };
    auto const should_stop = [&](int done) {
        control_.report({"Searching", static_cast<double>(done) / evaluations,
                         appraiser_.costs_of_nothing().total() - found.best.saving});
        return budget_.spent();
    };
    found.restarts =
        evolve(costs_of, {strategy, static_cast<int>(genes_a_battery) * batteries, evaluations, seed,
                          2 * negligible_share, 100 * fine_roundoff * penalty, should_stop})
            .restarts;
    return found;
}

Appraisal StorageSearch::best_of(std::vector<StorageUnits> const& plans, Appraisal best) const {
    for (auto const& appraisal : appraiser_.appraise(plans))
        if (appraisal.is_better_than(best))
            best = appraisal;
    return best;
}

/// A pattern search on size and depth. Two of its moves keep the energy that trades, where the cost has a
/// ridge.
Appraisal StorageSearch::tune(Appraisal best, std::size_t index) const {
    constexpr int most_moves = 60; // A guard: the step shrinks to nothing sooner.
    double step = 0.25;
    for (int move = 0; move < most_moves && step > negligible_share && !budget_.spent(); ++move) {
        std::vector<StorageUnits> around;
        for (auto const& [larger, deeper] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}) {
            StorageUnits units = best.units;
            units[index].capacity_kwh *= std::pow(1 + step, larger);
            units[index].depth +=
                deeper * step * std::max(units[index].depth, 0.1) / (deeper < 0 ? 1 + step : 1);
            units[index] = within_bounds(units[index]);
            if (units != best.units && std::ranges::count(around, units) == 0)
                around.push_back(std::move(units));
        }
        if (options_.is_optimal && best.units[index].type->cycle_life) {
            for (double const change : {-step, step}) {
                StorageUnits units = best.units;
                units[index].wear_share += change;
                units[index] = within_bounds(units[index]);
                if (units != best.units)
                    around.push_back(std::move(units));
            }
        }
        Appraisal next = best_of(around, best);
        // A battery that is losing money only shrinks toward nothing, which `refine` tries at once.
        bool const is_vanishing =
            next.excess == 0 && next.units[index].capacity_kwh < negligible_share * options_.most_kwh;
        bool const has_stalled =
            next.excess == best.excess && next.saving - best.saving <= convergence * std::abs(best.saving);
        step /= has_stalled || is_vanishing ? 3 : 1;
        best = std::move(next);
    }
    return best;
}

std::vector<Appraisal> StorageSearch::at_every_place(StorageUnits const& units, std::size_t index) const {
    constexpr std::size_t lot = 64; // Enough for every core, and the budget is heeded between.
    std::vector<Appraisal> all;
    for (std::size_t first = 0; first < options_.places.size() && !budget_.spent(); first += lot) {
        std::vector<StorageUnits> plans(std::min(lot, options_.places.size() - first), units);
        for (std::size_t offset = 0; offset < plans.size(); ++offset)
            plans[offset][index].place = options_.places[first + offset];
        std::ranges::move(appraiser_.appraise(plans), std::back_inserter(all));
    }
    return all;
}

Appraisal StorageSearch::as_type(StorageUnits units, std::size_t index, EquipmentType const& type) const {
    constexpr int sizes = 10;
    if (units[index].type != &type)
        units[index].wear_share = unit_of(type, 0, 0).wear_share;
    units[index].type = &type;
    units[index] = within_bounds(units[index]);
    Appraisal const as_it_is = appraiser_.appraise(units);
    std::vector<StorageUnits> ladder;
    for (int rung = 0; rung < sizes && !budget_.spent(); ++rung) {
        for (double const share : {0.0, 0.5, 1.0}) {
            units[index] = unit_of(type, units[index].place, std::ldexp(options_.most_kwh, -rung));
            units[index].depth *= share;
            units[index] = within_bounds(units[index]);
            if (ladder.empty() || ladder.back() != units)
                ladder.push_back(units);
        }
    }
    return tune(best_of(ladder, as_it_is), index);
}

Appraisal StorageSearch::refine(Appraisal best, std::size_t batteries) const {
    constexpr int most_passes = 3;         // A guard: a pass that gains nothing ends it.
    constexpr std::size_t buses_tuned = 3; // Tuning is dear, and seldom lifts a bus further.
    auto const keep = [&](Appraisal const& other) { best = other.is_better_than(best) ? other : best; };
    // A battery that the search left out gets another chance, near the grid, where it troubles no limit.
    StorageUnits all = best.units;
    all.resize(batteries, unit_of(*options_.types.front(), options_.places.front(), 0));
    Appraisal const found = appraiser_.appraise(best.units);
    best = appraiser_.appraise(all);
    for (int pass = 0; pass < most_passes; ++pass) {
        control_.report({"Refining the best plan"});
        StorageUnits const before = best.units;
        for (std::size_t index = 0; index < before.size(); ++index) {
            for (auto const* type : options_.types)
                keep(as_type(best.units, index, *type));
            // A battery that does not pay here has shrunk too far to tell the buses apart.
            StorageUnits probe = best.units;
            if (probe[index].capacity_kwh < 2 * negligible_share * options_.most_kwh)
                probe[index] = unit_of(*probe[index].type, 0, options_.most_kwh / 16);
            std::vector<Appraisal> moved = at_every_place(probe, index);
            std::ranges::stable_sort(moved, &Appraisal::is_better_than);
            moved.resize(std::min(moved.size(), buses_tuned));
            for (auto const& other : moved)
                if (other.units != best.units)
                    keep(tune(other, index));
        }
        if (std::ranges::equal(before, best.units, [&](auto const& a, auto const& b) {
                return a.place == b.place &&
                       (before.size() == 1 ||
                        (a.type == b.type &&
                         std::abs(a.capacity_kwh - b.capacity_kwh) <= 0.02 * a.capacity_kwh));
            }))
            break;
    }
    for (std::size_t index = best.units.size(); index-- > 0;) {
        StorageUnits fewer = best.units;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index));
        Appraisal without = appraiser_.appraise(fewer);
        // Not worth a battery: less than a thousandth of what the others save.
        if (without.excess <= best.excess &&
            (without.excess < best.excess ||
             without.saving >= best.saving - negligible_share * std::abs(best.saving)))
            best = std::move(without);
    }
    if (found.excess < best.excess ||
        (found.excess == best.excess && found.units.size() <= best.units.size()))
        keep(found);
    keep(appraiser_.appraise(StorageUnits{}));
    return best;
}

} // namespace islet
