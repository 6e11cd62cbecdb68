#include "studies/hybrid_schedule/stages.hpp"

#include "model/areas.hpp"
#include "model/text.hpp"
#include "studies/common/time_shares.hpp"
#include "studies/hybrid_schedule/admm_result.hpp"
#include "studies/hybrid_schedule/area_project.hpp"
#include "studies/hybrid_schedule/commitment_search.hpp"

#include <fmt/format.h>

#include <deque>
#include <set>
#include <tuple>
#include <utility>

namespace islet {
namespace {

/// Cuts make a model larger, so they are added only this often.
constexpr int iterations_between_cuts = 4;
/// A trial of a commitment may end after so many iterations, within this many times the tolerance.
constexpr int trial_iterations = 40;
constexpr double near_enough = 3;
constexpr double agreement_kw = 5e-4;
/// The iterations that branching may take, times the periods.
constexpr std::size_t branching_work = 120'000;
/// Of the time. The rest makes the areas' plans fit together.
constexpr double iterating_share = 0.7;

/// The converters between one AC bus and one DC area, in one period.
struct Link {
    /// What they inject at the AC bus, as the AC area and as the DC area would have it.
    std::array<double, 2> kw{};
    double multiplier = 0;
};

using Area = AdmmArea;

struct NoAgreement {
    std::string why;
};

class Admm {
public:
    explicit Admm(StudyInput const& input)
        : input_{input}, settings_{HybridSettings::of(input.study)},
          horizon_{Horizon::of(input.project.info, input.study)},
          time_{with_time_share(input.control, iterating_share)},
          price_{dearest_energy(input.project, input.study) * horizon_.step_h()} {
        auto const numbers = areas_of(input.project, true);
        for (int area = 0; area <= std::ranges::max(numbers); ++area)
            areas_.emplace_back(area_project(input.project, numbers, area), input);
        link_areas(numbers);
        penalty_ = price_ / rating_kw_;
        absurd_price_ = 300 * price_;
        for (auto const& load : input.project.loads)
            absurd_price_ =
                std::max(absurd_price_, 10 * horizon_.step_h() * load.interruption_cost.value_or(0));
    }

    Result run() {
        iterate();
        choose_integers();
        iterate_on_exact_losses();
        settle();
        return joined_plan(input_, areas_, residuals_, converged_);
    }

private:
    void link_areas(std::vector<int> const& numbers) {
        Project const& project = input_.project;
        Circuit const circuit{project};
        std::map<std::pair<int, int>, std::vector<Converter const*>> groups;
        for (auto const& converter : project.converters) {
            int const from = circuit.bus(converter.from), to = circuit.bus(converter.to);
            if (is_interlink(project, converter))
                groups[project.buses[from].dc ? std::pair{to, numbers[from]} : std::pair{from, numbers[to]}]
                    .push_back(&converter);
        }
        for (auto const& [ends, converters] : groups) {
            double rating_kw = 0;
            for (auto const* converter : converters)
                rating_kw += converter->rating_kw;
            rating_kw_ += rating_kw / static_cast<double>(groups.size());
            for (int t = 0; t < horizon_.periods; ++t) {
                for (Area* area : {&areas_[numbers[ends.first]], &areas_[ends.second]}) {
                    Expr kw;
                    for (auto const* converter : converters)
                        kw += area->injected(*converter, t);
                    area->consensus.add(area->formulated.operation.scope({"converters", converters[0]->id}),
                                        t, kw, rating_kw, settings_.admm_tolerance * rating_kw / 4);
                    area->links.push_back(links_.size());
                }
                links_.emplace_back();
            }
        }
    }

    /// All that an area hears from the others.
    void tell(Area& area) const {
        for (std::size_t i = 0; i < area.links.size(); ++i) {
            Link const& link = links_[area.links[i]];
            area.consensus.set(i, area.side == 0 ? link.multiplier : -link.multiplier,
                               link.kw.at(1 - area.side), penalty_);
        }
    }

    void hear(Area const& area, std::vector<double> const& values) {
        for (std::size_t i = 0; i < area.links.size(); ++i)
            links_[area.links[i]].kw.at(area.side) = area.consensus.value(i, values);
    }

    void solve(Area& area, bool adds_cuts) {
        ShouldAbandon const is_stopped = [this] {
            return time_.stopped() || input_.control.deadline.is_overdue();
        };
        tell(area);
        Solution const solution = area.solver.solve_linear(is_stopped);
        input_.control.throw_if_stopped();
        if (solution.outcome != Outcome::optimal)
            throw NoAgreement{"an area has no plan of its own"};
        hear(area, area.values = solution.values);
        for (auto* refiner : adds_cuts ? area.formulated.operation.refiners() : std::vector<Refiner*>{})
            refiner->refine({solution, has_exact_losses_, 1e3 * price_, 1e-3 * price_, is_stopped});
    }

    /// A commitment under which the areas cannot agree drives the price between them up without end.
    void iterate(bool gives_up_early = false) {
        converged_ = is_near_ = false;
        for (int iteration = 0; iteration < settings_.admm_iterations && !converged_ && !time_.spent();
             ++iteration) {
            std::vector<Link> const before = links_;
            for (int const side : {0, 1})
                for (auto& area : areas_)
                    if (area.side == side)
                        solve(area, iteration % iterations_between_cuts == 0);
            double apart = 0, moved = 0, at_stake = 0;
            for (std::size_t i = 0; i < links_.size(); ++i) {
                double const gap_kw = links_[i].kw[0] - links_[i].kw[1];
                links_[i].multiplier += penalty_ * gap_kw;
                apart += gap_kw * gap_kw;
                at_stake += std::abs(links_[i].multiplier * gap_kw);
                moved += std::pow(links_[i].kw[1] - before[i].kw[1], 2);
            }
            auto const count = static_cast<double>(links_.size());
            double const primal = std::sqrt(apart / count) / rating_kw_,
                         dual = penalty_ * std::sqrt(moved / count) / price_;
            residuals_.push_back({primal, dual});
            // Where shedding sets the price, even a small residual is worth much.
            converged_ =
                std::max(primal, dual) <= settings_.admm_tolerance &&
                at_stake <= settings_.admm_tolerance * std::max(std::abs(cost()), price_ * rating_kw_ / 10) &&
                iteration > iterations_between_cuts;
            is_near_ = primal <= near_enough * settings_.admm_tolerance &&
                       at_stake <= near_enough * settings_.admm_tolerance *
                                       std::max(std::abs(cost()), price_ * rating_kw_ / 10);
            // A trial needs only its cost, which settles long before the powers do.
            if (gives_up_early && is_near_ && iteration >= trial_iterations)
                return;
            // Residual balancing, seldom enough for the iteration to settle in between.
            if (iteration % 5 == 4 && std::max(primal, dual) > 5 * std::min(primal, dual))
                penalty_ = std::clamp(penalty_ * (primal > dual ? 2 : 0.5), 0.02 * price_ / rating_kw_,
                                      1000 * price_ / rating_kw_);
            if (gives_up_early && std::ranges::any_of(links_, [&](Link const& link) {
                    return std::abs(link.multiplier) > absurd_price_;
                }))
                return;
            input_.control.report({fmt::format("ADMM, iteration {}", residuals_.size())});
        }
    }

    void search(Area& area) {
        SearchOptions options = area.problem.options;
        options.stage = "Settling an area";
        options.reports_cost = false;
        area.plan = area.formulated.search(options).plan;
        input_.control.throw_if_stopped();
        if (!area.plan)
            throw NoAgreement{"an area has no plan of its own"};
        if (!has_exact_losses_)
            std::ranges::for_each(area.formulated.operation.refiners(), &Refiner::drop_local_rows);
        hear(area, area.plan->values);
    }

    /// The areas' own costs, with what they still differ by at its price.
    double cost() const {
        double total = 0;
        for (auto const& area : areas_)
            total += area.own_cost();
        for (auto const& link : links_)
            total += link.multiplier * (link.kw[0] - link.kw[1]);
        return total;
    }

    /// A value for each integer of one area after another.
    using Commitment = std::vector<double>;

    /// With no decisions at all, sets everything free.
    void fix(Decisions const& decisions) {
        std::size_t index = 0;
        for (auto& area : areas_) {
            area.free_directions();
            for (auto const& [column, free] : area.integers) {
                auto const value = decisions.empty() ? std::nullopt : decisions[index++];
                area.model().columns[column].bounds = value ? Bounds{*value, *value} : free;
            }
        }
    }

    Agreement agree(Decisions const& decisions) {
        fix(decisions);
        try {
            iterate(true);
        } catch (NoAgreement const&) {
            converged_ = is_near_ = false;
        }
        return agreement();
    }

    Agreement agreement() const {
        Agreement found{is_near_ ? cost() : infinity};
        for (auto const& area : areas_)
            for (auto const& [column, free] : area.integers)
                found.values.push_back(area.values.empty() ? 0 : area.values[column]);
        return found;
    }

    /// A relaxed converter or battery can burn a surplus by running both ways at once, which makes a
    /// commitment look possible when it is not.
    void agree_without_waste(Commitment const& commitment) {
        constexpr int most_rounds = 3;
        agree({commitment.begin(), commitment.end()});
        for (int round = 0; round < most_rounds && is_near_; ++round) {
            int fixed = 0;
            for (auto& area : areas_)
                fixed += area.fix_directions(10 * settings_.admm_tolerance * rating_kw_);
            if (fixed == 0)
                return;
            try {
                iterate(true);
            } catch (NoAgreement const&) {
                converged_ = is_near_ = false;
            }
        }
    }

    /// What each area would choose at the present prices, if leaving the agreed power cost `stiffness` times
    /// the present penalty.
    Commitment propose(double stiffness) {
        State const before = state();
        Commitment commitment;
        fix({});
        penalty_ *= stiffness;
        for (auto& area : areas_) {
            if (!area.integers.empty()) {
                tell(area);
                search(area);
            }
            for (auto const& [column, free] : area.integers)
                commitment.push_back(std::round(area.plan->values[column]));
        }
        restore(before);
        return commitment;
    }

    struct State {
        std::vector<Link> links;
        double penalty, cost;
        bool converged;
    };
    State state() const { return {links_, penalty_, is_near_ ? cost() : infinity, converged_}; }
    void restore(State const& saved) {
        links_ = saved.links;
        penalty_ = saved.penalty;
        converged_ = saved.converged;
    }

    /// ADMM has no guarantee with binaries. The areas propose theirs at the prices reached, each proposal is
    /// iterated to agreement, and the best one's prices prompt further proposals. What gap is then left is
    /// searched by moving and then branching on starts and stops.
    void choose_integers() {
        if (std::ranges::all_of(areas_, [](Area const& area) { return area.integers.empty(); }))
            return;
        State const relaxed = state();
        Agreement const root = agreement();
        State best = relaxed, start = relaxed;
        best.cost = infinity;
        Commitment chosen;
        std::set<Commitment> tried;
        auto const offer = [&](Commitment const& commitment) {
            if (tried.insert(commitment).second) {
                agree_without_waste(commitment);
                if (State const reached = state(); reached.cost < best.cost || chosen.empty()) {
                    best = reached;
                    chosen = commitment;
                }
            }
            return best.cost;
        };
        auto const is_close_enough = [&] {
            return !chosen.empty() &&
                   (time_.spent() || (best.converged && relaxed.converged &&
                                      relative_gap(best.cost, relaxed.cost) <= settings_.admm_tolerance / 2));
        };
        for (double before = -infinity; std::exchange(before, best.cost) != best.cost && !is_close_enough();
             start = best) {
            for (double const stiffness : {1.0, 0.01, 100.0, 0.1, 10.0}) {
                restore(start);
                offer(propose(stiffness));
                if (is_close_enough())
                    break;
            }
        }
        // An iteration takes as long as its horizon, so small systems are searched out and large ones
        // briefly.
        std::size_t const last_iteration = residuals_.size() + branching_work / horizon_.periods;
        CommitmentSearch const outer{
            [&](Decisions const& decisions) {
                restore(relaxed);
                return agree(decisions);
            },
            [&](Commitment const& commitment) {
                restore(std::isfinite(best.cost) ? best : relaxed);
                return offer(commitment);
            },
            [&] { return time_.spent() || (residuals_.size() > last_iteration && std::isfinite(best.cost)); },
            settings_.admm_tolerance / 2};
        outer.run(root, outer.move_runs(root, {best.cost, chosen}, horizon_.periods));
        fix({chosen.begin(), chosen.end()});
        restore(best);
    }

    /// So far losses were relaxed, and a flow could go both ways at once. The areas now pin them, and agree
    /// again.
    void iterate_on_exact_losses() {
        has_exact_losses_ = true;
        for (auto& area : areas_) {
            tell(area);
            search(area);
            for (auto const& pair : area.model().either_ors)
                if (Column& choice = area.model().columns[pair.first_flows.column];
                    choice.integer &&
                    (area.side == 1 || area.model().owner(choice.name).list != "converters"))
                    choice.bounds = {area.plan->values[pair.first_flows.column],
                                     area.plan->values[pair.first_flows.column]};
        }
        iterate();
    }

    /// Makes an area take each of its converters' power from the area beyond, if it can. Returns the worst
    /// miss.
    double follow_others(Area& area) {
        Model& model = area.model();
        std::vector<std::tuple<Expr, RowId, double*>> misses;
        for (auto const& other : areas_) {
            for (auto const& converter : other.side != area.side ? std::span{other.project.converters}
                                                                 : std::span<Converter const>{}) {
                for (int t = 0; t < horizon_.periods && find_by_id(area.project.converters, converter.id);
                     ++t) {
                    Name const name =
                        area.formulated.operation.scope({"converters", converter.id}).name("follows", t);
                    double const price = 100 * price_ * (1 + insistence_[{converter.id, t, other.side}]);
                    Var const above = model.add_column(name, {}, price),
                              below = model.add_column(name, {}, price);
                    misses.emplace_back(
                        above + below,
                        model.add_row(name, area.injected(converter, t) -
                                                    other.injected(converter, t).at(other.plan->values) ==
                                                above - below),
                        &insistence_[{converter.id, t, area.side}]);
                }
            }
        }
        tell(area);
        search(area);
        double worst_kw = 0;
        for (auto const& [miss, row, insistence] : misses) {
            double const kw = miss.at(area.plan->values);
            worst_kw = std::max(worst_kw, kw);
            *insistence += kw > agreement_kw ? 3 : 0;
            model.rows[row.index].active = false;
        }
        return worst_kw;
    }

    /// What is left of the residual must go, or the areas' plans would not fit together.
    void settle() {
        penalty_ *= 100;
        for (auto& area : areas_) {
            if (area.side == 1) {
                tell(area);
                search(area);
            }
        }
        for (int round = 0; round < 12; ++round) {
            double worst_kw = 0;
            for (auto& area : areas_)
                if (area.side == round % 2)
                    worst_kw = std::max(worst_kw, follow_others(area));
            if (worst_kw <= agreement_kw)
                return;
        }
        throw NoAgreement{"the areas did not agree on the converters' power"};
    }

    StudyInput const& input_;
    HybridSettings settings_;
    Horizon horizon_;
    TimeBudget time_;
    /// The scales of the residuals: a kW for a period, and a link's mean rating.
    double price_, rating_kw_ = 0;
    double penalty_ = 0, absurd_price_ = 0;
    std::deque<Area> areas_;
    std::vector<Link> links_;
    /// By converter, period and side: grows each time that side cannot follow, so that the other gives way
    /// elsewhere.
    std::map<std::tuple<std::string, int, int>, double> insistence_;
    AdmmResiduals residuals_;
    bool converged_ = false, is_near_ = false;
    bool has_exact_losses_ = false;
};

} // namespace

Result plan_by_admm(StudyInput const& input) {
    try {
        Result plan = Admm{input}.run();
        require_sound(input, plan);
        return plan;
    } catch (NoAgreement const& failure) {
        if (input.control.is_spent())
            throw Stopped{};
        Result none = blank_result(input);
        none.status = Status::no_plan;
        none.messages = {
            {Severity::error,
             fmt::format("ADMM found no plan, since {}. Allow it more iterations, or use the central method.",
                         failure.why)}};
        return none;
    }
}

} // namespace islet
