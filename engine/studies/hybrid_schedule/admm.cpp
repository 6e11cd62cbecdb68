#include "studies/hybrid_schedule/stages.hpp"

#include "studies/hybrid_schedule/admm_iteration.hpp"
#include "studies/hybrid_schedule/commitment_search.hpp"

#include <fmt/format.h>

#include <set>
#include <tuple>
#include <utility>

namespace islet {
namespace {

constexpr double agreement_kw = 5e-4; // Well inside what the audit allows.
/// The iterations that branching may take, times the periods.
constexpr std::size_t branching_work = 120'000;

/// Makes a whole plan of the iteration: it chooses the starts and stops, and settles the last differences.
class Admm : AdmmIteration {
public:
    explicit Admm(StudyInput const& input) : AdmmIteration{input} {}

    Result run() {
        iterate();
        choose_integers();
        iterate_on_exact_losses();
        settle();
        return joined_plan(input_, areas_, residuals_, converged_);
    }

private:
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
        constexpr int most_rounds = 3; // Each is a whole run of the iteration.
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
        std::vector<AdmmLink> links;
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
        if (std::ranges::all_of(areas_, [](AdmmArea const& area) { return area.integers.empty(); }))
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
    double follow_others(AdmmArea& area) {
        Model& model = area.model();
        std::vector<std::tuple<Expr, RowId, double*>> misses;
        for (auto const& other : areas_) {
            for (auto const& converter : other.side != area.side ? std::span{other.project.converters}
                                                                 : std::span<Converter const>{}) {
                for (int t = 0; t < horizon_.periods && find_by_id(area.project.converters, converter.id);
                     ++t) {
                    Name const name = area.formulated.operation.scope(converter).name("follows", t);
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

    /// By converter, period and side: grows each time that side cannot follow, so that the other gives way
    /// elsewhere.
    std::map<std::tuple<std::string, int, int>, double> insistence_;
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
        Result none = blank_result(input.project, input.study);
        none.status = Status::no_plan;
        none.messages = {
            {Severity::error,
             fmt::format("ADMM found no plan, since {}. Allow it more iterations, or use the central method.",
                         failure.why)}};
        return none;
    }
}

} // namespace islet
