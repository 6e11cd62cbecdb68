#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

// A member's initialiser is its field's default. element_fields.cpp says what each one means.
namespace islet {

/// One row of a field that is a table, such as a study's faults. Absent cells are left out.
using Record = std::map<std::string, std::variant<double, std::string>, std::less<>>;
using Records = std::vector<Record>;

/// Any field's content; monostate where an optional field is absent.
using Value = std::variant<std::monostate, bool, double, std::string, std::vector<double>, Records>;

/// A number, or the profile that gives it over time.
struct Varying {
    double constant = 0;
    std::string profile;
    bool operator==(Varying const&) const = default;
};

struct Element {
    std::string id;
    std::optional<double> x, y;
    bool operator==(Element const&) const = default;
};

struct Bus : Element {
    double kv = 0;
    double v_min_pu = 0.95;
    double v_max_pu = 1.05;
    bool dc = false;
    std::optional<std::string> microgrid;
    bool operator==(Bus const&) const = default;
};

/// A name for a group of buses.
struct Microgrid : Element {
    std::optional<double> import_limit_kw, export_limit_kw;
    bool operator==(Microgrid const&) const = default;
};

enum class Switch { none, closed, open };

struct Connection : Element {
    std::string from, to;
    std::optional<double> rating_kva;
    Switch switch_state = Switch::none;
    /// x and y of each corner on the drawing, from the `from` bus.
    std::optional<std::vector<double>> bends;
    bool operator==(Connection const&) const = default;
};

struct Line : Connection {
    double r_ohm = 0;
    double x_ohm = 0;
    double b_us = 0;
    /// With a conductor, conductors.hpp keeps the figures above and the rating in step with it.
    std::optional<std::string> conductor;
    std::optional<double> length_km;
    std::optional<double> rating_a;
    bool operator==(Line const&) const = default;
};

struct Conductor : Element {
    double r_ohm_per_km = 0;
    double x_ohm_per_km = 0;
    double b_us_per_km = 0;
    std::optional<double> max_a;
    std::string source;
    bool operator==(Conductor const&) const = default;
};

enum class Side { from, to };

struct Transformer : Connection {
    double r_percent = 0;
    double x_percent = 0;
    std::optional<double> base_kva, from_kv, to_kv;
    double tap_position = 0;
    double tap_step_percent = 2.5;
    Side tap_side = Side::from;
    double no_load_kw = 0;
    double no_load_kvar = 0;
    double shift_deg = 0;
    bool operator==(Transformer const&) const = default;
};

struct Equipment : Element {
    std::string bus;
    bool operator==(Equipment const&) const = default;
};

struct Shunt : Equipment {
    double q_kvar = 0;
    double p_kw = 0;
    bool operator==(Shunt const&) const = default;
};

struct Compensator : Equipment {
    double q_min_kvar = 0;
    double q_max_kvar = 0;
    Varying q_set_kvar;
    bool operator==(Compensator const&) const = default;
};

enum class NetMetering { none, monthly, yearly };

struct Grid : Equipment {
    double v_pu = 1;
    std::optional<double> import_limit_kw, export_limit_kw;
    Varying buy_price, sell_price;
    double demand_charge = 0;
    std::optional<Varying> imbalance_buy_price, imbalance_sell_price;
    Records rates;
    double fixed_charge = 0;
    NetMetering net_metering = NetMetering::none;
    double co2_kg_per_kwh = 0;
    bool operator==(Grid const&) const = default;
};

struct Load : Equipment {
    double p_kw = 0;
    double q_kvar = 0;
    Varying profile{1};
    std::optional<double> interruption_cost;
    double tariff = 0;
    bool critical = false;
    double forecast_error = 0;
    std::optional<Varying> forecast;
    bool operator==(Load const&) const = default;
};

struct Generator : Equipment {
    double p_min_kw = 0;
    double p_max_kw = 0;
    double no_load_cost = 0;
    double energy_cost = 0;
    double quadratic_cost = 0;
    double start_cost = 0;
    double reserve_cost = 0;
    std::optional<double> ramp_kw_per_min;
    double min_up_h = 0;
    double min_down_h = 0;
    bool initially_on = false;
    std::optional<double> p_initial_kw;
    double power_factor = 0.8;
    std::optional<double> q_min_kvar, q_max_kvar, v_set_pu;
    bool grid_forming = true;
    Varying p_set_kw, q_set_kvar;
    double om_per_kw_h = 0;
    double maintenance_cost = 0;
    double forced_outage_rate = 0;
    double co2_kg_per_kwh = 0, nox_kg_per_kwh = 0, so2_kg_per_kwh = 0;
    double fuel_price = 0, fuel_l_per_kwh = 0, fuel_l_per_h = 0;
    std::optional<double> tank_l, mtbf_h;
    double start_failure = 0;
    bool operator==(Generator const&) const = default;
};

enum class Resource { pv, wind };

struct Renewable : Equipment {
    Resource kind = Resource::pv;
    double rating_kw = 0;
    Varying profile{1};
    double power_factor = 1;
    double energy_cost = 0;
    double curtailment_cost = 0;
    double forecast_error = 0;
    bool grid_forming = false;
    std::optional<Varying> wind_speed;
    std::optional<double> weibull_shape, cut_in_ms, rated_ms, cut_out_ms;
    double om_per_kw_h = 0;
    std::optional<Varying> forecast, wind_forecast;
    double fuzzy_above = 0, fuzzy_below = 0;
    bool operator==(Renewable const&) const = default;
};

/// What batteries and trucks share.
struct Storage {
    double capacity_kwh = 0;
    double charge_kw = 0;
    double discharge_kw = 0;
    double charge_efficiency = 1;
    double discharge_efficiency = 1;
    double soc_min = 0;
    double soc_max = 1;
    double soc_initial = 0;
    std::optional<double> soc_final;
    double charge_cost = 0;
    double discharge_cost = 0;
    std::optional<double> inverter_kva;
    bool grid_forming = true;
    double om_per_kwh_h = 0;
    bool operator==(Storage const&) const = default;
};

struct Battery : Equipment, Storage {
    Varying p_set_kw, q_set_kvar;
    double reserve_cost = 0;
    std::optional<double> ramp_kw_per_min;
    double wear_cost = 0;
    double wear_when_empty = 2.05, wear_slope = -1.5;
    bool operator==(Battery const&) const = default;
};

struct Truck : Element, Storage {
    std::string start;
    double travel_cost_per_h = 0;
    bool operator==(Truck const&) const = default;
};

struct SoftOpenPoint : Element {
    std::string from, to;
    double rating_kva = 0;
    Varying p_set_kw, q_from_set_kvar, q_to_set_kvar;
    bool operator==(SoftOpenPoint const&) const = default;
};

struct Converter : Element {
    std::string from, to;
    double rating_kw = 0;
    /// A cubic in the input over the rating.
    double efficiency = 0.98, efficiency_linear = 0, efficiency_square = 0, efficiency_cube = 0;
    bool two_way = true;
    bool grid_forming = true;
    std::optional<double> inverter_kva;
    Varying p_set_kw, q_set_kvar;
    bool operator==(Converter const&) const = default;
};

/// A bus at which a plan may build.
struct Site : Equipment {
    bool takes_generators = true;
    std::optional<double> most_units, most_kw;
    std::optional<Varying> wind_speed, wind_forecast, irradiance;
    Varying temperature{20};
    bool operator==(Site const&) const = default;
};

enum class PvModel { rated, module };

/// How modules and their inverter turn light into power.
struct PvFigures {
    double losses = 0.14;
    double dc_ac_ratio = 1.2;
    double inverter_efficiency = 0.96;
    PvModel model = PvModel::rated;
    double noct_c = 45;
    double power_per_k = -0.0037;
    double open_circuit_v = 21.1, short_circuit_a = 3.8, mpp_v = 17.1, mpp_a = 3.5;
    double voltage_mv_per_k = 75, current_ma_per_k = 3.1;
    bool operator==(PvFigures const&) const = default;
};

enum class Technology { generator, wind, pv, battery };

/// Something that a plan may buy.
struct EquipmentType : Element, PvFigures {
    Technology kind = Technology::generator;
    std::string source;

    std::optional<double> rating_kw, capital_per_kw;
    double most_units = 2;
    double om_per_kw_h = 0;
    double power_factor = 0.95;
    double energy_cost = 0;
    double emission_kg_per_kwh = 0;
    double cut_in_ms = 3, rated_ms = 12, cut_out_ms = 25;

    std::optional<double> capital_per_kwh, cycle_life, life_years;
    double om_per_kwh_year = 0;
    double charge_efficiency = 0.95, discharge_efficiency = 0.95;
    double charge_rate = 1, discharge_rate = 1;
    double depth_of_discharge = 0.9;
    bool operator==(EquipmentType const&) const = default;
};

struct RoadNode : Element {
    std::optional<std::string> bus;
    bool operator==(RoadNode const&) const = default;
};

struct Road : Element {
    std::string from, to;
    double travel_min = 0;
    bool operator==(Road const&) const = default;
};

struct Profile : Element {
    double step_min = 60;
    std::vector<double> values;
    std::string first_date;
    std::optional<double> source_kw;
    bool operator==(Profile const&) const = default;
};

struct SitePlan : Element {
    double width = 1000;
    double opacity = 0.5;
    std::string image;
    bool operator==(SitePlan const&) const = default;
};

struct Annotation : Element {
    std::string text;
    double width = 160;
    bool operator==(Annotation const&) const = default;
};

enum class NetworkModel { ac, linear, copper_plate };

struct Study : Element {
    std::string kind;
    double start_h = 0;
    double hours = 24;
    double step_min = 60;
    NetworkModel network = NetworkModel::ac;
    std::optional<double> gap;
    double time_limit_s = 300;
    double seed = 1;
    /// The kind's own fields, where they differ from their defaults.
    std::map<std::string, Value, std::less<>> settings;
    bool operator==(Study const&) const = default;
};

struct ProjectInfo : Element {
    std::string name, description, currency, start;
    std::optional<double> origin_lat, origin_lon;
    double metres_per_unit = 1;
    double co2_price = 0, nox_price = 0, so2_price = 0;
    /// For the title block of reports.
    std::string client, author, revision, logo;
    bool operator==(ProjectInfo const&) const = default;
};

} // namespace islet
