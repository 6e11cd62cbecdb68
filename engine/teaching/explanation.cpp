#include "teaching/explanation.hpp"

#include "economics/prices.hpp"
#include "model/outage.hpp"
#include "model/ratings.hpp"
#include "model/sampler.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace islet {
namespace {

constexpr std::size_t most_of_a_kind = 4;

bool reaches(double value, double limit) {
    return std::abs(value - limit) <= 0.01 + convergence * std::abs(limit);
}

std::string kw(double value) {
    return rounded(value) + " kW";
}

class PeriodReader {
public:
    PeriodReader(Project const& project, Result const& result, int period)
        : project_{project}, result_{result}, t_{period},
          sampler_{project, one_period(result.horizon, period)} {}

    Explanation read(std::string const& bus) {
        choose_bus(bus);
        for (auto const& grid : project_.grids)
            read(grid);
        for (auto const& unit : project_.generators)
            read(unit);
        for (auto const& unit : project_.renewables)
            read(unit);
        for (auto const& unit : project_.batteries)
            read_store(ref_of(unit), unit, unit.bus);
        for (auto const& truck : project_.trucks)
            read(truck);
        for (auto const& load : project_.loads)
            read(load);
        read_network();
        read_reserve();
        settle_setters();
        for (auto const& [kind, count] : counts_)
            if (count > most_of_a_kind)
                found_.limits.push_back(
                    {fmt::format("So it is with {} more {}.", count - most_of_a_kind, kind)});
        return std::move(found_);
    }

private:
    static Horizon one_period(Horizon horizon, int period) {
        horizon.start_min += std::int64_t{period} * horizon.step_min;
        horizon.periods = 1;
        return horizon;
    }

    std::optional<double> value(ElementRef const& element, char const* quantity, int shift = 0) const {
        auto const* values = result_.series.find(element, quantity);
        return values && t_ + shift >= 0 && t_ + shift < result_.horizon.periods
                   ? std::optional{(*values)[t_ + shift]}
                   : std::nullopt;
    }

    bool is_live(std::string const& bus) const { return value({"buses", bus}, "v_pu") != 0.0; }
    bool works(ElementRef const& element, std::string const& bus) const {
        return is_live(bus) && value(element, "p_kw") && value(element, "failed") != 1.0 &&
               value(element, "tripped") != 1.0;
    }
    std::optional<double> price_at(std::string const& bus) const {
        return is_live(bus) ? value({"buses", bus}, "marginal_price") : std::nullopt;
    }
    std::string per_kwh(double price) const { return result_.money(price, 4) + " per kWh"; }

    void choose_bus(std::string const& wanted) {
        std::map<std::string, double> demand_kw;
        for (auto const& load : project_.loads)
            demand_kw[load.bus] += value(ref_of(load), "demand_kw").value_or(0);
        std::vector<std::pair<double, std::string>> prices;
        for (auto const& bus : project_.buses) {
            auto const price = price_at(bus.id);
            if (!price)
                continue;
            prices.emplace_back(*price, bus.id);
            if (!found_.price || bus.id == wanted ||
                (found_.bus != wanted && demand_kw[bus.id] > demand_kw[found_.bus])) {
                found_.price = price;
                found_.bus = bus.id;
            }
        }
        if (!found_.price) {
            found_.price_text = "This result has no marginal prices. A schedule has.";
            return;
        }
        if (!wanted.empty() && found_.bus != wanted)
            found_.price_text =
                "Bus " + in_quotes(wanted) +
                (is_live(wanted) ? " is outside this study. " : " is dead, and has no price. ");
        auto const [least, most] = std::ranges::minmax(prices);
        prices_differ_ = most.first - least.first > least_shown;
        if (prices_differ_)
            spread_ = fmt::format(" On the network it runs from {} at bus {} to {} at bus {}.",
                                  fixed(least.first, 4), in_quotes(least.second), fixed(most.first, 4),
                                  in_quotes(most.second));
    }

    void limit(ElementRef const& element, std::string const& text, char const* kind = nullptr) {
        if (!kind || ++counts_[kind] <= most_of_a_kind)
            found_.limits.push_back({describe(element) + " " + text, element});
    }

    /// A unit with room either way sets the price; one at a limit only if no other does.
    bool offer(ElementRef const& element, std::string const& bus, double cost, bool has_room,
               std::string const& why, double tolerance = 0) {
        auto const price = price_at(bus);
        if (!price || std::abs(*price - cost) > tolerance + convergence + least_shown * std::abs(cost))
            return false;
        std::string const sets =
            describe(element) + " sets the price" + (prices_differ_ ? " at bus " + in_quotes(bus) : "");
        if (has_room)
            set_at_.insert(bus);
        if (has_room)
            found_.setters.insert(bus == found_.bus ? found_.setters.begin() : found_.setters.end(),
                                  {fmt::format("{}: {} {}.", sets, why, per_kwh(cost)), element});
        else
            at_edge_.push_back(
                {fmt::format("{}: {}. It is at a limit, so it can follow a change in one direction only.",
                             sets, per_kwh(cost)),
                 element});
        return true;
    }

    void read(Grid const& grid) {
        ElementRef const element = ref_of(grid);
        if (!works(element, grid.bus))
            return;
        double const p = *value(element, "p_kw"), buy = sampler_.values(grid.buy_price)[0],
                     sell = sampler_.values(grid.sell_price)[0];
        bool const at_import = grid.import_limit_kw && reaches(p, *grid.import_limit_kw),
                   at_export = grid.export_limit_kw && reaches(-p, *grid.export_limit_kw);
        if (at_import || at_export)
            limit(element,
                  fmt::format("is at its {} limit of {}.", at_import ? "import" : "export", kw(std::abs(p))));
        bool const at_peak =
            grid.demand_charge > 0 && p > 0.01 && is_peak_of_month(result_.series.at(grid, "p_kw"));
        bool const has_room = !at_import && !at_export && !at_peak && !reaches(p, 0);
        bool const sets = (p > -0.01 && offer(element, grid.bus, buy, has_room,
                                              "it supplies " + kw(p) + " and can give more, for")) ||
                          (p < 0.01 && offer(element, grid.bus, sell, has_room,
                                             "it takes " + kw(-p) + ", and a kWh less exported forgoes"));
        if (!at_peak)
            return;
        limit(element, "is at the month's peak import of " + kw(p) + ", on which the demand charge falls.");
        if (!sets && !at_import && price_at(grid.bus) > buy)
            indirect_.push_back(
                {fmt::format("{} charges {}, but more import would also raise the month's demand charge.",
                             describe(element), per_kwh(buy)),
                 element});
    }

    bool is_peak_of_month(std::vector<double> const& p_kw) const {
        Moment const now = result_.horizon.moment(t_);
        for (int t = 0; t < result_.horizon.periods; ++t)
            if (p_kw[t] > p_kw[t_] + 0.01)
                if (Moment const when = result_.horizon.moment(t);
                    when.month == now.month && when.year == now.year)
                    return false;
        return true;
    }

    void read_commitment(Generator const& unit, ElementRef const& element, bool runs) {
        int held = 0;
        while (value(element, "on", -held - 1) == (runs ? 1.0 : 0.0))
            ++held;
        bool const has_changed = held < t_ || unit.initially_on != runs;
        double const least_h = runs ? unit.min_up_h : unit.min_down_h;
        if (has_changed && held > 0 && held * result_.horizon.step_h() < least_h - solver_tolerance)
            limit(element, fmt::format("{} at {} and must stay {} for {}.", runs ? "started" : "stopped",
                                       result_.horizon.label(t_ - held), runs ? "on" : "off",
                                       duration_text(std::llround(60 * least_h))));
    }

    void read(Generator const& unit) {
        ElementRef const element = ref_of(unit);
        if (!works(element, unit.bus))
            return;
        double const p = *value(element, "p_kw"), reserve_kw = value(element, "reserve_kw").value_or(0);
        double const cost = unit.energy_cost + unit.maintenance_cost + emission_cost(project_.info, unit) +
                            2 * unit.quadratic_cost * p;
        bool const runs = value(element, "on") == 1.0;
        if (result_.objective)
            read_commitment(unit, element, runs);
        if (!runs)
            return;
        std::size_t const before = found_.limits.size();
        if (reaches(p, unit.p_max_kw))
            limit(element, "runs at its maximum of " + kw(p) + "; its energy costs " + per_kwh(cost) + ".");
        else if (p > unit.p_max_kw)
            limit(element, "supplies " + kw(p) + ", past its maximum of " + kw(unit.p_max_kw) + ".");
        else if (reaches(p, unit.p_min_kw))
            limit(element, "runs at its minimum of " + kw(p) + "; its energy costs " + per_kwh(cost) + ".");
        else if (reserve_kw > 0.01 && reaches(p + reserve_kw, unit.p_max_kw))
            limit(element, "keeps the rest of its rating, " + kw(reserve_kw) + ", as reserve.");
        for (int const shift : {-1, 1})
            if (auto const other = value(element, "p_kw", shift);
                other && unit.ramp_kw_per_min &&
                reaches(std::abs(p - *other), *unit.ramp_kw_per_min * result_.horizon.step_min))
                limit(element, fmt::format("ramps as fast as it can {} period.",
                                           shift < 0 ? "from the last" : "into the next"));
        // A quadratic cost is priced by the nearest of its tangents.
        offer(element, unit.bus, cost, found_.limits.size() == before,
              "it runs at " + kw(p) + ", between its limits, and more costs",
              0.05 * unit.quadratic_cost * unit.p_max_kw);
    }

    void read(Renewable const& unit) {
        ElementRef const element = ref_of(unit);
        double const available_kw = value(element, "available_kw").value_or(0);
        if (!works(element, unit.bus) || available_kw < 0.01)
            return;
        double const p = *value(element, "p_kw");
        if (reaches(p, available_kw))
            limit(element, "gives all that is available, " + kw(p) + ".", "renewable sources");
        offer(element, unit.bus, unit.energy_cost - unit.curtailment_cost, !reaches(p, available_kw),
              "it is curtailed by " + kw(available_kw - p) + ", and using that costs");
    }

    void read(Truck const& truck) {
        auto const* at = result_.series.find_whole({"trucks", truck.id, "at"});
        if (auto const* node = at ? find_by_id(project_.road_nodes, at->label_at(t_)) : nullptr;
            node && node->bus)
            read_store(ref_of(truck), truck, *node->bus);
        else if (at && at->label_at(t_).empty())
            limit(ref_of(truck), "is on the road.");
    }

    void read_store(ElementRef const& element, Storage const& store, std::string const& bus) {
        if (!works(element, bus) || store.capacity_kwh <= 0)
            return;
        double const p = *value(element, "p_kw"),
                     kwh = store.capacity_kwh * value(element, "soc").value_or(0);
        double const inverter_kw = store.inverter_kva ? octagon_share * *store.inverter_kva : 1e18;
        bool const at_power =
            !reaches(p, 0) &&
            reaches(std::abs(p), std::min(inverter_kw, p > 0 ? store.discharge_kw : store.charge_kw));
        if (p > store.discharge_kw + 0.02 || -p > store.charge_kw + 0.02)
            limit(element, "is past its power limit, at " + kw(p) + ".");
        if (kwh < store.soc_min * store.capacity_kwh - 0.1 || kwh > store.soc_max * store.capacity_kwh + 0.1)
            limit(element, "ends the period outside its band of charge, at " +
                               percent(kwh / store.capacity_kwh) + ".");
        if (at_power)
            limit(element,
                  fmt::format("{} at its limit of {}.", p > 0 ? "discharges" : "charges", kw(std::abs(p))));
        for (auto const& [word, soc] : {std::pair{"lowest", store.soc_min}, {"highest", store.soc_max}})
            if (reaches(kwh, soc * store.capacity_kwh))
                limit(element, fmt::format("ends the period at its {} charge, {}.", word, percent(soc)));
        auto const price = price_at(bus);
        if (at_power || reaches(p, 0) || !price)
            return;
        indirect_.push_back({fmt::format("{} {} {}, below its power limit. So the price is the worth of its "
                                         "stored energy, which other periods decide.",
                                         describe(element), p > 0 ? "gives" : "takes", kw(std::abs(p))),
                             element});
    }

    void read(Load const& load) {
        ElementRef const element = ref_of(load);
        double const p = value(element, "p_kw").value_or(0),
                     demand_kw = value(element, "demand_kw").value_or(p);
        if (demand_kw - p <= 0.01)
            return;
        limit(element,
              is_live(load.bus) ? "goes without " + kw(demand_kw - p) + " of its " + kw(demand_kw) + "."
                                : "is cut off from every source.",
              "loads");
        if (load.interruption_cost && p > 0.01)
            offer(element, load.bus, *load.interruption_cost + load.tariff, true,
                  "it is partly shed, and shedding more costs");
    }

    template <class B>
    void read_branches(char const* list, std::vector<B> const& branches) {
        for (auto const& branch : branches) {
            ElementRef const element{list, branch.id};
            double const loading = value(element, "loading").value_or(0),
                         p = value(element, "p_kw").value_or(0), q = value(element, "q_kvar").value_or(0);
            // Plans keep to the octagon inside the rating, so how much of it they may use depends on the
            // angle.
            double const octagon =
                std::max({std::abs(p), std::abs(q), (std::abs(p) + std::abs(q)) * half_root_two}) /
                std::max(roundoff, std::hypot(p, q));
            if (loading > 1 + solver_tolerance)
                limit(element, "is overloaded, at " + percent(loading) + " of its rating.", "branches");
            else if (result_.objective && loading * octagon >= octagon_share * 0.999)
                limit(element,
                      "carries all that a plan may put on it, " + percent(loading) + " of its rating.",
                      "branches");
        }
    }

    void read_network() {
        for (auto const& bus : project_.buses) {
            double const v = value(ref_of(bus), "v_pu").value_or(0);
            for (auto const& [side, bound, sign] :
                 {std::tuple{"lower", bus.v_min_pu, -1}, {"upper", bus.v_max_pu, 1}})
                if (v > 0 && bus.v_min_pu < bus.v_max_pu && sign * (v - bound) > -2 * convergence)
                    limit(ref_of(bus),
                          sign * (v - bound) > voltage_tolerance_pu
                              ? fmt::format("is at {} p.u., past its {} limit of {}.", fixed(v, 4), side,
                                            exact(bound))
                              : fmt::format("is at its {} voltage limit of {} p.u.", side, exact(bound)),
                          "buses");
        }
        read_branches("lines", project_.lines);
        read_branches("transformers", project_.transformers);
        for (auto const& unit : project_.converters)
            if (ElementRef const element = ref_of(unit);
                reaches(std::max(value(element, "p_kw").value_or(0), -value(element, "p_to_kw").value_or(0)),
                        unit.rating_kw))
                limit(element, "is at its rating of " + kw(unit.rating_kw) + ".");
    }

    void read_reserve() {
        auto const required = value({"system", "reserve"}, "required_kw"),
                   held = value({"system", "reserve"}, "held_kw");
        if (required && held && *required > 0.01 && reaches(*held, *required))
            found_.limits.push_back({"The reserve is exactly the " + kw(*required) + " that is required."});
    }

    void settle_setters() {
        if (!found_.price)
            return;
        // Where the plan sits on a limit, the price lies between what a kWh less saves and what one more
        // costs.
        bool const is_congested = counts_.contains("buses") || counts_.contains("branches") ||
                                  !project_.converters.empty() || value({"buses", found_.bus}, "source");
        bool const is_firm =
            set_at_.contains(found_.bus) ||
            (!is_congested && project_.grids.size() <= 1 &&
             std::ranges::any_of(set_at_, [&](std::string const& bus) {
                 return std::abs(*price_at(bus) - *found_.price) <= 0.3 * std::abs(*found_.price);
             }));
        std::string const where = project_.buses.size() > 1 ? " at bus " + in_quotes(found_.bus) : "",
                          price = result_.money(*found_.price, 4);
        found_.price_text +=
            (is_firm ? fmt::format("With the same units running, one more kWh{} would cost {}.", where, price)
                     : fmt::format("With the same units running, one more kWh{} would cost at least {}, and "
                                   "one less would save at most that.",
                                   where, price)) +
            spread_;
        for (auto const* others : {&indirect_, &at_edge_})
            if (found_.setters.empty())
                found_.setters = *others;
        if (found_.setters.empty())
            found_.setters.push_back({"No unit's own cost equals the price. It comes from several changes at "
                                      "once, which the limits below force."});
    }

    Project const& project_;
    Result const& result_;
    int t_;
    Sampler sampler_;
    std::string spread_;
    /// The buses at which a unit with room either way sets the price.
    std::set<std::string> set_at_;
    bool prices_differ_ = false;
    Explanation found_;
    /// Weaker accounts of the price, in order.
    std::vector<Reason> indirect_, at_edge_;
    std::map<std::string, std::size_t> counts_;
};

Project as_priced(Project const& project, Result const& result) {
    Project priced = result.applied_to(with_plain_prices(project, result.horizon).value_or(project));
    auto const* study = find_by_id(project.studies, result.study);
    return study ? with_interruption_costs(std::move(priced), *study) : priced;
}

} // namespace

Explainer::Explainer(Project const& project, std::shared_ptr<Result const> result)
    : result_{std::move(result)}, project_{as_priced(project, *result_)} {}

Explanation Explainer::explain(int period, std::string const& bus) const {
    return PeriodReader{project_, *result_, period}.read(bus);
}

} // namespace islet
