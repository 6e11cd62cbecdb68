#include "io/matpower/interpreter.hpp"
#include "io/matpower/matpower.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

std::vector<double> x_after(std::string const& source) {
    return matlab::evaluate(source).variables.at("x").values;
}

TEST(Matlab, BlanksSeparateElementsButNotOperands) {
    EXPECT_THAT(x_after("x = [1 -2, 3 - 4  5-6 +7 (8 -9)]"), ElementsAre(1, -2, -1, -1, 7, -1));
    EXPECT_THAT(x_after("a = 3; x = [a (1) 50/2 -50/2 12/sqrt(4) 1.e1 .5 2d1]"),
                ElementsAre(3, 1, 25, -25, 6, 10, 0.5, 20));
}

TEST(Matlab, OperatorsBindAsInMatlab) {
    EXPECT_THAT(x_after("x = [-2^2, 2^-1, 2^3^2, 8/2/2, 1+2*3, 2./4]"), ElementsAre(-4, 0.5, 64, 2, 7, 0.5));
    EXPECT_THAT(x_after("x = [1 2; 3 4]'"), ElementsAre(1, 3, 2, 4));
    EXPECT_THAT(x_after("x = 1:2:2+4"), ElementsAre(1, 3, 5));
}

TEST(Matlab, IndexesAssignsAndDeletes) {
    std::string const matrix = "x = [1 2 3\n4 5 6;\n7 8 9];";
    EXPECT_THAT(x_after(matrix + "x(:, [1 3]) = x(:, [1, end]) * 10; x(2, :) = []"),
                ElementsAre(10, 2, 30, 70, 8, 90));
    EXPECT_THAT(x_after(matrix + "x(x(:, 1) > 3, 2) = 0; x = x(2:end, 2:3)"), ElementsAre(0, 6, 0, 9));
    EXPECT_THAT(x_after(matrix + "x(end + 1, :) = [0 0 1]; x = [x(end) x(2) size(x, 1)]"),
                ElementsAre(1, 4, 4));
}

TEST(Matlab, SkipsOnlyCommentsAndJoinsLines) {
    EXPECT_THAT(x_after("x = [1 ... 9\r\n 2]; % x = 0\r\n%{\r\nx = 0\r\n%}\r\nname = 'it''s 5%';"),
                ElementsAre(1, 2));
}

TEST(Matlab, ReportsWhatItCannotEvaluateWithItsLine) {
    EXPECT_THAT(refusal([] { x_after("x = 1;\nx = scale_load(2, x);"); }),
                AllOf(HasSubstr("Line 2 ('x = scale_load(2, x);')"), HasSubstr("'scale_load'")));
    EXPECT_THAT(refusal([] { x_after("x = 1;\n\nif x, x = 2; end"); }), HasSubstr("Line 3"));
    EXPECT_THAT(refusal([] { x_after("x = [1 2\n3 4\n5\n6 7]"); }),
                AllOf(HasSubstr("Line 3"), HasSubstr("a row has 1 values")));
    for (std::string const source : {"x = [1 2] * [3 4]", "x = sqrt(-1)", "x = 2i", "x = [1 2",
                                     "x = 1; x = x(2)", "x = zeros(1e6)", "x = 1:1e12", "fix_units;"})
        EXPECT_THAT(refusal([&] { x_after(source); }), HasSubstr("cannot be evaluated")) << source;
    EXPECT_THAT(refusal([] { x_after("x = " + std::string(5000, '(')); }), HasSubstr("nested"));
}

std::string const small_case = R"(function s = toy
s.baseMVA = 10;
s.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9
         2 1 0.5 0.1 0.01 0.2 1 1 0 10 1 1.1 0.9
         7 2 0 0 0 0 1 1 0 10 1 1.1 0.9];
s.gen = [1 0 0 Inf -Inf 1.02 10 1 5 -1
         7 0.3 0 0.2 -0.1 1.01 10 1 0.4 0.1
         2 0.1 0 0 0 1 10 0 1 0];
s.branch = [1 2 0.01 0.05 0 4 0 0 0.975 0 1
            2 7 0.02 0.03 0.001 0 0 0 0 0 1
            7 2 0.02 0.03 0 0 0 0 0 0 0];
s.gencost = [2 0 0 3 0 40 0; 2 7 0 3 500 90 3; 2 0 0 3 0 0 0];
)";

TEST(Matpower, ConvertsEachTableToPhysicalUnits) {
    auto const [project, notes, columns] = import_matpower(small_case, "toy");
    // The base impedance at 10 kV and 10 MVA is 10 Ω.
    EXPECT_TRUE((project.lines.at(0) == Line{{{"L2-7"}, "2", "7"}, 0.2, 0.3, 100}));
    EXPECT_EQ(project.lines.at(1).switch_state, Switch::open);
    EXPECT_TRUE((project.transformers.at(0) == Transformer{{{"T1-2"}, "1", "2", 4000}, 1, 5, 10000, 19.5}));
    EXPECT_TRUE((project.shunts.at(0) == Shunt{{{"shunt2"}, "2"}, 200, 10}));
    EXPECT_TRUE((project.grids.at(0) == Grid{{{"grid"}, "1"}, 1.02, 5000, 1000, {0.04}, {0.04}}));
    ASSERT_EQ(project.generators.size(), 1);
    Generator const& unit = project.generators[0];
    EXPECT_THAT((std::vector{unit.p_set_kw.constant, unit.p_min_kw, unit.energy_cost, unit.quadratic_cost,
                             unit.no_load_cost, unit.start_cost}),
                ElementsAre(300, 100, 0.09, 5e-4, 3, 7));
    EXPECT_THAT(notes, ElementsAre(HasSubstr("out of service are left out: row 3 (bus 2)")));
    EXPECT_NEAR(series(run(project), "buses", "7", "v_pu")[0], 1.01, 1e-10);
}

TEST(Matpower, RunsTheClosingStatementsInOrder) {
    Project const project =
        import_matpower(small_case +
                            "[~, ~, ~, ~, ~, ~, P, Q] = idx_bus; define_constants;\n"
                            "s.bus(:, Q) = s.bus(:, PD) * sin(acos(0.8)); s.bus(:, P) = s.bus(:, P) * 0.8;",
                        "toy")
            .project;
    EXPECT_EQ(project.loads.at(0).p_kw, 400);
    EXPECT_EQ(project.loads.at(0).q_kvar, 300);
}

TEST(Matpower, RefusesBrokenCasesByTableAndRow) {
    auto const after = [](std::string const& statement) {
        return refusal([&] { import_matpower(small_case + statement, "toy"); });
    };
    EXPECT_THAT(after("s.branch(2, 2) = 99;"), HasSubstr("s.branch refers to bus 99"));
    EXPECT_THAT(after("s.bus(2, 3) = 1/0;"), HasSubstr("s.bus, row 2, column 3"));
    EXPECT_THAT(after("s.bus(3, 1) = 2;"), HasSubstr("Bus 2 appears twice"));
    EXPECT_THAT(after("s.gen(:, 8) = 0;"), HasSubstr("No reference bus"));
    EXPECT_THAT(after("s.bus = s.bus(:, 1:5);"), HasSubstr("has 5 columns"));
}

} // namespace
} // namespace islet::test
