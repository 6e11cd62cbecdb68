#include "network/evaluator.hpp"

#include "model/ratings.hpp"
#include "network/radial/batch_flow.hpp"
#include "network/radial/tree_limits.hpp"
#include "network/radial/tree_solver.hpp"

#include <utility>

namespace islet {
namespace {

constexpr double thousandths = 1000;

} // namespace

std::vector<double> const& IslandFlow::w() const {
    return state_->w;
}

double IslandFlow::v_pu(int place) const {
    return std::sqrt(std::max(0.0, state_->w[place] * network_->island.tree->w_scale[place]));
}

double IslandFlow::supply_kw() const {
    return state_->p_kw[0];
}

TreeState const& IslandFlow::with_flows() const {
    if (complete_)
        (*std::exchange(complete_, nullptr))();
    return *state_;
}

Complex IslandFlow::arriving_kva(int place) const {
    return {with_flows().p_kw[place], with_flows().q_kvar[place]};
}

std::array<BranchEnd, 2> IslandFlow::ends(int place) const {
    return branch_ends(network_->circuit_, network_->island, with_flows(), place);
}

double IslandFlow::value_of(std::span<StateWeight const> function) const {
    return evaluate(function, with_flows());
}

std::vector<Breach> IslandFlow::breaches(Ratings ratings) const {
    using enum Breach::Kind;
    Evaluator const& network = *network_;
    std::vector<Breach> found;
    for (int place = 0; place < network.island.size(); ++place) {
        auto const [low, high] = network.w_limits_[place];
        if (double const own = state_->w[place]; own < low || own > high) {
            double const sign = own < low ? -1 : 1, v = v_pu(place),
                         limit = own < low ? network.bus_at(place).v_min_pu : network.bus_at(place).v_max_pu;
            found.push_back({own < low ? low_voltage : high_voltage, sign * (v - limit), place, v,
                             sign * (thousandths * network.island.tree->w_scale[place] * own -
                                     thousandths * limit * limit)});
        }
    }
    for (int const place : ratings == Ratings::ignored ? std::span<int const>{} : network.rated_) {
        if (ratings == Ratings::octagon) {
            if (auto const past = plan_overload(network.circuit_, network.island, with_flows(), place, 0))
                found.push_back({overload, past->excess_kva / past->allowed_kva, place, v_pu(place),
                                 past->excess_kva, past->side});
            continue;
        }
        for (auto const& [flow_kva, v] : ends(place))
            if (double const most_kva =
                    (ratings == Ratings::full ? 1 : octagon_share) * network.branch_at(place).most_kva(v);
                std::norm(flow_kva) > most_kva * most_kva)
                found.push_back(
                    {overload, std::abs(flow_kva) / most_kva - 1, place, v, std::abs(flow_kva) - most_kva});
    }
    auto const keep = [&](Breach::Kind kind, double kw, std::optional<double> limit_kw) {
        constexpr double least_base_kw = 1000; // A limit of zero has no share.
        if (limit_kw && kw > *limit_kw)
            found.push_back(
                {kind, (kw - *limit_kw) / std::max(*limit_kw, least_base_kw), 0, kw, kw - *limit_kw});
    };
    if (network.grid_) {
        keep(import_limit, supply_kw(), network.grid_->import_limit_kw);
        keep(export_limit, -supply_kw(), network.grid_->export_limit_kw);
    }
    return found;
}

std::vector<StateWeight> IslandFlow::function_of(Breach const& breach) const {
    if (!breach.is_of_voltage())
        return rating_limit(network_->circuit_, network_->island, with_flows(), breach.side).function;
    double const sign = breach.kind == Breach::Kind::low_voltage ? -1 : 1;
    return {{.place = breach.place, .w = sign * thousandths * network_->island.w_scale()[breach.place]}};
}

void IslandFlow::record(NetworkSolution& solution, int period) const {
    solution.record(network_->circuit_, network_->island, with_flows(), period);
}

Breach worst_breach(IslandFlow const* flow) {
    // A little inside what the warnings of a power flow notice, and far beyond any real excess.
    constexpr double least_excess = 5e-7, excess_of_collapse = 1e3;
    if (!flow)
        return {Breach::Kind::collapse, excess_of_collapse};
    Breach worst;
    for (auto const& breach : flow->breaches(Ratings::full))
        worst = breach.excess > std::max(least_excess, worst.excess) ? breach : worst;
    return worst;
}

Evaluator::Evaluator(Project const& project, Circuit const& circuit, Island const& evaluated, Losses losses)
    : island{evaluated}, project_{project}, circuit_{circuit},
      grid_{evaluated.source.is_grid() ? find_by_id(project.grids, evaluated.source.element.id) : nullptr},
      solver_{std::make_unique<TreeSolver>(*evaluated.tree, losses)}, w_limits_(evaluated.buses.size()) {
    for (int place = 0; place < island.size(); ++place) {
        Bus const& bus = bus_at(place);
        double const scale = island.tree->w_scale[place];
        w_limits_[place] = {bus.v_min_pu * bus.v_min_pu / scale, bus.v_max_pu * bus.v_max_pu / scale};
        if (place > 0 && branch_at(place).is_rated())
            rated_.push_back(place);
    }
}

Evaluator::~Evaluator() = default;

bool Evaluator::solve(std::span<double const> kw, std::span<double const> kvar,
                      std::optional<double> root_w) {
    return solver_->solve(kw, kvar, root_w.value_or(island.source.v_pu * island.source.v_pu));
}

IslandFlow Evaluator::flow() const {
    return {*this, solver_->state()};
}

Sensitivity Evaluator::sensitivity(std::span<StateWeight const> function) const {
    return solver_->sensitivity(function);
}

Divergence Evaluator::divergence(std::span<double const> kw, std::span<double const> kvar, double root_w,
                                 int period) {
    double const share = solver_->solve_largest_share(kw, kvar, root_w);
    return locate_divergence(island, solver_->state(), period, share);
}

void Evaluator::solve_batch(int count, Fill const& fill, Visit const& visit,
                            std::span<double const> root_v_pu) const {
    bool const is_final = !root_v_pu.empty();
    BatchOptions const options =
        is_final ? BatchOptions{.tolerance = 10 * fine_roundoff} : BatchOptions{.threads = 1};
    // A chunk fits the cache of one core, or of them all.
    int const buses = island.size(),
              chunk = std::min(count, std::max(1, (is_final ? 8192 : 256) / buses) * SnapshotBatch::lanes);
    std::vector<double> kw, kvar;
    auto const row = [&](std::vector<double>& values, int index) {
        return std::span{values}.subspan(static_cast<std::size_t>(index) * buses, buses);
    };
    TreeState state{std::vector<double>(buses), {0}, {0}};
    SnapshotBatch batch{buses, chunk};
    int index = 0;
    std::function<void()> const complete = [&] {
        complete_flows(*island.tree, Losses::exact, row(kw, index), row(kvar, index), state);
        state.p_kw[0] = is_final ? state.p_kw[0] : batch.supply_kw(index);
    };
    for (int first = 0; first < count; first += chunk) {
        int const used = std::min(chunk, count - first);
        kw.assign(static_cast<std::size_t>(buses) * used, 0);
        kvar.assign(kw.size(), 0);
        if (used < chunk)
            batch = {buses, used};
        for (int snapshot = 0; snapshot < used; ++snapshot) {
            auto const one_kw = row(kw, snapshot), one_kvar = row(kvar, snapshot);
            fill(first + snapshot, one_kw, one_kvar);
            double const v_pu = is_final ? root_v_pu[first + snapshot] : island.source.v_pu;
            batch.root_w(snapshot) = v_pu * v_pu;
            for (int place = 0; place < buses; ++place) {
                batch.demand_kw(place, snapshot) = one_kw[place];
                batch.demand_kvar(place, snapshot) = one_kvar[place];
            }
        }
        islet::solve_batch(*island.tree, batch, options);
        for (index = 0; index < used; ++index) {
            for (int place = 0; place < buses; ++place)
                state.w[place] = batch.w(place, index);
            state.p_kw[0] = batch.supply_kw(index);
            IslandFlow flow{*this, state};
            flow.complete_ = &complete;
            visit(first + index, batch.solved(index) ? &flow : nullptr);
        }
    }
}

} // namespace islet
