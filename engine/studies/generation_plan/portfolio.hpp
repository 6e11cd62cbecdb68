#pragma once

#include "studies/generation_plan/generation_settings.hpp"
#include "studies/planning/feeder.hpp"
#include "uncertainty/point.hpp"

namespace islet {

/// Generation that stands, or one type that may be built at one site.
struct Plant {
    /// Of one that stands.
    ElementRef element;
    /// Of a candidate.
    Site const* site = nullptr;
    EquipmentType const* type = nullptr;
    /// A candidate's place in the choice, which holds its number of units; otherwise -1.
    int choice = -1;

    Technology kind = Technology::generator;
    int place = 0;
    /// Of one unit.
    double rating_kw = 0;
    /// The record's column with the share of it that is available; -1 where all of it always is.
    int series = -1;
    /// Of a candidate that follows the weather, the driver that it follows.
    int driver = -1;
    double energy_cost = 0, emission_cost = 0, curtailment_cost = 0;
    /// Its reactive range is a fixed one for each unit, and this much for each kW produced, either way.
    double lowest_kvar = 0, highest_kvar = 0, kvar_per_kw = 0;

    double units(Point const& chosen) const { return choice < 0 ? 1 : chosen[choice]; }
    double available_kw(Point const& chosen, Point const& outcome) const {
        return units(chosen) * rating_kw * (series < 0 ? 1 : outcome[series]);
    }
    double marginal_cost() const { return energy_cost + emission_cost - curtailment_cost; }
};

struct Demand {
    Load const* load;
    int place;
    int series;
};

/// A series that the sets are fitted to. Drivers are the same whichever types are on offer.
struct Driver {
    std::vector<double> values;
    /// The ratings of the loads, and of the renewables that stand, that follow it.
    double load_kw = 0, supply_kw = 0;
    /// Set if it is what a standard turbine or array would give at some site.
    std::optional<Technology> weather;
};

/// A feeder's loads and plants, and the recorded hours that they have to face.
struct Portfolio {
    Portfolio(Feeder const& planned, GenerationSettings const& settings, Horizon const& horizon);

    Feeder const& feeder;
    std::vector<Demand> demands;
    /// Candidates first, in the order of the choice.
    std::vector<Plant> plants;
    /// Load profiles and shares of ratings. Those that are the same throughout share a column.
    Columns record;
    /// In an order that follows from their values, and not from the project's.
    std::vector<Driver> drivers;
    std::vector<double> buy_price, sell_price;
    /// Every input that varies.
    std::vector<Varying> inputs;
    double peak_load_kw = 0;

    int periods() const { return static_cast<int>(buy_price.size()); }
    double load_kw(Point const& outcome) const;
    double available_kw(Technology kind, Point const& choice, Point const& outcome) const;

private:
    void find_drivers(Horizon const& horizon);
};

bool can_build(Site const& site, EquipmentType const& type);

/// Adds `units` of a candidate to a plan's additions, under this id.
void add_built(Project& additions, Project const& project, Plant const& candidate, double units,
               std::string const& id);

} // namespace islet
