#include "optimise/solver.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace islet {
namespace {

/// The helper's first column is fixed at 1 and carries the constant cost, so that its gaps are true ones.
constexpr int first_column = 1;
constexpr double largest_scaled_cost = 1e13; // Clp aborts on costs far above this.

double median_distinct_cost(Model const& model) {
    std::vector<double> sizes;
    for (auto const& column : model.columns)
        if (std::isnormal(column.cost) && !column.integer && column.bounds.upper != 1)
            sizes.push_back(std::abs(column.cost));
    std::ranges::sort(sizes);
    sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
    return sizes.empty() ? 1 : sizes[(sizes.size() - 1) / 2];
}

double scale_for(Model const& model, double typical_cost) {
    double largest = std::abs(model.constant_cost);
    for (auto const& column : model.columns)
        largest = std::max(largest, std::abs(column.cost));
    return std::min(10 / typical_cost, largest_scaled_cost / std::max(largest, 1.0));
}

double finite(double bound) {
    return std::clamp(bound, -protocol::unbounded, protocol::unbounded);
}

} // namespace

Solver::Solver(Model const& model)
    : model_{model}, typical_cost_{median_distinct_cost(model)},
      cost_scale_{scale_for(model, typical_cost_)} {}

Solver::~Solver() {
    if (auto const process = process_.lock())
        process->give_back(slot_);
}

std::shared_ptr<SolverProcess>& Solver::helper() {
    auto* shared = SharedHelper::of_this_thread();
    return shared && !own_process_ ? *shared : own_process_;
}

protocol::Request Solver::changes() {
    model_.require_sane_numbers();
    bool const is_new = process_.expired();
    if (is_new) {
        if (!helper())
            helper() = std::make_shared<SolverProcess>();
        process_ = helper();
        slot_ = helper()->take_slot();
        sent_rows_.clear();
    }
    protocol::Request request{.slot = slot_,
                              .is_new = is_new ? 1 : 0,
                              .column_lower = {1},
                              .column_upper = {1},
                              .cost = {model_.constant_cost * cost_scale_}};
    for (auto const& column : model_.columns) {
        request.column_lower.push_back(finite(column.bounds.lower));
        request.column_upper.push_back(finite(column.bounds.upper));
        request.cost.push_back(
            std::clamp(column.cost * cost_scale_, -largest_scaled_cost, largest_scaled_cost));
    }

    std::vector<SentRow> kept;
    std::unordered_map<int, int> removed_at;
    std::vector<bool> is_sent(model_.rows.size());
    for (int position = 0; position < std::ssize(sent_rows_); ++position) {
        SentRow const sent = sent_rows_[position];
        is_sent[sent.index] =
            model_.rows[sent.index].active && model_.rows[sent.index].revision == sent.revision;
        if (is_sent[sent.index]) {
            kept.push_back(sent);
        } else {
            request.removed_rows.push_back(position);
            removed_at[sent.index] = position;
        }
    }
    for (int index = 0; index < std::ssize(model_.rows); ++index) {
        Row const& row = model_.rows[index];
        if (!row.active || is_sent[index])
            continue;
        kept.push_back({index, row.revision});
        request.replaced_rows.push_back(removed_at.contains(index) ? removed_at[index] : -1);
        for (auto const& term : row.constraint.terms) {
            request.added_columns.push_back(first_column + term.column);
            request.added_coefficients.push_back(term.coefficient);
        }
        if (row.constraint.terms.empty()) { // Clp mishandles a matrix with no entries.
            request.added_columns.push_back(0);
            request.added_coefficients.push_back(1);
        }
        request.added_starts.push_back(static_cast<std::int32_t>(request.added_columns.size()));
    }
    sent_rows_ = std::move(kept);
    for (auto const& sent : sent_rows_) {
        Constraint const& constraint = model_.rows[sent.index].constraint;
        double const shift = constraint.terms.empty() ? 1 : 0;
        request.row_lower.push_back(finite(constraint.lower + shift));
        request.row_upper.push_back(finite(constraint.upper + shift));
    }
    return request;
}

Solution Solver::exchange(protocol::Request& request, IntegerOptions const& options,
                          ShouldAbandon const& should_abandon) {
    using protocol::Answer;
    helper()->send(request);
    Solution solution;
    while (auto const reply = helper()->receive(should_abandon)) {
        work_s_ += reply->work_s;
        if (reply->answer == Answer::infeasible)
            return {.outcome = Outcome::infeasible};
        if (reply->answer == Answer::unbounded_below)
            throw InputError{
                "The cost has no lower bound: power can be bought and sold at a profit without limit. "
                "Give each grid an import and an export limit."};
        if (reply->answer == Answer::gave_up) {
            has_given_up_ = true;
            break;
        }
        if (!reply->values.empty()) {
            solution.objective = reply->objective / cost_scale_;
            solution.values.assign(reply->values.begin() + first_column, reply->values.end());
        }
        if (std::abs(reply->bound) < protocol::unbounded)
            solution.bound = std::max(solution.bound, reply->bound / cost_scale_);
        if (reply->answer == Answer::out_of_nodes)
            return solution;
        if (reply->answer == Answer::optimal) {
            solution.outcome = Outcome::optimal;
            solution.duals.resize(model_.rows.size());
            for (std::size_t position = 0; position < reply->duals.size(); ++position)
                solution.duals[sent_rows_[position].index] = reply->duals[position] / cost_scale_;
            return solution;
        }
        if (options.on_progress)
            options.on_progress(solution);
    }
    helper().reset();
    return solution;
}

Solution Solver::solve_linear(ShouldAbandon const& should_abandon) {
    protocol::Request request = changes();
    return exchange(request, {}, should_abandon);
}

Solution Solver::solve_integer(IntegerOptions const& options, ShouldAbandon const& should_abandon) {
    protocol::Request request = changes();
    for (int column = 0; column < std::ssize(model_.columns); ++column) {
        if (!model_.columns[column].integer)
            continue;
        request.integer_columns.push_back(first_column + column);
        request.priorities.push_back(model_.columns[column].decided_first ? 1 : 2);
        if (!options.start.empty())
            request.start.push_back(column < std::ssize(options.start) ? std::round(options.start[column])
                                                                       : 0);
    }
    request.relative_gap = options.gap;
    request.absolute_gap = options.gap * cost_scale_;
    request.most_nodes = options.most_nodes;
    request.seed = options.seed + 1; // CBC reads a seed of 0 as the time of day.
    return exchange(request, options, should_abandon);
}

} // namespace islet
