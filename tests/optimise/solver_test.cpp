#include "optimise/model_writer.hpp"
#include "optimise/solver.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

TEST(Solver, ResolvesWarmAsRowsComeAndGo) {
    Model model;
    Scope const scope{model, {"loads", "toy"}};
    Var const x = scope.variable("x", -1, {0, 10}), y = scope.variable("y", -1, {0, 10});
    model.add_cost("cost", 2 * x + 3 * y + 7);
    RowId const demand = scope.require("demand", -1, x + y >= 4);
    Solver solver{model};
    Solution const first = solver.solve_linear();
    EXPECT_NEAR(first.objective, 15, 1e-9);
    EXPECT_NEAR(first.dual(demand), 2, 1e-9);

    RowId const cap = scope.require("cap", -1, x <= 1);
    Solution const capped = solver.solve_linear();
    EXPECT_NEAR(capped.objective, 18, 1e-9);
    EXPECT_NEAR(capped.dual(cap), -1, 1e-9);

    model.rows[cap.index].active = false;
    EXPECT_NEAR(solver.solve_linear().objective, 15, 1e-9);
    scope.require("impossible", -1, Expr{0} >= 1);
    EXPECT_EQ(solver.solve_linear().outcome, Outcome::infeasible);
}

TEST(Solver, SolvesAKnapsackAndProvesAnOptimalStart) {
    Model model;
    Scope const scope{model, {}};
    Expr weight;
    for (auto const& [size, worth] : {std::pair{10, 60}, {20, 100}, {30, 120}}) {
        Var const taken = scope.binary("taken", size);
        weight += size * taken;
        model.add_cost("worth", -worth * taken);
    }
    scope.require("fits", -1, weight <= 50);
    Solver solver{model};
    Solution const best = solver.solve_integer({.gap = 0});
    EXPECT_THAT(best.values, is_near({0, 1, 1}));
    EXPECT_NEAR(solver.solve_integer({.gap = 0, .start = best.values}).bound, -220, 1e-6);
}

TEST(Solver, RefusesNumbersThatWouldBreakItAndNamesTheirOwner) {
    for (double const bad : {std::nan(""), infinity, 1e30}) {
        for (int place = 0; place < 3; ++place) {
            Model model;
            Scope const scope{model, {"generators", "diesel"}};
            Var const x = scope.variable("p_kw", 0, {place == 0 ? bad : 0, 1});
            model.add_cost("cost", (place == 1 ? bad : 1) * x);
            scope.require("row", 0, (place == 2 ? bad : 1) * x <= 1);
            EXPECT_THAT(refusal([&] { Solver{model}.solve_linear(); }), HasSubstr("Generator 'diesel'"));
        }
    }
    EXPECT_THAT(solver_processes(), IsEmpty());
}

TEST(ModelWriter, GivesAwkwardIdsDistinctLegalNames) {
    Model model;
    Expr total;
    for (char const* id : {"a b", "a-b", "18", "e5"})
        total += Scope{model, {"loads", id}}.variable("p_kw", 3, {0, 2});
    Scope{model, {}}.require("balance", 3, total == 1);
    EXPECT_THAT(
        write_lp(model),
        HasSubstr(
            "system.balance(3): + 1 a_b.p_kw(3) + 1 a_b.p_kw(3)_2 + 1 id_18.p_kw(3) + 1 id_e5.p_kw(3) = 1"));
    EXPECT_THAT(write_mps(model), HasSubstr(" UP limits id_18.p_kw(3) 2\n"));
}

} // namespace
} // namespace islet::test
