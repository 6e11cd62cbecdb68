#pragma once

#include "optimise/subproblem.hpp"
#include "studies/common/operate.hpp"
#include "studies/year/terms.hpp"

namespace islet {

/// The shares by which loads are raised after a replay has failed.
inline constexpr std::array load_margins{0.0, 0.002, 0.01, 0.05};

/// The master's columns that one stretch depends on.
struct StretchLinks {
    /// The share by which every load is raised, so that a plan has room to spare.
    Var margin;
    std::map<std::string, SizeVariables> sizes;
    /// By battery: the energy above its lowest state of charge. An outage may end with any.
    std::map<std::string, Var> stored_before, stored_after;
    /// By flexible load; none where no window is open across that end.
    std::map<std::string, Var> backlog_before, backlog_after;
    std::map<std::string, Var> paid_peaks;
    /// By position among the year's nettings.
    std::map<std::size_t, Var> nets;
    std::map<Budget, Var> budgets;
};

/// The relaxed operation of one stretch, at sizes that a master chooses.
class SizingStretch {
public:
    /// The project must outlive it. In an outage only the rules count, and no cost.
    SizingStretch(YearTerms const& terms, PooledProject const& relaxed, Stretch stretch,
                  StretchLinks const& links, bool is_outage, double penalty, RunControl const& control);

    Stretch const stretch;
    /// In each period.
    std::map<Budget, std::vector<Expr>> uses_kwh;
    std::map<Budget, Expr> overdrafts_kwh;

    Subproblem& subproblem() { return *subproblem_; }
    Operation const& operation() const { return formulated_.operation; }
    /// In the solution that was kept.
    double value_of(Expr const& expression) const { return expression.at(subproblem_->kept()); }
    /// The limits that it breaks, with periods counted from the year's start.
    Messages shortfalls() const;

private:
    void formulate(Operation& operation, YearTerms const& terms, std::vector<Load> const& loads,
                   StretchLinks const& links, bool is_outage);
    void tie_batteries(Operation& operation, StretchLinks const& links);
    Var link(Operation& operation, Var master, char const* meaning);

    Study study_;
    std::unique_ptr<Subproblem> subproblem_;
    /// By battery: the energy at its lowest state of charge.
    std::map<std::string, Expr> floors_kwh_;
    std::optional<LoadPools> pools_;
    OperatingProblem problem_;
    Formulated formulated_;
};

} // namespace islet
