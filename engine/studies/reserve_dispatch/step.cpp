#include "studies/reserve_dispatch/step.hpp"

#include "model/ratings.hpp"

#include <algorithm>
#include <cmath>

namespace islet {
namespace {

struct Share {
    double* kw;
    double centre, low, high;
};

/// Least squares about the centres, within bounds, for a given sum or the nearest that is possible. Each
/// round pegs the side that is broken by more (Bitran and Hax).
void share_out(std::vector<Share>& open, double total_kw) {
    while (!open.empty()) {
        double shift = total_kw;
        for (auto const& share : open)
            shift -= share.centre;
        shift /= static_cast<double>(open.size());
        double clipped = 0;
        for (auto const& share : open) {
            *share.kw = std::clamp(share.centre + shift, share.low, share.high);
            clipped += *share.kw - (share.centre + shift);
        }
        auto const pegged = std::erase_if(open, [&](Share const& share) {
            bool const is_pegged = clipped > 0 ? share.centre + shift < share.low
                                               : clipped < 0 && share.centre + shift > share.high;
            total_kw -= is_pegged ? *share.kw : 0;
            return is_pegged;
        });
        if (pegged == 0)
            open.clear();
    }
}

double room_kw(StepResource const& resource, int sign) {
    return std::max(0.0, sign > 0 ? resource.high_kw - resource.p_kw : resource.p_kw - resource.low_kw);
}

class Step {
public:
    Step(std::span<StepResource> resources, double needed_kw, StepRules const& rules)
        : resources_{resources}, needed_kw_{needed_kw}, rules_{rules} {}

    StepOutcome run() {
        follow_plan();
        StepOutcome const outcome = use_reserve();
        StepResource& grid = resources_.back();
        grid.p_kw = std::clamp(grid.p_kw + gap_kw(), grid.low_kw, grid.high_kw);
        if (std::abs(gap_kw()) > negligible_kw)
            take_last_resorts(gap_kw() > 0 ? 1 : -1);
        grid.p_kw += gap_kw();
        for (auto& resource : resources_) {
            auto const [low, high] = resource.reactive_range();
            resource.q_kvar = std::clamp(resource.wished_kvar, low, high);
        }
        return outcome;
    }

private:
    double gap_kw() const {
        double gap = needed_kw_;
        for (auto const& resource : resources_)
            gap -= resource.p_kw;
        return gap;
    }

    /// What was foreseen needs no reserve: ramps, losses, the forecast's shape, and a unit that is known to
    /// be out.
    void follow_plan() {
        double foreseen_kw = needed_kw_;
        for (auto& resource : resources_) {
            resource.reserve_kw = {};
            resource.p_kw = std::clamp(resource.target_kw, resource.low_kw, resource.high_kw);
            if (resource.is_unit() || resource.kind == ResourceKind::grid)
                shares_.push_back({&resource.p_kw, resource.target_kw, resource.low_kw, resource.high_kw});
            else
                foreseen_kw -= resource.p_kw - resource.error_kw;
        }
        share_out(shares_, foreseen_kw);
        for (auto& resource : resources_)
            if (resource.trips)
                resource.p_kw = 0;
    }

    static bool regulates(StepResource const& resource) { return resource.is_unit() && !resource.trips; }

    /// Moves the units by `kw` in all, at the least cost of deviation and reserve.
    void move_units(double kw, int sign) {
        double total_kw = sign * kw;
        for (auto& resource : resources_) {
            if (!regulates(resource))
                continue;
            total_kw += resource.p_kw;
            shares_.push_back(
                {&resource.p_kw,
                 resource.target_kw -
                     sign * resource.price / (2 * std::max(rules_.deviation_cost, solver_tolerance)),
                 sign > 0 ? resource.p_kw : resource.low_kw, sign > 0 ? resource.high_kw : resource.p_kw});
        }
        share_out(shares_, total_kw);
    }

    StepOutcome use_reserve() {
        double const gap = gap_kw();
        int const called_side = gap > 0 ? 0 : 1;
        StepOutcome outcome;
        // The other side comes first, since its room is counted before any unit moves.
        for (int const side : {1 - called_side, called_side}) {
            int const sign = side == 0 ? 1 : -1;
            double possible_kw = sum_of(resources_, [&](auto const& resource) {
                return regulates(resource) ? room_kw(resource, sign) : 0;
            });
            double const wanted_kw = side == called_side ? std::abs(gap) : 0;
            double const held_kw = outcome.held_kw.at(side) =
                std::min(possible_kw,
                         approximate_reserve(rules_.bands.at(side), wanted_kw, rules_.approximation_steps));
            double const called_kw = std::min(held_kw, wanted_kw);
            for (auto& resource : resources_)
                resource.reserve_kw.at(side) = -sign * resource.p_kw;
            if (called_kw > 0)
                move_units(called_kw, sign);
            for (auto& resource : resources_)
                resource.reserve_kw.at(side) += sign * resource.p_kw;
            outcome.called_kw += sign * called_kw;
            by_price(
                held_kw - called_kw,
                [&](StepResource const& resource) {
                    return regulates(resource) ? room_kw(resource, sign) : 0;
                },
                1, [&](StepResource& resource, double kw) { resource.reserve_kw.at(side) += kw; });
        }
        return outcome;
    }

    /// Hands out `kw` from the lowest `order` times price up, and in proportion to room where prices are
    /// equal.
    template <class Room, class Take>
    void by_price(double kw, Room room_of, int order, Take take) {
        for (double done = -HUGE_VAL; kw > 0;) {
            double price = HUGE_VAL, room = 0;
            for (auto const& resource : resources_)
                if (order * resource.price > done && room_of(resource) > 0)
                    price = std::min(price, order * resource.price);
            for (auto const& resource : resources_)
                room += order * resource.price == price ? room_of(resource) : 0;
            if (room <= 0)
                return;
            for (auto& resource : resources_)
                if (order * resource.price == price)
                    take(resource, std::min(1.0, kw / room) * room_of(resource));
            kw -= room;
            done = price;
        }
    }

    void take_last_resorts(int sign) {
        auto const move = [&](ResourceKind kind, bool firm, int order) {
            by_price(
                sign * gap_kw(),
                [&](StepResource const& resource) {
                    return resource.kind == kind && resource.is_firm == firm ? room_kw(resource, sign) : 0;
                },
                order, [&](StepResource& resource, double kw) { resource.p_kw += sign * kw; });
        };
        // What the plan curtailed or shed is taken back first, the dearest of it first.
        move(sign > 0 ? ResourceKind::renewable : ResourceKind::load, false, -1);
        move(sign > 0 ? ResourceKind::load : ResourceKind::renewable, false, 1);
        if (sign * gap_kw() > roundoff)
            move_units(sign * gap_kw(), sign);
        if (sign * gap_kw() > negligible_kw)
            move(ResourceKind::load, true, 1);
    }

    std::span<StepResource> resources_;
    double needed_kw_;
    StepRules const& rules_;
    std::vector<Share> shares_;
};

} // namespace

std::pair<double, double> StepResource::reactive_range() const {
    if (kind == ResourceKind::load)
        return {kvar_per_kw * p_kw, kvar_per_kw * p_kw};
    if (kind == ResourceKind::generator && !trips)
        return {low_kvar, high_kvar};
    double const side_kva = trips ? 0 : octagon_share * inverter_kva;
    double const most_kvar =
        std::max(0.0, kind == ResourceKind::renewable
                          ? kvar_per_kw * p_kw
                          : std::min(side_kva, std::numbers::sqrt2 * side_kva - std::abs(p_kw)));
    return {-most_kvar, most_kvar};
}

double approximate_reserve(ReserveBand const& band, double gap_kw, int steps) {
    double const lower_kw = std::min(band.lower_kw, band.upper_kw);
    for (int h = 0; h < steps; ++h)
        if (double const reserve_kw = lower_kw + h * (band.upper_kw - lower_kw) / steps;
            gap_kw - reserve_kw <= band.threshold_kw)
            return reserve_kw;
    return band.upper_kw;
}

StepOutcome balance(std::span<StepResource> resources, double needed_kw, StepRules const& rules) {
    return Step{resources, needed_kw, rules}.run();
}

} // namespace islet
