#include "solver/coin_backend.hpp"

#include "solver/sifting.hpp"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <OsiClpSolverInterface.hpp>

#include <fmt/format.h>

#include <utility>

namespace islet {
namespace {

using protocol::Answer;
using protocol::Reply;

double search_work_s(CbcModel const& model) {
    return work_s_of(model.continuousSolver() ? model.continuousSolver()->getNumRows() : model.getNumRows(),
                     model.continuousSolver() ? model.continuousSolver()->getNumElements()
                                              : model.getNumElements(),
                     model.getIterationCount() + model.numberStrongIterations(), 3.0 * model.getNodeCount());
}

/// Streams each better plan and the bound, so that the caller loses nothing by killing this process.
class ProgressSender : public CbcEventHandler {
public:
    struct Sent {
        double objective = protocol::unbounded;
        double work_s = 0;
    };

    ProgressSender(CoinBackend::OnProgress const& send, Sent& sent, int columns)
        : send_{&send}, sent_{&sent}, columns_{columns} {}

    CbcEventHandler* clone() const override { return new ProgressSender{*this}; }

    using CbcEventHandler::event;
    CbcAction event(CbcEvent which) override {
        if (model_->parentModel() || model_->getNumCols() != columns_)
            return noAction; // A heuristic's sub-problem.
        Reply reply;
        if (model_->bestSolution() && model_->getObjValue() < sent_->objective) {
            reply.objective = sent_->objective = model_->getObjValue();
            reply.values.assign(model_->bestSolution(), model_->bestSolution() + columns_);
        }
        if (double const work_s = search_work_s(*model_);
            (which == node || which == treeStatus) && work_s > sent_->work_s + 0.05) {
            reply.bound = model_->getBestPossibleObjValue();
            reply.work_s = work_s - std::exchange(sent_->work_s, work_s);
        }
        if (!reply.values.empty() || reply.bound > -protocol::unbounded)
            (*send_)(std::move(reply));
        return noAction;
    }

private:
    CoinBackend::OnProgress const* send_;
    Sent* sent_;
    int columns_;
};

/// CBC's callback takes no context, and this program solves one model at a time.
std::vector<int> current_priorities;

int before_search(CbcModel* model, int stage) {
    constexpr int about_to_branch = 3;
    // A restart on a reduced model would hide every later plan from the event handler until it ends.
    constexpr int restarts = 512 | 32768;
    if (stage != about_to_branch)
        return 0;
    model->setSpecialOptions(model->specialOptions() & ~restarts);
    model->findIntegers(false);
    if (model->numberIntegers() == std::ssize(current_priorities))
        model->passInPriorities(current_priorities.data(), false);
    return 0;
}

/// Completes the integer values of a known plan, and gives it to CBC if it is feasible.
void offer_start(CbcModel& model, ClpSimplex const& relaxed, protocol::Request const& request) {
    ClpSimplex fixed{relaxed};
    for (std::size_t i = 0; i < request.start.size(); ++i)
        fixed.setColumnBounds(request.integer_columns[i], request.start[i], request.start[i]);
    fixed.dual();
    if (fixed.isProvenOptimal())
        model.setBestSolution(fixed.primalColumnSolution(), fixed.numberColumns(), fixed.objectiveValue());
}

} // namespace

CoinBackend::CoinBackend() : simplex_{std::make_unique<ClpSimplex>()} {
    simplex_->setLogLevel(0);
}

CoinBackend::~CoinBackend() = default;

Reply CoinBackend::answer(protocol::Request const& request, OnProgress const& on_progress) {
    update(request);
    double const sifting_s = has_basis_ ? sift(*simplex_) : 0;
    Reply relaxed = solve_linear();
    relaxed.work_s = sifting_s + work_s_of(simplex_->numberRows(), simplex_->getNumElements(), pivots_, 1);
    if (request.integer_columns.empty() || relaxed.answer != Answer::optimal)
        return relaxed;
    on_progress({.bound = relaxed.objective, .work_s = relaxed.work_s});
    return solve_integer(request, on_progress);
}

void CoinBackend::update(protocol::Request const& request) {
    ClpSimplex& lp = *simplex_;
    std::vector<ClpSimplex::Status> inherited;
    for (int const row : has_basis_ ? request.replaced_rows : std::vector<int>{})
        inherited.push_back(row < 0 ? ClpSimplex::basic : lp.getRowStatus(row));
    if (!request.removed_rows.empty())
        lp.deleteRows(static_cast<int>(request.removed_rows.size()), request.removed_rows.data());
    if (int const added = static_cast<int>(request.cost.size()) - lp.numberColumns(); added > 0) {
        std::vector<CoinBigIndex> const no_entries(added + 1);
        int const first = lp.numberColumns();
        lp.addColumns(added, &request.column_lower[first], &request.column_upper[first], &request.cost[first],
                      no_entries.data(), nullptr, nullptr);
    }
    if (int const added = static_cast<int>(request.added_starts.size()) - 1; added > 0)
        lp.addRows(added, &request.row_lower[lp.numberRows()], &request.row_upper[lp.numberRows()],
                   request.added_starts.data(), request.added_columns.data(),
                   request.added_coefficients.data());
    for (int added = 0; added < std::ssize(inherited); ++added)
        lp.setRowStatus(lp.numberRows() - static_cast<int>(inherited.size()) + added, inherited[added]);
    for (int column = 0; column < lp.numberColumns(); ++column) {
        lp.setColumnBounds(column, request.column_lower[column], request.column_upper[column]);
        lp.setObjectiveCoefficient(column, request.cost[column]);
    }
    for (int row = 0; row < lp.numberRows(); ++row)
        lp.setRowBounds(row, request.row_lower[row], request.row_upper[row]);
}

Reply CoinBackend::solve_linear() {
    ClpSimplex& lp = *simplex_;
    if (has_basis_)
        lp.dual();
    pivots_ = has_basis_ ? lp.numberIterations() : 0;
    // Only a cold solve is trusted to say that there is no optimum.
    if (!has_basis_ || !lp.isProvenOptimal()) {
        ClpSolve options;
        options.setSolveType(ClpSolve::useDual);
        options.setSpecialOption(2, 1); // Leave the interrupt handler alone.
        lp.allSlackBasis(true);
        lp.initialSolve(options);
        pivots_ += lp.numberIterations();
        if (!lp.isProvenOptimal())
            lp.primal();
    }
    has_basis_ = true;
    // An optimum of the scaled problem can miss the tolerances of the real one.
    if (lp.isProvenOptimal() && lp.secondaryStatus() >= 2 && lp.secondaryStatus() <= 4) {
        int const scaling = lp.scalingFlag();
        lp.scaling(0);
        lp.dual();
        if (!lp.isProvenOptimal())
            lp.primal();
        lp.scaling(scaling);
    }

    if (lp.isProvenPrimalInfeasible())
        return {Answer::infeasible};
    if (!lp.isProvenOptimal())
        return {lp.isProvenDualInfeasible() ? Answer::unbounded_below : Answer::gave_up};
    return {Answer::optimal,
            lp.objectiveValue(),
            lp.objectiveValue(),
            {lp.primalColumnSolution(), lp.primalColumnSolution() + lp.numberColumns()},
            {lp.dualRowSolution(), lp.dualRowSolution() + lp.numberRows()}};
}

Reply CoinBackend::solve_integer(protocol::Request const& request, OnProgress const& on_progress) {
    int const columns = simplex_->numberColumns();
    OsiClpSolverInterface solver{new ClpSimplex{*simplex_}, true};
    for (int const column : request.integer_columns)
        solver.setInteger(column);
    CbcModel model{solver};
    CbcSolverUsefulData settings;
    CbcMain0(model, settings);
    if (!request.start.empty())
        offer_start(model, *simplex_, request);
    ProgressSender::Sent sent;
    ProgressSender const sender{on_progress, sent, columns};
    model.passInEventHandler(&sender);

    // Preprocessing renumbers the columns, and plans could then not be streamed. On commitment models
    // rounding cuts close most of the gap; the other default cuts and heuristics cost more than they save.
    std::vector<std::string> words{"islet-solver",
                                   "-log",
                                   "0",
                                   "-preprocess",
                                   "off",
                                   "-cuts",
                                   "off",
                                   "-mixed",
                                   "ifmove",
                                   "-flow",
                                   "root",
                                   "-probing",
                                   "root",
                                   "-passCuts",
                                   "20",
                                   "-heuristics",
                                   "off",
                                   "-rins",
                                   "on",
                                   "-trust",
                                   "2",
                                   "-ratioGap",
                                   fmt::format("{}", request.relative_gap),
                                   "-allowableGap",
                                   fmt::format("{}", request.absolute_gap),
                                   "-randomCbcSeed",
                                   fmt::format("{}", request.seed)};
    // A short look is not repaid for strong branching.
    if (request.most_nodes > 0)
        words.insert(words.end(),
                     {"-maxNodes", std::to_string(request.most_nodes), "-strong", "0", "-trust", "0"});
    words.insert(words.end(), {"-solve", "-quit"});
    std::vector<char const*> arguments;
    arguments.reserve(words.size());
    for (auto const& word : words)
        arguments.push_back(word.c_str());
    current_priorities = request.priorities;
    CbcMain1(static_cast<int>(arguments.size()), arguments.data(), model, before_search, settings);

    if (!model.bestSolution() && model.isNodeLimitReached())
        return {Answer::out_of_nodes};
    if (!model.bestSolution())
        return {model.isProvenInfeasible() ? Answer::infeasible : Answer::gave_up};
    // CBC leaves its bound stale when it ends by finding nothing better than the start.
    constexpr int stopped_on_gap = 2;
    bool const searched_all = model.status() == 0 && model.secondaryStatus() != stopped_on_gap;
    return {model.isNodeLimitReached() ? Answer::out_of_nodes : Answer::optimal,
            model.getObjValue(),
            searched_all ? model.getObjValue() : model.getBestPossibleObjValue(),
            {model.bestSolution(), model.bestSolution() + columns}};
}

} // namespace islet
