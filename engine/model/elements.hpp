#pragma once

#include "model/ranges.hpp"
#include "model/tolerances.hpp"

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

// A member's initialiser is its field's default. Each type's `fields()` says what they mean.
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

struct Field;
using Fields = std::vector<Field>;

enum class Placement { node, link, attached, not_drawn };

/// What one list of the project is called, in files and in words.
struct ListName {
    char const *key, *singular, *title;
    Placement placement = Placement::not_drawn;
};

struct Element {
    std::string id;
    std::optional<double> x, y;
    bool operator==(Element const&) const = default;
};

struct Bus : Element {
    static constexpr ListName list{"buses", "bus", "Buses", Placement::node};
    static Fields fields();
    double kv = 0;
    double v_min_pu = 0.95;
    double v_max_pu = 1.05;
    bool dc = false;
    std::optional<std::string> microgrid;
    bool operator==(Bus const&) const = default;
};

/// A name for a group of buses.
struct Microgrid : Element {
    static constexpr ListName list{"microgrids", "microgrid", "Microgrids"};
    static Fields fields();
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
    static constexpr ListName list{"lines", "line", "Lines", Placement::link};
    static Fields fields();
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
    static constexpr ListName list{"conductors", "conductor", "Conductors"};
    static Fields fields();
    double r_ohm_per_km = 0;
    double x_ohm_per_km = 0;
    double b_us_per_km = 0;
    std::optional<double> max_a;
    std::string source;
    bool operator==(Conductor const&) const = default;
};

enum class Side { from, to };

struct Transformer : Connection {
    static constexpr ListName list{"transformers", "transformer", "Transformers", Placement::link};
    static Fields fields();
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
    /// Whether its series count power that it draws. Otherwise they count what it injects.
    static constexpr bool consumes = false;
    std::string bus;
    bool operator==(Equipment const&) const = default;
};

/// A unit's rating, and a battery's capacity.
struct Size {
    double kw = 0, kwh = 0;
    bool operator==(Size const&) const = default;
};

// What each kind of device takes part in. docs/architecture.md says which it must.
class ElementCheck;
class Operation;
struct SetPoints;
struct CostTally;
struct Terminal;
struct Adjustment;
struct Project;

struct Shunt : Equipment {
    static constexpr ListName list{"shunts", "shunt", "Shunts", Placement::attached};
    static Fields fields();
    double q_kvar = 0;
    double p_kw = 0;
    bool operator==(Shunt const&) const = default;
};

/// A bus at which a plan may build.
struct Site : Equipment {
    static constexpr ListName list{"sites", "site", "Candidate sites", Placement::attached};
    static Fields fields();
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
    static constexpr ListName list{"equipment_types", "equipment type", "Equipment types"};
    static Fields fields();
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
    static constexpr ListName list{"road_nodes", "road node", "Stations and junctions", Placement::node};
    static Fields fields();
    std::optional<std::string> bus;
    bool operator==(RoadNode const&) const = default;
};

struct Road : Element {
    static constexpr ListName list{"roads", "road", "Roads", Placement::link};
    static Fields fields();
    std::string from, to;
    double travel_min = 0;
    bool operator==(Road const&) const = default;
};

struct Profile : Element {
    static constexpr ListName list{"profiles", "profile", "Profiles"};
    static Fields fields();
    double step_min = 60;
    std::vector<double> values;
    std::string first_date;
    std::optional<double> source_kw;
    bool operator==(Profile const&) const = default;
};

struct SitePlan : Element {
    static constexpr ListName list{"site_plans", "site plan", "Site plans"};
    static Fields fields();
    double width = 1000;
    double opacity = 0.5;
    std::string image;
    bool operator==(SitePlan const&) const = default;
};

struct Annotation : Element {
    static constexpr ListName list{"annotations", "annotation", "Annotations"};
    static Fields fields();
    std::string text;
    double width = 160;
    bool operator==(Annotation const&) const = default;
};

enum class NetworkModel { ac, linear, copper_plate };

struct Study : Element {
    static constexpr ListName list{"studies", "study", "Studies"};
    static Fields fields();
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
    static Fields fields();
    std::string name, description, currency, start;
    std::optional<double> origin_lat, origin_lon;
    double metres_per_unit = 1;
    double co2_price = 0, nox_price = 0, so2_price = 0;
    /// For the title block of reports.
    std::string client, author, revision, logo;
    bool operator==(ProjectInfo const&) const = default;
};

} // namespace islet
