#include "studies/storage_plan/headroom.hpp"

#include "optimise/expression.hpp"

#include <numeric>

namespace islet {
namespace {

/// Works out one period's room at every place, in a few passes over the tree.
class RoomFinder {
public:
    explicit RoomFinder(Feeder const& feeder)
        : feeder_{feeder}, parent_{feeder.island().parents()}, w_per_kw_{feeder.island().path_resistances()} {
        for (double& slope : w_per_kw_)
            slope *= 2;
    }

    /// The room that each place has for one limit of each kind; negative where that is broken.
    struct Slack {
        std::vector<double> w, branch_kw;
    };

    /// For more demand, and for more supply.
    std::pair<Slack, Slack> slacks(IslandFlow const& flow) const {
        Slack down{flow.w(), std::vector(parent_.size(), infinity)}, up = down;
        for (int place = 0; place < feeder_.size(); ++place) {
            auto const [low, high] = feeder_.network().w_limits(place);
            down.w[place] = flow.w()[place] - low;
            up.w[place] = high - flow.w()[place];
            if (place == 0 || !feeder_.network().branch_at(place).is_rated())
                continue;
            for (auto const& [flow_kva, v_pu] : flow.ends(place)) {
                double const most_kva = feeder_.network().branch_at(place).most_kva(v_pu),
                             most_kw = std::sqrt(
                                 std::max(0.0, most_kva * most_kva - flow_kva.imag() * flow_kva.imag()));
                down.branch_kw[place] = std::min(down.branch_kw[place], most_kw - flow_kva.real());
                up.branch_kw[place] = std::min(up.branch_kw[place], most_kw + flow_kva.real());
            }
        }
        down.branch_kw[0] = feeder_.grid().import_limit_kw.value_or(infinity) - flow.supply_kw();
        return {down, up};
    }

    /// A kW at one place moves another's voltage by the resistance that their paths share.
    std::vector<double> room_kw(Slack slack) const {
        for (int place = feeder_.size() - 1; place > 0; --place)
            slack.w[parent_[place]] = std::min(slack.w[parent_[place]], slack.w[place]);
        std::vector<double> room = std::move(slack.branch_kw);
        for (int place = 1; place < feeder_.size(); ++place)
            room[place] = std::min({room[place], room[parent_[place]],
                                    w_per_kw_[place] > 0 ? slack.w[place] / w_per_kw_[place] : infinity});
        return room;
    }

    /// Calls `visit` for each broken limit, with how far it is broken and how much a kW at each place moves
    /// it.
    template <class Visit>
    void for_each_broken(Slack const& slack, Visit const& visit) const {
        std::vector<double> slopes(parent_.size());
        std::vector<bool> is_on_path(parent_.size());
        for (int broken = feeder_.size() - 1; broken >= 0; --broken) {
            if (slack.branch_kw[broken] < -least_shown) {
                for (int place = 0; place < feeder_.size(); ++place)
                    slopes[place] = place == broken ? 1 : (place > broken ? slopes[parent_[place]] : 0);
                visit(-slack.branch_kw[broken], slopes);
            }
            if (slack.w[broken] < -solver_tolerance) {
                is_on_path.assign(parent_.size(), false);
                for (int place = broken; place > 0; place = parent_[place])
                    is_on_path[place] = true;
                slopes[0] = 0;
                for (int place = 1; place < feeder_.size(); ++place)
                    slopes[place] = is_on_path[place] ? w_per_kw_[place] : slopes[parent_[place]];
                visit(-slack.w[broken], slopes);
            }
        }
    }

private:
    Feeder const& feeder_;
    std::vector<int> const& parent_;
    std::vector<double> w_per_kw_;
};

} // namespace

Headroom::Headroom(FeederRecord const& record, Feeder const& unlimited)
    : rooms_(unlimited.size(), std::vector<Room>(record.forced_kw.size())) {
    RoomFinder const finder{unlimited};
    std::vector<int> curtailed, traded;
    unlimited.network().solve_batch(
        static_cast<int>(record.forced_kw.size()),
        [&](int t, auto kw, auto kvar) { record.fill(t, record.forced_kw[t], 0, kw, kvar); },
        [&](int t, IslandFlow const* flow) {
            if (record.forced_kw[t] > 0)
                curtailed.push_back(t);
            if (record.tradable_kw[t] > 0)
                traded.push_back(t);
            if (!flow)
                return;
            auto const [down, up] = finder.slacks(*flow);
            std::vector<double> const charge_kw = finder.room_kw(down), discharge_kw = finder.room_kw(up);
            for (std::size_t place = 0; place < rooms_.size(); ++place)
                rooms_[place][t] = {static_cast<float>(std::max(0.0, charge_kw[place])),
                                    static_cast<float>(std::max(0.0, discharge_kw[place]))};
            finder.for_each_broken(down, [&](double excess, std::vector<double> const& slopes) {
                for (std::size_t place = 0; place < rooms_.size(); ++place)
                    rooms_[place][t].needed_kw = std::max(
                        rooms_[place][t].needed_kw,
                        static_cast<float>(slopes[place] > 0 ? (1 + solver_tolerance) * excess / slopes[place]
                                                             : infinity));
            });
        });
    // A discharge must fit beside all that generators may give.
    unlimited.network().solve_batch(
        static_cast<int>(traded.size()),
        [&](int index, auto kw, auto kvar) {
            record.fill(traded[index], 0, record.tradable_kw[traded[index]], kw, kvar);
        },
        [&](int index, IslandFlow const* flow) {
            auto const room_kw =
                flow ? finder.room_kw(finder.slacks(*flow).second) : std::vector<double>(rooms_.size());
            for (std::size_t place = 0; place < rooms_.size(); ++place)
                rooms_[place][traded[index]].discharge_kw = static_cast<float>(std::max(0.0, room_kw[place]));
        });
    // Charging stands in for curtailment as far as it helps every limit that the full output would break.
    std::vector<double> shares(rooms_.size()), relief(rooms_.size());
    unlimited.network().solve_batch(
        static_cast<int>(curtailed.size()),
        [&](int index, auto kw, auto kvar) { record.fill(curtailed[index], 0, 0, kw, kvar); },
        [&](int index, IslandFlow const* flow) {
            if (!flow)
                return;
            std::ranges::fill(shares, 0);
            record.add_renewable_shares(curtailed[index], 1, shares);
            std::ranges::fill(relief, 10);
            finder.for_each_broken(
                finder.slacks(*flow).second, [&](double, std::vector<double> const& slopes) {
                    double const of_curtailing =
                        std::inner_product(shares.begin(), shares.end(), slopes.begin(), 1e-30);
                    for (std::size_t place = 0; place < relief.size(); ++place)
                        relief[place] = std::min(relief[place], slopes[place] / of_curtailing);
                });
            for (std::size_t place = 0; place < relief.size(); ++place)
                rooms_[place][curtailed[index]].relief = static_cast<float>(relief[place]);
        });
}

void Headroom::allow_curtailing(FeederRecord const& record, Feeder const& unlimited,
                                std::vector<int> const& periods, std::vector<double> const& renewable_kw) {
    RoomFinder const finder{unlimited};
    unlimited.network().solve_batch(
        static_cast<int>(periods.size()),
        [&](int index, auto kw, auto kvar) {
            record.fill(periods[index], renewable_kw[periods[index]], 0, kw, kvar);
        },
        [&](int index, IslandFlow const* flow) {
            auto const room_kw =
                flow ? finder.room_kw(finder.slacks(*flow).first) : std::vector<double>(rooms_.size());
            for (std::size_t place = 0; place < rooms_.size(); ++place)
                rooms_[place][periods[index]].charge_kw = static_cast<float>(std::max(0.0, room_kw[place]));
        });
}

} // namespace islet
