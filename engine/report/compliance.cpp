#include "report/compliance.hpp"

#include <cmath>

namespace islet {
namespace {

constexpr double tolerance_pu = 5e-6, tolerance_percent = 1e-4, tolerance_kw = 0.005;

class LimitChecker {
public:
    explicit LimitChecker(ReportedRun const& run)
        : project_{run.operated}, result_{*run.result}, plan_is_exact_{!run.simplifies_network()},
          // A copper plate has no flows of its own, so any that it shows are the replay's.
          flows_are_exact_{plan_is_exact_ || run.study.network == NetworkModel::copper_plate} {}

    Compliance check() {
        check_voltages(-1);
        check_voltages(1);
        auto const voltages = std::ssize(found_.checks);
        check_branches("lines", project_.lines);
        check_branches("transformers", project_.transformers);
        check_converters();
        check_exchanges("grids", project_.grids, "p_kw");
        check_exchanges("microgrids", project_.microgrids, "import_kw");
        std::stable_sort(
            found_.checks.begin() + voltages, found_.checks.end(), [](auto const& a, auto const& b) {
                return a.worst / std::max(a.limit, roundoff) > b.worst / std::max(b.limit, roundoff);
            });
        std::ranges::stable_partition(found_.checks,
                                      [](LimitCheck const& each) { return each.periods_broken > 0; });
        return std::move(found_);
    }

private:
    std::vector<double> const* find(ElementRef const& element, char const* quantity) const {
        return result_.series.find(element, quantity);
    }

    /// One check for all the buses that share a limit. `side` is -1 for the lower.
    void check_voltages(double side) {
        std::map<double, std::pair<LimitCheck, std::vector<bool>>> by_limit;
        for (auto const& bus : project_.buses) {
            ElementRef const place = ref_of(bus);
            auto const* replayed = find(place, "v_ac_pu");
            auto const* v_pu = replayed ? replayed : find(place, "v_pu");
            double const limit = side < 0 ? bus.v_min_pu : bus.v_max_pu;
            found_.buses_dead_at_times += side < 0 && v_pu && std::ranges::min(*v_pu) == 0 ? 1 : 0;
            for (int t = 0; v_pu && t < result_.horizon.periods; ++t) {
                double const v = (*v_pu)[t];
                if (v == 0)
                    continue;
                auto& [check, is_broken] = by_limit[limit];
                if (is_broken.empty() || side * (v - check.worst) > roundoff)
                    check = {side < 0 ? "Lowest voltage" : "Highest voltage",
                             "p.u.",
                             limit,
                             v,
                             place,
                             t,
                             0,
                             replayed || flows_are_exact_};
                is_broken.resize(result_.horizon.periods);
                is_broken[t] = is_broken[t] || side * (v - limit) > tolerance_pu;
            }
        }
        for (auto& [limit, group] : by_limit) {
            group.first.periods_broken = static_cast<int>(std::ranges::count(group.second, true));
            found_.checks.push_back(group.first);
        }
    }

    void add(LimitCheck check, std::vector<double> const& values, double scale) {
        double const tolerance = check.unit == "%" ? tolerance_percent : tolerance_kw;
        auto const worst = std::ranges::max_element(values, {}, [&](double value) { return scale * value; });
        check.worst = std::max(0.0, scale * *worst);
        check.period = static_cast<int>(worst - values.begin());
        check.periods_broken = static_cast<int>(std::ranges::count_if(
            values, [&](double value) { return scale * value > check.limit + tolerance; }));
        found_.checks.push_back(std::move(check));
    }

    void add_loading(ElementRef const& place, std::vector<double> const& values, double rating,
                     bool is_exact) {
        add({.name = "Loading", .unit = "%", .limit = 100, .place = place, .is_exact = is_exact}, values,
            100 / rating);
    }

    template <class B>
    void check_branches(char const* list, std::vector<B> const& branches) {
        for (auto const& branch : branches) {
            ElementRef const place{list, branch.id};
            bool is_rated = branch.rating_kva.has_value();
            if constexpr (std::is_same_v<B, Line>)
                is_rated = is_rated || branch.rating_a;
            found_.unrated_branches += is_rated ? 0 : 1;
            if (auto const* replayed = find(place, "ac_loading"))
                add_loading(place, *replayed, 1, true);
            else if (auto const* loading = find(place, "loading"))
                add_loading(place, *loading, 1, flows_are_exact_);
        }
    }

    void check_converters() {
        std::vector<double> load(result_.horizon.periods);
        for (auto const& unit : project_.converters) {
            ElementRef const place = ref_of(unit);
            auto const *drawn = find(place, "p_kw"), *delivered = find(place, "p_to_kw");
            if (!drawn || !delivered)
                continue;
            std::ranges::transform(*drawn, *delivered, load.begin(), [](double from, double to) {
                return std::max({0.0, from, -to});
            });
            add_loading(place, load, unit.rating_kw, plan_is_exact_);
        }
        for (auto const& point : project_.soft_open_points) {
            ElementRef const place = ref_of(point);
            auto const *p = find(place, "p_kw"), *q_from = find(place, "q_from_kvar"),
                       *q_to = find(place, "q_to_kvar");
            if (!p || !q_from || !q_to || point.rating_kva <= 0)
                continue;
            for (std::size_t t = 0; t < load.size(); ++t)
                load[t] = std::hypot((*p)[t], std::max(std::abs((*q_from)[t]), std::abs((*q_to)[t])));
            add_loading(place, load, point.rating_kva, plan_is_exact_);
        }
    }

    template <class E>
    void check_exchanges(char const* list, std::vector<E> const& elements, char const* quantity) {
        for (auto const& element : elements) {
            ElementRef const place{list, element.id};
            auto const* replayed = find(place, "ac_p_kw");
            for (auto const& [name, limit, sign] :
                 {std::tuple{"Import", element.import_limit_kw, 1}, {"Export", element.export_limit_kw, -1}})
                if (auto const* p_kw = replayed ? replayed : find(place, quantity); p_kw && limit)
                    add({.name = name,
                         .unit = "kW",
                         .limit = *limit,
                         .place = place,
                         .is_exact = replayed || plan_is_exact_},
                        *p_kw, sign);
        }
    }

    Project const& project_;
    Result const& result_;
    bool plan_is_exact_, flows_are_exact_;
    Compliance found_;
};

} // namespace

Compliance Compliance::of(ReportedRun const& run) {
    return LimitChecker{run}.check();
}

std::size_t Compliance::broken() const {
    return std::ranges::count_if(checks, [](LimitCheck const& check) { return check.periods_broken > 0; });
}

Table Compliance::table(Horizon const& horizon) const {
    Table made{"Compliance",
               {{"Quantity"},
                {"Limit", "", adaptive_decimals},
                {"Worst", "", adaptive_decimals},
                {"Place"},
                {"Time"},
                {"Periods past it", "", 0},
                {"Verdict"},
                {"Basis"}}};
    for (auto const& check : checks)
        made.rows.push_back(
            {heading_text({check.name, check.unit}), check.limit, check.worst, describe(check.place),
             horizon.label(check.period), static_cast<double>(check.periods_broken),
             check.periods_broken > 0 ? "BROKEN" : "Met", check.is_exact ? "Exact AC" : "Plan only"});
    return made;
}

} // namespace islet
