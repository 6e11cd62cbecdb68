#include "formulation/voltage_costs.hpp"
#include "formulation/operating_point.hpp"

namespace islet {
namespace {

/// A priced figure of each period's voltages, in thousandths, which tangents bound from below.
class VoltageCost : public Refiner {
public:
    VoltageCost(Operation& operation, Island const& island, double price_per_pu_h, char const* meaning,
                Bounds range)
        : scope_{operation.scope({})}, price_{operation.step_h * price_per_pu_h / voltage_row_scale} {
        for (int t = 0; t < operation.periods; ++t) {
            places_.push_back(
                {operation, island, t, voltage_row_scale * island.source.v_pu * island.source.v_pu});
            figures_.push_back(scope_.variable(meaning, t, range));
            operation.pay("voltage_deviation", t, price_ * figures_[t]);
        }
    }

    bool approximates() const override { return true; }

protected:
    Scope scope_;
    double price_;
    std::vector<IslandPeriod> places_;
    std::vector<Var> figures_;
};

/// A squared voltage is concave in the injections, so the sag is convex.
class VoltageSag : public VoltageCost {
public:
    using VoltageCost::VoltageCost;

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        for (auto const& where : places_) {
            OperatingPoint const point{where, request.solution.values};
            auto const [place, v_pu] = lowest(where, point);
            double const missing = voltage_row_scale * (1 - v_pu) - request.solution[figures_[where.period]];
            if (missing <= convergence || point.solved_share() < 1)
                continue;
            misfit.cost += price_ * missing;
            Tangent const minus_w = point.tangent(std::array{
                StateWeight{.place = place, .w = -voltage_row_scale * where.island.tree->w_scale[place]}});
            cuts_are_proven_ = cuts_are_proven_ && minus_w.is_cut;
            scope_.require("voltage_sag", where.period,
                           figures_[where.period] >=
                               voltage_row_scale * (1 - v_pu / 2) + 1 / (2 * v_pu) * minus_w.expression);
        }
        return misfit;
    }

    bool cuts_are_proven() const override { return cuts_are_proven_; }

    void make_exact(std::vector<double>& values) const override {
        for (auto const& where : places_)
            values[figures_[where.period].column] =
                voltage_row_scale * std::max(0.0, 1 - lowest(where, {where, values}).second);
    }

private:
    static std::pair<int, double> lowest(IslandPeriod const& where, OperatingPoint const& point) {
        std::pair<int, double> found{0, infinity};
        for (int k = 0; k < where.island.size(); ++k)
            if (double const w = point.state().w[k] * where.island.tree->w_scale[k]; w < found.second)
                found = {k, w};
        return {found.first, std::sqrt(std::max(0.01, found.second))};
    }
    bool cuts_are_proven_ = true;
};

/// The root mean square of the buses' distance from 1 p.u. It is the norm of a nearly linear function, so
/// tangents bound it from below but for the curvature of the power flow.
class VoltageSpread : public VoltageCost {
public:
    using VoltageCost::VoltageCost;

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        for (auto const& where : places_) {
            OperatingPoint const point{where, request.solution.values};
            auto const v_pu = voltages(where, point);
            double const spread = spread_of(v_pu),
                         missing = spread - request.solution[figures_[where.period]];
            if (missing <= convergence + solver_tolerance * spread || point.solved_share() < 1)
                continue;
            misfit.cost += price_ * missing;
            std::vector<StateWeight> slopes;
            slopes.reserve(v_pu.size());
            for (int k = 0; k < std::ssize(v_pu); ++k)
                slopes.push_back(
                    {.place = k,
                     .w = voltage_row_scale * voltage_row_scale * (v_pu[k] - 1) * where.island.w_scale()[k] /
                          (2 * v_pu[k] * spread * static_cast<double>(v_pu.size()))});
            scope_.require("voltage_spread", where.period,
                           figures_[where.period] >=
                               point.tangent(slopes).expression + spread - evaluate(slopes, point.state()));
        }
        return misfit;
    }

    bool cuts_are_proven() const override { return false; }

    void make_exact(std::vector<double>& values) const override {
        for (auto const& where : places_)
            values[figures_[where.period].column] = spread_of(voltages(where, {where, values}));
    }

private:
    static std::vector<double> voltages(IslandPeriod const& where, OperatingPoint const& point) {
        std::vector<double> v_pu(where.island.buses.size());
        for (std::size_t k = 0; k < v_pu.size(); ++k)
            v_pu[k] = std::sqrt(std::max(0.01, point.state().w[k] * where.island.w_scale()[k]));
        return v_pu;
    }

    /// In thousandths.
    static double spread_of(std::vector<double> const& v_pu) {
        double squares = sum_of(v_pu, [&](double const v) { return (v - 1) * (v - 1); });
        return voltage_row_scale * std::sqrt(squares / static_cast<double>(v_pu.size()));
    }
};

} // namespace

void add_voltage_sag_cost(Operation& operation, Island const& island, double price_per_pu_h) {
    if (price_per_pu_h > 0 && operation.network != NetworkModel::copper_plate &&
        operation.purpose == Purpose::plan)
        operation.add_refiner(std::make_unique<VoltageSag>(
            operation, island, price_per_pu_h, "voltage_sag_thousandths", Bounds{0, voltage_row_scale}));
}

void add_voltage_spread_cost(Operation& operation, Island const& island, double price_per_pu_h) {
    operation.add_refiner(std::make_unique<VoltageSpread>(operation, island, price_per_pu_h,
                                                          "voltage_spread_thousandths", Bounds{}));
}

} // namespace islet
