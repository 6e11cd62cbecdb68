#pragma once

#include "io/text_file.hpp"
#include "studies/run_study.hpp"

#include <random>

namespace islet::test {

/// A project from the members of its JSON object, without `format`. Single quotes stand for double ones.
Project project_of(std::string members);

/// Runs the project's first study, or one power flow.
Result run(Project const& project, RunControl const& control = {});

/// As `--set` would leave it.
Project changed(Project project, std::vector<std::string> const& assignments);

/// Presses Stop at the first report of a stage; with `with_plan`, at the first that has a cost.
Result stopped_at(Project const& project, std::string const& stage, bool with_plan = false);

std::vector<double> const& series(Result const& result, char const* list, std::string const& id,
                                  char const* quantity);

/// Throws if the result has no table with this key.
Table const& table_of(Result const& result, std::string const& key);
/// A number in a table, by its column's key.
double number_in(Table const& table, std::size_t row, std::string const& column);

/// All messages, one a line.
std::string said(Result const& result);
std::string said(Problems const& problems);

Path source_path(std::string const& relative);
/// In the folder of public data and reference cases beside the checkout; nothing where that is absent.
std::optional<Path> shared_path(std::string const& relative);
Project example(std::string const& name);

/// The same numbers on every platform, which the standard distributions do not promise.
class Dice {
public:
    explicit Dice(unsigned seed) : engine_{seed} {}
    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_()) / 4294967296.0;
    }
    int below(int count) { return static_cast<int>(engine_() % count); }
    bool chance(double probability) { return between(0, 1) < probability; }

private:
    std::mt19937 engine_;
};

/// A radial 11 kV feeder with a grid at bus "0" and a load on every other bus. With `varied`, it also has
/// tapped transformers, line charging and shunts, and its branches point either way.
Project random_feeder(Dice& dice, int buses, bool varied);

/// A commitment that takes minutes to prove optimal, for tests of stopping.
Project slow_schedule();

/// Makes the C library of this process, and of those that it starts, write 0,5. False if it cannot.
bool use_german_locale();

inline constexpr int this_process = 0, any_parent = -1;
/// The process ids of a process's solver helpers.
std::vector<int> solver_processes(int of_parent = this_process);

} // namespace islet::test
