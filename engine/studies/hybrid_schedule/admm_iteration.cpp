#include "studies/hybrid_schedule/admm_iteration.hpp"

#include "model/areas.hpp"
#include "studies/common/time_shares.hpp"
#include "studies/hybrid_schedule/area_project.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// Cuts make a model larger, so they are added only this often.
constexpr int iterations_between_cuts = 4;
/// A trial of a commitment may end after so many iterations, within this many times the tolerance.
constexpr int trial_iterations = 40;
constexpr double near_enough = 3;
/// Of the time. The rest makes the areas' plans fit together.
constexpr double iterating_share = 0.7;

} // namespace

AdmmIteration::AdmmIteration(StudyInput const& input)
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
        absurd_price_ = std::max(absurd_price_, 10 * horizon_.step_h() * load.interruption_cost.value_or(0));
}

void AdmmIteration::link_areas(std::vector<int> const& numbers) {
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
            for (AdmmArea* area : {&areas_[numbers[ends.first]], &areas_[ends.second]}) {
                Expr kw;
                for (auto const* converter : converters)
                    kw += area->injected(*converter, t);
                area->consensus.add(area->formulated.operation.scope({"converters", converters[0]->id}), t,
                                    kw, rating_kw, settings_.admm_tolerance * rating_kw / 4);
                area->links.push_back(links_.size());
            }
            links_.emplace_back();
        }
    }
}

void AdmmIteration::tell(AdmmArea& area) const {
    for (std::size_t i = 0; i < area.links.size(); ++i) {
        AdmmLink const& link = links_[area.links[i]];
        area.consensus.set(i, area.side == 0 ? link.multiplier : -link.multiplier, link.kw.at(1 - area.side),
                           penalty_);
    }
}

void AdmmIteration::hear(AdmmArea const& area, std::vector<double> const& values) {
    for (std::size_t i = 0; i < area.links.size(); ++i)
        links_[area.links[i]].kw.at(area.side) = area.consensus.value(i, values);
}

void AdmmIteration::solve(AdmmArea& area, bool adds_cuts) {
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
        refiner->refine({solution, has_exact_losses_, 1e3 * price_, negligible_share * price_, is_stopped});
}

void AdmmIteration::iterate(bool gives_up_early) {
    converged_ = is_near_ = false;
    for (int iteration = 0; iteration < settings_.admm_iterations && !converged_ && !time_.spent();
         ++iteration) {
        std::vector<AdmmLink> const before = links_;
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
        if (gives_up_early && std::ranges::any_of(links_, [&](AdmmLink const& link) {
                return std::abs(link.multiplier) > absurd_price_;
            }))
            return;
        input_.control.report({fmt::format("ADMM, iteration {}", residuals_.size())});
    }
}

void AdmmIteration::search(AdmmArea& area) {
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

double AdmmIteration::cost() const {
    double total = sum_of(areas_, [&](auto const& area) { return area.own_cost(); });
    for (auto const& link : links_)
        total += link.multiplier * (link.kw[0] - link.kw[1]);
    return total;
}

} // namespace islet
