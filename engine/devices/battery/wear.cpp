#include "devices/battery/wear.hpp"

#include "devices/quadratic_cost.hpp"
#include "optimise/consensus.hpp"

namespace islet {
namespace {

constexpr double finest_soc = 0.005; // A finer step changes no cent of wear.

bool wears(Battery const& battery) {
    return battery.wear_cost > 0 && battery.capacity_kwh > 0;
}

/// The cost's three terms.
struct Coefficients {
    double per_kw, per_kw_soc, per_kw2;

    Coefficients(Battery const& battery, double step_h)
        : per_kw{battery.wear_cost * step_h * battery.wear_when_empty},
          per_kw_soc{battery.wear_cost * step_h * battery.wear_slope},
          per_kw2{-per_kw_soc * step_h / (2 * battery.capacity_kwh)} {}
};

struct Use {
    std::vector<Expr> kw, soc;

    Use(Operation const& operation, Battery const& battery) : soc{battery.soc_initial} {
        for (auto const& state : operation.stores.at(battery.id)) {
            kw.push_back(state.charge_kw + state.discharge_kw);
            soc.push_back(1 / battery.capacity_kwh * state.energy_kwh);
        }
    }
    Expr product_near(int t, double at_kw, double at_soc) const {
        return at_soc * kw[t] + at_kw * (soc[t] - at_soc);
    }
};

class WearProduct : public Refiner {
public:
    WearProduct(Operation& operation, Battery const& battery, int most_updates)
        : scope_{operation.scope(battery)}, use_{operation, battery},
          price_{Coefficients{battery, operation.step_h}.per_kw_soc}, updates_left_{most_updates},
          rows_(operation.periods), anchors_{operation.model},
          stiffness_{-price_ * std::max(battery.charge_kw, battery.discharge_kw)} {
        for (int t = 0; t < operation.periods; ++t) {
            products_.push_back(scope_.variable("kw_times_soc", t, {-infinity, infinity}));
            operation.pay("wear", t, price_ * products_[t]);
            linearise(t, 0, battery.soc_initial);
            anchors_.add(scope_, t, use_.soc[t], 1, finest_soc);
        }
    }

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        auto const& values = request.solution.values;
        for (int t = 0; t < std::ssize(rows_) && updates_left_ > 0; ++t) {
            double const kw = use_.kw[t].at(values), soc = use_.soc[t].at(values);
            misfit.cost += std::abs(price_ * (kw * soc - request.solution[products_[t]]));
            linearise(t, kw, soc);
            anchors_.set(t, 0, soc, stiffness_);
        }
        --updates_left_;
        return misfit;
    }

    bool approximates() const override { return true; }
    bool cuts_are_proven() const override { return false; }

    void make_exact(std::vector<double>& values) const override {
        for (std::size_t t = 0; t < products_.size(); ++t)
            values[products_[t].column] = use_.kw[t].at(values) * use_.soc[t].at(values);
    }

private:
    void linearise(int t, double kw, double soc) {
        scope_.model().set_row(rows_[t], scope_.name("wear", t),
                               products_[t] == use_.product_near(t, kw, soc));
    }

    Scope scope_;
    Use use_;
    double price_;
    int updates_left_;
    std::vector<Var> products_;
    std::vector<RowId> rows_;
    /// A tangent alone overshoots. This square about the last state of charge stands for the curvature that
    /// it lacks.
    Consensus anchors_;
    double stiffness_;
};

} // namespace

void add_wear_cost(Operation& operation, Battery const& battery, int most_updates) {
    if (!wears(battery) || operation.purpose != Purpose::plan)
        return;
    Coefficients const price{battery, operation.step_h};
    Use const use{operation, battery};
    for (int t = 0; t < operation.periods; ++t)
        operation.pay("wear", t, price.per_kw * use.kw[t]);
    add_quadratic_cost(operation, operation.scope(battery), price.per_kw2,
                       {0, std::max(battery.charge_kw, battery.discharge_kw)}, use.kw,
                       std::vector<Expr>(operation.periods, 1), "wear");
    if (battery.wear_slope != 0)
        operation.add_refiner(std::make_unique<WearProduct>(operation, battery, most_updates));
}

void add_linear_wear_cost(Operation& operation, Battery const& battery, std::vector<double> const& p_kw,
                          std::vector<double> const& soc) {
    if (!wears(battery))
        return;
    Coefficients const price{battery, operation.step_h};
    Use const use{operation, battery};
    for (int t = 0; t < operation.periods; ++t) {
        double const kw = std::abs(p_kw[t]);
        operation.pay("wear", t,
                      price.per_kw * use.kw[t] +
                          price.per_kw_soc *
                              use.product_near(t, kw, t > 0 ? soc[t - 1] : battery.soc_initial) +
                          price.per_kw2 * kw * (2 * use.kw[t] - kw));
    }
}

double wear_cost_of(Battery const& battery, std::vector<double> const& p_kw, std::vector<double> const& soc,
                    double step_h) {
    if (!wears(battery))
        return 0;
    Coefficients const price{battery, step_h};
    double cost = 0;
    for (std::size_t t = 0; t < p_kw.size(); ++t)
        cost += std::abs(p_kw[t]) *
                (price.per_kw + price.per_kw_soc * (t > 0 ? soc[t - 1] : battery.soc_initial) +
                 price.per_kw2 * std::abs(p_kw[t]));
    return cost;
}

} // namespace islet
