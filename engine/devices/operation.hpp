#pragma once

#include "devices/pooled_demand.hpp"
#include "model/outage.hpp"
#include "model/run_control.hpp"
#include "model/sampler.hpp"
#include "network/topology.hpp"
#include "optimise/refiner.hpp"
#include "results/series.hpp"

namespace islet {

/// Power put into a bus.
struct Injection {
    Expr p_kw, q_kvar;

    Injection& add(Injection const& other, double factor) {
        p_kw.add(other.p_kw, factor);
        q_kvar.add(other.q_kvar, factor);
        return *this;
    }
    Injection& operator+=(Injection const& other) { return add(other, 1); }
    Injection& operator-=(Injection const& other) { return add(other, -1); }
};

/// A series of the result, to be read from the plan.
struct Output {
    SeriesKey key;
    std::vector<Expr> values;
    SeriesKind kind = SeriesKind::number;
    std::vector<std::string> labels;
};

/// A generator that holds a bus at a voltage while it runs.
struct VoltageHold {
    ElementRef generator;
    int bus = 0;
    double v_pu = 1;
    std::vector<Expr> on;
};

/// A grid-forming unit at a bus in one period. `running` is 1 if it could set the voltage there.
struct FormingUnit {
    ElementRef element;
    int bus = 0;
    Expr running;
};

/// A battery or a truck in one period. `connected` is 1 while it is at a live bus.
struct StoreState {
    Expr charge_kw, discharge_kw, connected;
    /// At the period's end.
    Expr energy_kwh;
};

/// A rule that a diagnosis may break, by an amount in each period.
struct Shortfall {
    ElementRef element;
    /// "Supply falls short of demand", to be followed by when and by how much.
    std::string what;
    std::string unit;
    std::string remedy;
    std::map<int, Expr> amounts;
    /// Whether it is power that loads go without, which adds up to an energy.
    bool is_unserved = false;
};

/// A flexible load's backlog as a horizon begins and as it ends.
struct Handover {
    Expr before, after;
};

/// A device's rating and its capacity, where they are decisions.
struct SizeVariables {
    SizeVariable kw, kwh;
};

enum class Purpose {
    plan,
    /// The rules get priced slacks and the costs are dropped, to learn why there is no plan.
    diagnosis,
    /// The costs stay, the rules get slacks for a study to price, and a store may charge while it discharges.
    relaxation
};

/// The operation of a project over a horizon, while it is being formulated. Devices add their variables and
/// injections to it; a network rule then ties the injections together.
class Operation {
public:
    Operation(Project const& project, Study const& study, Purpose purpose, RunControl const& control);
    Operation(Operation const&) = delete;
    Operation& operator=(Operation const&) = delete;

    Project const& project;
    NetworkModel const network;
    Purpose const purpose;
    RunControl const& control;
    Circuit const circuit;
    Sampler const sampler;
    int const periods;
    double const step_h;
    Outage const outage;

    Model model;
    /// 1 where a bus is energised, by bus and period. Everything is live unless a study says otherwise.
    std::function<Expr(int bus, int period)> live = [](int, int) { return Expr{1}; };
    std::vector<Output> outputs;
    std::vector<VoltageHold> holds;
    std::vector<Shortfall> shortfalls;
    /// By period; grids are not among them.
    std::vector<std::vector<FormingUnit>> forming_units;
    /// How many trips each truck makes.
    std::map<std::string, Expr> trips;
    /// By the id of the battery or truck.
    std::map<std::string, std::vector<StoreState>> stores;
    /// By the id of the grid: what it buys in each period, and its peak in each month that has a demand
    /// charge.
    std::map<std::string, std::vector<Expr>> purchases_kw, peaks_kw;

    /// Options for a study to set before the devices are formulated.
    bool binds_final_soc = true;
    /// Whether a generator burns no more in the outage than its tank holds.
    bool limits_fuel = false;
    /// In place of the initial state of charge, by the id of the store.
    std::map<std::string, Expr> initial_energy_kwh;
    /// By the id of the flexible load, where the horizon is part of a longer one.
    std::map<std::string, Handover> backlogs_kwh;
    /// In a diagnosis, whether loads that may not be shed are what gives way.
    bool blames_firm_loads = false;
    /// Whether a grid-forming unit can take its bus for live, since it may always make it so.
    bool forming_units_energise = false;
    /// For trucks whose routes are decided: the road node in each period, or -1 on the road.
    std::map<std::string, std::vector<double>> given_routes;
    /// By device. The project has it at the size at which these are written.
    std::map<std::string, SizeVariables> sizes;
    /// Beside the project's loads. Only the copper plate and the radial network supply it.
    PooledDemand pooled;

    bool has_reactive_power() const { return network != NetworkModel::copper_plate; }
    Scope scope(ElementRef const& element) { return {model, element}; }
    Scope scope(std::derived_from<Element> auto const& element) { return scope(ref_of(element)); }
    /// For those rows of a device that grow with one of its sizes.
    Scope sized_scope(ElementRef const& element, SizeVariable SizeVariables::*size) {
        auto const found = sizes.find(element.id);
        return scope(element).sized_by(found == sizes.end() ? SizeVariable{} : found->second.*size);
    }
    Injection& injection(int bus, int period) {
        injections_[bus].resize(periods);
        return injections_[bus][period];
    }
    /// For reading, so that a bus with nothing on it takes no memory.
    Injection const& injected(int bus, int period) const {
        return injections_[bus].empty() ? no_injection_ : injections_[bus][period];
    }

    /// Of a device that is formulated already.
    std::vector<Expr> const& output(SeriesKey const& key) const {
        return std::ranges::find(outputs, key, &Output::key)->values;
    }

    auto const& output(auto const& element, char const* quantity) const {
        return output(key_of(element, quantity));
    }
    /// 1 where an element works and its bus is live.
    Expr gate(std::string const& id, int bus, int period) const {
        return outage.works(id, period) ? live(bus, period) : Expr{};
    }

    void pay(std::string const& heading, int period, Expr const& cost);
    /// The same in every period.
    void pay_hourly(std::string const& heading, double cost_per_h);
    /// Costs by heading.
    std::map<std::string, Expr> costs(Weights weights) const;

    /// Injects at a bus, and reports as the element's `p_kw` and `q_kvar`. A load has `sign` -1.
    void connect(ElementRef const& element, int bus, std::vector<Expr> p_kw, std::vector<Expr> q_kvar,
                 double sign = 1);

    /// A variable from 0 to `most` times `gate`, which lies from 0 to 1.
    static Var gated(Scope const& scope, char const* meaning, int period, double most, Expr const& gate);

    /// Zero in a plan; otherwise a slack that costs `price`.
    Expr slack(Scope const& scope, char const* meaning, int period, double price, double most = infinity);
    Expr const& slack_cost() const { return slack_cost_; }

    /// Steers an expression to zero at `price` a unit. It is charged under `steering`, which is no real cost.
    void steer(Scope const& scope, char const* meaning, int period, Expr const& expression, double price);
    static constexpr char const* steering = "steering";

    template <class R>
    R& add_refiner(std::unique_ptr<R> refiner) {
        R& added = *refiner;
        refiners_.push_back(std::move(refiner));
        return added;
    }
    std::vector<Refiner*> refiners() const;

    /// Makes the model's objective. Call once everything is formulated, and again to change the weights.
    void finish(Weights weights = {});

    /// For the model and its solver together.
    static double estimated_bytes(Project const& project, int periods);

private:
    /// By bus and period.
    std::vector<std::vector<Injection>> injections_;
    Injection no_injection_;
    std::vector<std::unique_ptr<Refiner>> refiners_;
    Expr slack_cost_;
    std::map<std::string, Expr> normal_costs_, outage_costs_;
};

/// Keeps P and Q within the octagon of a kVA rating times `gate`.
void limit_apparent_power(Scope const& scope, int period, Injection const& power, double rating_kva,
                          Expr const& gate = 1);

} // namespace islet
