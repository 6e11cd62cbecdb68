#include "io/pandapower/importer.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace islet::pandapower {
namespace {

constexpr double radian = std::numbers::pi / 180;

double frequency_hz(Json const& network) {
    Json figure = network.value("f_hz", Json(50));
    // A numpy number is wrapped, and may be written as text.
    if (figure.is_object())
        figure = figure.value("_object", Json{});
    auto const hz = figure.is_number() ? figure.get<double>()
                                       : parse_number(figure.is_string() ? figure.get<std::string>() : "");
    if (!hz || *hz <= 0 || *hz > 1000)
        throw InputError{"The network's f_hz is no frequency. Set it to 50 or 60."};
    return *hz;
}

class Branches {
public:
    explicit Branches(Importer& importer)
        : importer_{importer}, project_{importer.project}, hz_{frequency_hz(importer.network)} {}

    void add_all() {
        for (auto const& [name, add] : {std::pair{"switch", &Branches::add_switch},
                                        {"line", &Branches::add_line},
                                        {"trafo", &Branches::add_transformer},
                                        {"impedance", &Branches::add_impedance}}) {
            Frame const table = importer_.table(name);
            for (Row const& row : table.rows())
                (this->*add)(row);
        }
    }

private:
    /// The buses at which a line's or a transformer's switches are open.
    using OpenEnds = std::set<std::string>;

    void add_switch(Row const& row) {
        std::string const kind = row.text("et");
        bool const is_closed = row.flag("closed", true);
        if (kind == "l" || kind == "t") {
            OpenEnds& ends = switches_[(kind == "l" ? "line " : "trafo ") + exact(row.number("element"))];
            if (!is_closed)
                ends.insert(exact(row.number("bus")));
        }
        Bus const* from = kind == "b" ? importer_.bus_of(row, "bus") : nullptr;
        Bus const* to = from ? importer_.bus_of(row, "element") : nullptr;
        if (!to)
            return;
        // pandapower's default ratio of r to x in a switch is 2.
        double const x_ohm = row.number("z_ohm", 0) / std::sqrt(5);
        project_.lines.push_back({{{importer_.ids.take("S" + row.index())},
                                   from->id,
                                   to->id,
                                   {},
                                   is_closed ? Switch::closed : Switch::open},
                                  tidy(2 * x_ohm),
                                  tidy(x_ohm)});
        importer_.notes.add("Switches between buses become lines", project_.lines.back().id);
    }

    std::optional<Connection> connection(Row const& row, char const* stem, char const* from_column,
                                         char const* to_column) {
        Bus const *from = importer_.bus_of(row, from_column), *to = importer_.bus_of(row, to_column);
        if (!from || !to)
            return std::nullopt;
        Connection ends{{importer_.ids.take(stem + row.index())}, from->id, to->id};
        if (auto const switched = switches_.find(row.label()); switched != switches_.end())
            ends.switch_state = switched->second.empty() ? Switch::closed : Switch::open;
        if (!row.flag("in_service", true)) {
            ends.switch_state = Switch::open;
            importer_.notes.add("Branches that are out of service become open switches", ends.id);
        }
        return ends;
    }

    /// The bus that still feeds a branch whose other end is open.
    std::optional<std::string> live_end(Row const& row, Connection const& ends) const {
        auto const switched = switches_.find(row.label());
        if (switched == switches_.end() || switched->second.size() != 1 || !row.flag("in_service", true))
            return std::nullopt;
        return switched->second.contains(ends.from) ? ends.to : ends.from;
    }

    void add_shunt(std::string const& id, std::string const& bus, double q_kvar, double p_kw) {
        if (q_kvar != 0 || p_kw != 0)
            project_.shunts.push_back({{{importer_.ids.take(id)}, bus}, tidy(q_kvar), tidy(p_kw)});
    }

    static double parallel_of(Row const& row) { return std::max(1.0, row.number("parallel", 1)); }

    /// Islet's rating is the most that a plan may load a branch with.
    double allowed_share(Row const& row, std::string const& id) {
        double const percent = row.number("max_loading_percent", 0);
        // pandapower fills in 0 for no limit.
        if (percent <= 0 || percent == 100)
            return 1;
        importer_.notes.add("Ratings include max_loading_percent, so loadings are shares of that limit", id);
        return percent / 100;
    }

    void add_line(Row const& row) {
        auto const ends = connection(row, "L", "from_bus", "to_bus");
        if (!ends)
            return;

        double const km = row.number("length_km"), parallel = parallel_of(row),
                     kv = importer_.bus_of(row, "from_bus")->kv;
        Line line{*ends, tidy(row.number("r_ohm_per_km") * km / parallel),
                  tidy(row.number("x_ohm_per_km") * km / parallel),
                  tidy(2 * std::numbers::pi * hz_ * row.number("c_nf_per_km", 0) / kilo * km * parallel)};
        if (km > 0)
            line.length_km = km;
        // Converted cases stand for "no limit" by 99999.
        if (double const ka = row.number("max_i_ka", 0) * row.number("df", 1) * parallel; ka > 0 && ka < 1000)
            line.rating_a = tidy(ka * kilo * allowed_share(row, line.id));
        double const leak_kw = row.number("g_us_per_km", 0) * km * parallel * kv * kv / kilo;
        if (auto const live = live_end(row, line); live && (line.b_us != 0 || leak_kw != 0)) {
            add_shunt(line.id + "_charging", *live, std::exchange(line.b_us, 0) * kv * kv / kilo, leak_kw);
            importer_.notes.add("A line that is open at one end only is still charged, so its charging "
                                "becomes a shunt at its live end",
                                line.id);
        } else if (leak_kw != 0 && line.switch_state != Switch::open) {
            add_shunt(line.id + "_leakage", line.from, 0, leak_kw / 2);
            add_shunt(line.id + "_leakage", line.to, 0, leak_kw / 2);
            importer_.notes.add("The conductance of lines becomes shunts at their ends", line.id);
        }
        project_.lines.push_back(std::move(line));
    }

    void set_tap(Row const& row, Transformer& unit) {
        std::string const side = row.text("tap_side"), type = row.text("tap_changer_type");
        double const neutral = row.number("tap_neutral", 0), steps = row.number("tap_pos", neutral) - neutral;
        double const percent = row.number("tap_step_percent", 0), degrees = row.number("tap_step_degree", 0);
        if (row.flag("tap_dependency_table", false) || row.flag("tap_dependent_impedance", false) ||
            row.number("tap2_pos", 0) != row.number("tap2_neutral", 0))
            importer_.notes.add("Tap tables and second tap changers are left out, so results will differ",
                                unit.id);
        if (side != "hv" && side != "lv")
            return;
        if (!row.maybe("tap_neutral")) {
            if (steps != 0)
                importer_.notes.add(
                    "Taps with no tap_neutral have no effect in pandapower, and are left at neutral",
                    unit.id);
            return;
        }
        if (row.has_column("tap_changer_type") && type.empty()) {
            if (steps != 0)
                importer_.notes.add(
                    "Taps with no tap_changer_type have no effect in pandapower, and are left at neutral",
                    unit.id);
            return;
        }
        unit.tap_side = side == "hv" ? Side::from : Side::to;
        double const toward = side == "hv" ? 1 : -1;
        if (type == "Ideal" || row.flag("tap_phase_shifter", false)) {
            unit.shift_deg +=
                toward * (degrees != 0
                              ? steps * degrees
                              : 2 * std::asin(std::clamp(steps * percent / 200, -1.0, 1.0)) / radian);
        } else if (degrees == 0 && steps == std::round(steps)) {
            unit.tap_position = percent < 0 ? -steps : steps;
            unit.tap_step_percent = std::abs(percent);
        } else {
            auto const tap = 1.0 + steps * percent / 100 * std::polar(1.0, degrees * radian);
            *(side == "hv" ? unit.from_kv : unit.to_kv) *= std::abs(tap);
            unit.shift_deg += toward * std::arg(tap) / radian;
            importer_.notes.add("Taps that also turn the phase, or stand between steps, are worked into the "
                                "winding's voltage",
                                unit.id);
        }
    }

    void add_transformer(Row const& row) {
        auto const ends = connection(row, "T", "hv_bus", "lv_bus");
        if (!ends)
            return;
        double const parallel = parallel_of(row), kva = kilo * row.number("sn_mva") * parallel;
        double const z = row.number("vk_percent"), r = row.number("vkr_percent");
        if (std::abs(r) > std::abs(z))
            throw InputError{"{} has a vkr_percent above its vk_percent. Correct one.",
                             capitalised(row.label())};
        Transformer unit{*ends,
                         r,
                         tidy(std::copysign(std::sqrt(z * z - r * r), z)),
                         tidy(kva),
                         row.number("vn_hv_kv"),
                         row.number("vn_lv_kv")};
        unit.rating_kva = tidy(kva * row.number("df", 1) * allowed_share(row, unit.id));
        unit.no_load_kw = row.number("pfe_kw", 0) * parallel;
        unit.no_load_kvar = tidy(std::sqrt(std::max(
            0.0, std::pow(row.number("i0_percent", 0) / 100 * kva, 2) - std::pow(unit.no_load_kw, 2))));
        unit.shift_deg = row.number("shift_degree", 0);

        set_tap(row, unit);
        unit.shift_deg = std::remainder(unit.shift_deg, 360);
        if (auto const live = live_end(row, unit); live && (unit.no_load_kw != 0 || unit.no_load_kvar != 0)) {
            add_shunt(unit.id + "_core", *live, -std::exchange(unit.no_load_kvar, 0),
                      std::exchange(unit.no_load_kw, 0));
            importer_.notes.add("A transformer that is open at one end only is still magnetised, so its "
                                "no-load power becomes a shunt at its live end",
                                unit.id);
        }
        project_.transformers.push_back(std::move(unit));
    }

    void add_impedance(Row const& row) {
        auto const ends = connection(row, "Z", "from_bus", "to_bus");
        if (!ends)
            return;
        double const r = row.number("rft_pu"), x = row.number("xft_pu");
        project_.transformers.push_back({*ends, tidy(100 * r), tidy(100 * x), kilo * row.number("sn_mva")});
        importer_.notes.add("Impedances become transformers of ratio 1", ends->id);
        if (row.number("rtf_pu", r) != r || row.number("xtf_pu", x) != x ||
            std::ranges::any_of(std::array{"gf_pu", "gt_pu", "bf_pu", "bt_pu"},
                                [&](char const* column) { return row.number(column, 0) != 0; }))
            importer_.notes.add(
                "Of an impedance only the series part from its from bus is kept, so results will differ",
                ends->id);
    }

    Importer& importer_;
    Project& project_;
    double hz_;
    std::map<std::string, OpenEnds> switches_;
};

} // namespace

void add_branches(Importer& importer) {
    Branches{importer}.add_all();
}

} // namespace islet::pandapower
