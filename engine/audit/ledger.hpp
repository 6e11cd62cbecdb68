#pragma once

#include "model/outage.hpp"
#include "model/project.hpp"
#include "results/result.hpp"

#include <complex>
#include <unordered_map>

namespace islet::audit {

using Power = std::complex<double>;

// Its own tolerances. They allow for rounding and for the solver, and are far below what a report shows.
inline constexpr double rounding = 1e-9, fine_share = 1e-7, slack_share = 1e-6;
inline constexpr double slack_cost = 1e-3, slack_payment = 1e-4, slack_held_pu = 1e-5;

/// What the checks share: the plan, the faults so far, and the power that has reached each bus.
class Ledger {
public:
    Ledger(Project const& project, Study const& study, Result const& result);

    Project const& project;
    Result const& result;
    Outage const outage;
    bool const is_restoration;
    bool binds_final_soc;
    int const periods;
    double const step_h;
    /// The tolerance on power, which grows with the size of the system.
    double slack_kw = 0.005;
    Messages faults;
    std::size_t most_faults = 10;

    template <class E = ElementRef>
    std::vector<double> const& series(E const& element, char const* quantity) const {
        return result.series.at(element, quantity);
    }
    /// Zero where the result has no such series.
    double value_or_zero(ElementRef const& element, char const* quantity, int period) const {
        auto const* values = result.series.find(element, quantity);
        return values ? values->at(period) : 0;
    }
    /// From its `p_kw` and `q_kvar` series.
    std::vector<Power> power(ElementRef const& element) const;

    void need(bool holds, ElementRef const& element, int period, char const* otherwise) {
        if (!holds)
            add_fault(element, period, otherwise);
    }
    bool within(double value, double low, double high) const {
        return value >= low - slack_kw && value <= high + slack_kw;
    }
    bool within_octagon(Power power, double rating_kva) const;

    /// The bus that a truck is connected to in each period; empty where it is not.
    std::vector<std::string> buses_of(Truck const& truck) const;
    /// False on a copper plate, which has no dead buses.
    bool is_dead(std::string const& bus, int period) const {
        return has_dead_buses_ && series({"buses", bus}, "v_pu")[period] == 0;
    }

    std::vector<Power>& surplus(std::string const& bus) { return surplus_.at(bus); }
    Bus const& bus(std::string const& id) const { return *buses_.at(id); }

private:
    void add_fault(ElementRef const& element, int period, char const* text);
    void connect_movable();

    bool has_dead_buses_;

    std::unordered_map<std::string, std::vector<Power>> surplus_;
    std::unordered_map<std::string, Bus const*> buses_;
};

/// The project with the demand and the available power that the result reports.
Project as_reported(Project project, Result const& result);

/// What a store could add to its output for a whole period.
double lasting_kw(Ledger const& ledger, ElementRef const& element, Storage const& store, int t);

/// Checks each device against its own rules, and returns what the plan costs.
double check_devices(Ledger& ledger, Study const& study);

/// Checks that a flexible load runs only in its windows, and that each gets its energy or reports it missed.
void check_windows(Ledger& ledger, FlexibleLoad const& load);

/// Checks that the reported costs add up, and to `cost`.
void check_cost(Ledger& ledger, double cost);

/// Every check of a plan. `other_cost` is what the study charges beyond the devices' own costs.
void check_plan(Ledger& ledger, Study const& study, double other_cost = 0);

/// Checks that power balances, bus by bus under the given model, and that voltages follow from the flows.
void check_physics(Ledger& ledger, NetworkModel model);

void check_network_limits(Ledger& ledger, NetworkModel model);

/// Checks that trucks take the time that the roads need, and returns the periods in which one drives.
std::vector<bool> check_route(Ledger& ledger, Truck const& truck);

/// Checks the switch states, that islands are radial, and in a restoration that each live one has a source.
void check_topology(Ledger& ledger);

} // namespace islet::audit
