#include "studies/generation_plan/portfolio.hpp"

#include "devices/generator/step.hpp"
#include "model/ratings.hpp"
#include "model/sampler.hpp"
#include "model/text.hpp"
#include "studies/planning/record_notes.hpp"
#include "weather/pv.hpp"

namespace islet {
namespace {

/// On the steps of the light, for as long as either series lasts.
Profile pv_profile(Project const& project, Site const& site, EquipmentType const& type) {
    Varying const light = site.irradiance.value_or(Varying{});
    auto const* recorded = find_by_id(project.profiles, light.profile);
    double const step_min = recorded ? recorded->step_min : 60;
    double const hours = std::max(recorded_hours(project, light), recorded_hours(project, site.temperature));
    int const periods = std::max(1, static_cast<int>(std::lround(hours * 60 / step_min)));
    Sampler const sampler{project, {"", 0, static_cast<int>(step_min), periods}};
    Profile profile{{}, step_min, sampler.values(light), recorded ? recorded->first_date : ""};
    std::vector<double> const air_c = sampler.values(site.temperature);
    for (int t = 0; t < periods; ++t)
        profile.values[t] =
            std::round(1e6 * ac_share(type, dc_share(type, profile.values[t], air_c[t]))) / 1e6;
    return profile;
}

/// A candidate's series comes from the very element that Apply would add.
std::vector<double> available_share(Project const& project, Plant const& candidate, Horizon const& horizon) {
    Project alone;
    add_built(alone, project, candidate, 1, "candidate");
    Renewable& unit = alone.renewables.front();
    unit.rating_kw = 1;
    return Sampler{alone.profiles.empty() ? project : alone, horizon}.available_kw(unit);
}

int column_for(Columns& record, std::vector<double> values) {
    auto const position = std::ranges::find(record, values) - record.begin();
    if (position == std::ssize(record))
        record.push_back(std::move(values));
    return static_cast<int>(position);
}

Plant candidate_at(Site const& site, EquipmentType const& type, double emission_price) {
    Plant plant{.site = &site,
                .type = &type,
                .kind = type.kind,
                .rating_kw = type.rating_kw.value_or(0),
                .energy_cost = type.energy_cost};
    if (type.kind == Technology::generator) {
        plant.emission_cost = emission_price * type.emission_kg_per_kwh;
        plant.highest_kvar = plant.rating_kw * tan_phi(type.power_factor);
        plant.lowest_kvar = -plant.highest_kvar;
    } else {
        plant.kvar_per_kw = tan_phi(type.power_factor);
    }
    return plant;
}

/// No unit is committed, so each kWh costs what it does at full output.
Plant standing(Generator const& unit) {
    return {.element = ref_of(unit),
            .rating_kw = unit.p_max_kw,
            .energy_cost = full_output_cost({}, unit), // Emissions have their own heading.
            .lowest_kvar = std::min(0.0, lowest_kvar(unit)),
            .highest_kvar = std::max(0.0, highest_kvar(unit))};
}

Plant standing(Renewable const& unit) {
    return {.element = ref_of(unit),
            .kind = unit.kind == Resource::pv ? Technology::pv : Technology::wind,
            .rating_kw = unit.rating_kw,
            .energy_cost = unit.energy_cost,
            .curtailment_cost = unit.curtailment_cost,
            .kvar_per_kw = tan_phi(unit.power_factor)};
}

} // namespace

bool can_build(Site const& site, EquipmentType const& type) {
    return type.most_units > 0 && site.most_units != 0.0 &&
           ((type.kind == Technology::generator && site.takes_generators) ||
            (type.kind == Technology::wind && site.wind_speed) ||
            (type.kind == Technology::pv && site.irradiance));
}

void add_built(Project& additions, Project const& project, Plant const& candidate, double units,
               std::string const& id) {
    EquipmentType const& type = *candidate.type;
    Equipment const place{{id}, candidate.site->bus};
    if (type.kind == Technology::generator) {
        Generator& unit = additions.generators.emplace_back(Generator{place});
        unit.p_max_kw = units * candidate.rating_kw;
        unit.energy_cost = tidy(candidate.marginal_cost());
        unit.power_factor = type.power_factor;
        unit.om_per_kw_h = type.om_per_kw_h;
        return;
    }
    Renewable& unit =
        additions.renewables.emplace_back(Renewable{place, Resource::wind, units * candidate.rating_kw});
    unit.energy_cost = type.energy_cost;
    unit.power_factor = type.power_factor;
    unit.om_per_kw_h = type.om_per_kw_h;
    if (type.kind == Technology::wind) {
        unit.wind_speed = candidate.site->wind_speed;
        unit.wind_forecast = candidate.site->wind_forecast;
        unit.cut_in_ms = type.cut_in_ms;
        unit.rated_ms = type.rated_ms;
        unit.cut_out_ms = type.cut_out_ms;
        return;
    }
    Profile& profile = additions.profiles.emplace_back(pv_profile(project, *candidate.site, type));
    profile.id = id + "_output";
    while (find_by_id(project.profiles, profile.id))
        profile.id += "_new";
    unit.kind = Resource::pv;
    unit.profile = {0, profile.id};
}

Portfolio::Portfolio(Feeder const& planned, GenerationSettings const& settings, Horizon const& horizon)
    : feeder{planned} {
    Project const& project = feeder.project();
    Sampler const sampler{project, horizon};
    buy_price = sampler.values(feeder.grid().buy_price);
    sell_price = sampler.values(feeder.grid().sell_price);
    inputs = {feeder.grid().buy_price, feeder.grid().sell_price};
    std::vector<double> total_kw(horizon.periods);
    for (auto const& load : project.loads) {
        demands.push_back(
            {&load, feeder.place_of(load.bus), column_for(record, sampler.values(load.profile))});
        add_to(total_kw, record[demands.back().series], load.p_kw);
        inputs.push_back(load.profile);
    }
    peak_load_kw = std::ranges::max(total_kw);
    for (auto const& site : project.sites) {
        for (auto const& type : project.equipment_types) {
            if (!can_build(site, type))
                continue;
            Plant& plant = plants.emplace_back(candidate_at(site, type, settings.emission_price));
            plant.choice = static_cast<int>(plants.size()) - 1;
            plant.place = feeder.place_of(site.bus);
            if (type.kind != Technology::generator)
                plant.series = column_for(record, available_share(project, plant, horizon));
        }
        inputs.insert(inputs.end(), {site.wind_speed.value_or(Varying{}), site.irradiance.value_or(Varying{}),
                                     site.temperature});
    }
    for (auto const& unit : project.generators)
        plants.emplace_back(standing(unit)).place = feeder.place_of(unit.bus);
    for (Renewable unit : project.renewables) {
        Plant& plant = plants.emplace_back(standing(unit));
        plant.place = feeder.place_of(unit.bus);
        unit.rating_kw = 1;
        plant.series = column_for(record, sampler.available_kw(unit));
        inputs.push_back(unit.wind_speed.value_or(unit.profile));
    }
    if (record.empty())
        record.emplace_back(horizon.periods);
    find_drivers(horizon);
}

void Portfolio::find_drivers(Horizon const& horizon) {
    std::map<std::vector<double>, Driver> found;
    for (auto const& demand : demands)
        found[record[demand.series]].load_kw += demand.load->p_kw;
    for (auto const& plant : plants)
        if (!plant.type && plant.series >= 0)
            found[record[plant.series]].supply_kw += plant.rating_kw;
    std::map<std::pair<Site const*, Technology>, decltype(found)::iterator> at_sites;
    for (auto const& site : feeder.project().sites) {
        for (auto const kind : {Technology::wind, Technology::pv}) {
            EquipmentType standard;
            standard.kind = kind;
            if (!can_build(site, standard))
                continue;
            auto const entry =
                found.try_emplace(available_share(feeder.project(), candidate_at(site, standard, 0), horizon))
                    .first;
            entry->second.weather = kind;
            at_sites[{&site, kind}] = entry;
        }
    }
    for (auto& plant : plants)
        if (plant.type && plant.series >= 0)
            plant.driver =
                static_cast<int>(std::distance(found.begin(), at_sites.at({plant.site, plant.kind})));
    for (auto const& [values, driver] : found)
        drivers.emplace_back(driver).values = values;
}

double Portfolio::load_kw(Point const& outcome) const {
    return sum_of(demands, [&](auto const& demand) { return demand.load->p_kw * outcome[demand.series]; });
}

double Portfolio::available_kw(Technology kind, Point const& choice, Point const& outcome) const {
    return sum_of(plants, [&](auto const& plant) {
        return plant.kind == kind ? plant.available_kw(choice, outcome) : 0;
    });
}

} // namespace islet
