#pragma once

#include "optimise/expression.hpp"

#include <memory>

namespace islet {

/// Loads that are not formulated one by one, for models that are too long to hold an expression for each. In
/// a period every load belongs to a pool, and all of a pool draw the same share of their demand.
struct PooledDemand {
    struct Member {
        double p_kw = 0, q_kvar = 0;
        /// Its place among a period's scales.
        int shape = 0;
    };
    struct Period {
        std::vector<double> scales;
        /// By member.
        std::shared_ptr<std::vector<int> const> pool_of;
        /// By pool. The first is 1, for what feeds in, and so is neither shed nor raised.
        std::vector<Expr> shares;
    };

    /// In the order of their buses. Bus b has those from `first_member[b]` up to the next bus's first.
    std::vector<Member> members;
    std::vector<int> first_member;
    std::vector<Period> periods;
    /// No share exceeds it.
    double most_share = 1;
    /// What is shed, in kW.
    std::vector<Var> shed_kw;

    /// Calls `visit(member, pool, kW, kvar)` with the whole demand of each load at a bus.
    template <class Visit>
    void for_each_at(int bus, int period, Visit visit) const {
        if (members.empty())
            return;
        Period const& now = periods[period];
        for (int index = first_member[bus]; index < first_member[bus + 1]; ++index) {
            Member const& member = members[index];
            double const scale = now.scales[member.shape], kw = member.p_kw * scale;
            visit(index, kw > 0 ? (*now.pool_of)[index] : 0, kw, member.q_kvar * scale);
        }
    }

    /// The sum of `weigh(place, kW, kvar)`, which is linear in the power, over what is drawn at these buses.
    template <class Weigh>
    Expr weighted(std::span<int const> buses, int period, Weigh weigh) const {
        if (members.empty())
            return {};
        std::vector<double> weights(periods[period].shares.size());
        for (int place = 0; place < std::ssize(buses); ++place)
            for_each_at(buses[place], period, [&](int, int pool, double kw, double kvar) {
                weights[pool] += weigh(place, kw, kvar);
            });
        Expr sum;
        for (std::size_t pool = 0; pool < weights.size(); ++pool)
            sum.add(periods[period].shares[pool], weights[pool]);
        return sum;
    }
};

} // namespace islet
