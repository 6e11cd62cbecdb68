#include "model/sampler.hpp"
#include "model/text.hpp"
#include "teaching/explanation.hpp"
#include "teaching/lesson.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace islet {
namespace {

using enum LessonStep::Action;

template <class E>
E const& named(std::vector<E> const& elements, char const* id) {
    if (auto const* element = find_by_id(elements, id))
        return *element;
    throw std::out_of_range{id};
}

/// A question about one study's result.
LessonQuestion about(std::string const& study, std::string text, std::string unit,
                     std::function<LessonAnswer(Project const&, Result const&)> compute) {
    return {std::move(text),
            std::move(unit),
            {study},
            [study, compute = std::move(compute)](Project const& project, LessonResults const& results) {
                return compute(project, *results.at(study));
            }};
}

LessonAnswer to_one_percent(double value, std::string working) {
    return {value, std::max(0.01 * std::abs(value), 0.005), std::move(working)};
}

double cost_of(Result const& result) {
    return result.objective.value_or(std::nan(""));
}

LessonAnswer drop_by_hand(Project const& project, Result const& result) {
    Line const& line = named(project.lines, "L1");
    double p = 0, q = 0;
    for (auto const& series : result.series.all()) {
        double const sign = series.key.list == "loads"
                                ? 1
                                : (series.key.list == "grids" || series.key.list == "lines" ? 0 : -1);
        p += series.key.quantity == "p_kw" ? sign * series.values[0] : 0;
        q += series.key.quantity == "q_kvar" ? sign * series.values[0] : 0;
    }
    double const kv = named(project.buses, "substation").kv,
                 drop = (line.r_ohm * p + line.x_ohm * q) / (1000 * kv * kv);
    double const exact_drop =
        result.series.at({"buses", line.from, "v_pu"})[0] - result.series.at({"buses", line.to, "v_pu"})[0];
    return {drop, 0.0003,
            fmt::format("({:g} × {} + {:g} × {}) / (1000 × {:g}²) = {:.4f} p.u. The exact drop is {:.4f} "
                        "p.u., since L1 also carries the losses.",
                        line.r_ohm, rounded(p), line.x_ohm, rounded(q), kv, drop, exact_drop)};
}

Lesson voltage_drop() {
    return {
        "voltage-drop",
        "Voltage drop",
        "Why the far end of a feeder sags, and what a capacitor does about it.",
        {{"Run the power flow, and follow the voltage along the feeder.", run, "peak"},
         {"A line's drop in p.u. is about (r·P + x·Q) / (1000·kV²), with P in kW and Q in kvar. Select L1 on "
          "the drawing to read its r and x."},
         {"Change the pumps' load. Which buses feel it?", pin, "pumps", "p_kw"},
         {"Raise the capacitor until every bus is above 0.95 p.u., and watch the losses. Do they keep "
          "falling?",
          pin, "capacitor", "q_kvar"}},
        {about("peak", "What is the lowest voltage?", "p.u.",
               [](Project const&, Result const& result) {
                   double const v_pu = result.metrics.at("v_min_pu");
                   return LessonAnswer{
                       v_pu, 0.0006,
                       fmt::format("{:.4f} p.u. Every line's drop adds to those before it.", v_pu)};
               }),
         about("peak", "Estimate the drop across L1 from the loads beyond it.", "p.u.", drop_by_hand),
         about(
             "peak", "What share of the power from the grid is lost?", "%",
             [](Project const&, Result const& result) {
                 double const lost = result.metrics.at("losses_kw"), bought = result.metrics.at("slack_p_kw");
                 return LessonAnswer{
                     100 * lost / bought, 0.06,
                     fmt::format(
                         "{} kW of {} kW is {}. A line loses r·(P² + Q²)/V², so reactive power heats it too.",
                         rounded(lost), rounded(bought), percent(lost / bought))};
             })}};
}

LessonAnswer price_at_peak(Project const& project, LessonResults const& results) {
    Result const& result = *results.at("day");
    int const peak = peak_period(result);
    Explanation const why = Explainer{project, results.at("day")}.explain(peak);
    return {why.price.value_or(std::nan("")), 0.0006,
            fmt::format("Demand is highest at {}. {}", result.horizon.label(peak), why.setters.at(0).text)};
}

LessonAnswer cost_of_commitment(Project const& project, Result const& result) {
    std::vector<Generator> order = project.generators;
    std::ranges::stable_sort(order, {}, &Generator::energy_cost);
    double bound = 0;
    for (double left_kw : result.series.at({"loads", "town", "demand_kw"})) {
        for (auto const& unit : order) {
            bound += result.horizon.step_h() * unit.energy_cost * std::min(left_kw, unit.p_max_kw);
            left_kw -= std::min(left_kw, unit.p_max_kw);
        }
    }
    return to_one_percent(bound,
                          fmt::format("Filling each hour from the cheapest unit up costs {}. The real plan "
                                      "costs {} more, for starts, running without load, and minimum outputs.",
                                      result.money(bound), result.money(cost_of(result) - bound)));
}

Lesson merit_order() {
    return {"merit-order",
            "Merit order and unit commitment",
            "The cheapest unit goes first, until starts and minimum outputs get in the way.",
            {{"Run the schedule. The dispatch chart stacks the units under the demand.", run, "day"},
             {"Click 03:00, 12:00 and 19:00 in a chart to see which unit sets the price. Find an hour in "
              "which the cheapest unit is held back.",
              explain, "day"},
             {"Lower the middle unit's minimum output. What happens to the cost?", pin, "middle", "p_min_kw"},
             {"Dispatch the day yourself, and see how close you come.", try_it, "day"}},
            {{"What does one more kWh cost when demand is highest?", "¤/kWh", {"day"}, price_at_peak},
             about("day", "For how many hours does the peaker run?", "h",
                   [](Project const& project, Result const& result) {
                       double const hours =
                           result.horizon.step_h() * sum_of(result.series.at({"generators", "peaker", "on"}));
                       Generator const& unit = named(project.generators, "peaker");
                       return LessonAnswer{hours, 0.01,
                                           fmt::format("{:g} hours. Its energy costs {} per kWh, but it "
                                                       "starts for {} and can run at {} kW.",
                                                       hours, result.money(unit.energy_cost),
                                                       result.money(unit.start_cost),
                                                       rounded(unit.p_min_kw))};
                   }),
             about("day", "What would the day cost in pure merit order, paying for energy alone?", "¤",
                   cost_of_commitment)}};
}

Lesson storage_arbitrage() {
    return {
        "storage-arbitrage",
        "Storage arbitrage",
        "When a difference in price is worth a cycle of the battery.",
        {{"Run the schedule, and compare the state of charge with the price.", run, "day"},
         {"Click the dearest hour in a chart. What stops the battery from giving more?", explain, "day"},
         {"Change the capacity. Is each added kWh worth as much as the one before?", pin, "battery",
          "capacity_kwh"},
         {"Lower the charging efficiency until the battery stays idle.", pin, "battery", "charge_efficiency"},
         {"Charge and discharge it yourself. It must end the day as it began.", try_it, "day"}},
        {about("day", "What does the battery save over the day?", "¤",
               [](Project const& project, Result const& result) {
                   auto const price =
                       Sampler{project, result.horizon}.values(named(project.grids, "grid").buy_price);
                   auto const& demand_kw = result.series.at({"loads", "works", "demand_kw"});
                   double const idle = result.horizon.step_h() *
                                       std::inner_product(price.begin(), price.end(), demand_kw.begin(), 0.0);
                   return to_one_percent(
                       idle - cost_of(result),
                       fmt::format(
                           "Buying the demand as it comes costs {}, and the plan {}. The difference is {}.",
                           result.money(idle), result.money(cost_of(result)),
                           result.money(idle - cost_of(result))));
               }),
         about("day", "How much energy is lost in it?", "kWh",
               [](Project const&, Result const& result) {
                   auto const& p_kw = result.series.at({"batteries", "battery", "p_kw"});
                   double const given = result.horizon.step_h() * sum_of(positive_part(p_kw)),
                                taken = result.horizon.step_h() * sum_of(positive_part(p_kw, -1));
                   return to_one_percent(
                       taken - given,
                       fmt::format("It takes {} kWh and gives back {} kWh, so {} kWh are lost.",
                                   rounded(taken), rounded(given), rounded(taken - given)));
               }),
         about("day", "Above what price does energy bought in the cheapest hour sell at a profit?", "¤/kWh",
               [](Project const& project, Result const& result) {
                   Battery const& battery = named(project.batteries, "battery");
                   double const cheapest = std::ranges::min(
                       Sampler{project, result.horizon}.values(named(project.grids, "grid").buy_price));
                   double const price = (cheapest + battery.charge_cost) /
                                            (battery.charge_efficiency * battery.discharge_efficiency) +
                                        battery.discharge_cost;
                   return LessonAnswer{price, 0.0006,
                                       fmt::format("{:g} / ({:g} × {:g}) + {:g} = {:.4f}: each kWh sold must "
                                                   "also pay for the losses both ways, and for any wear.",
                                                   cheapest + battery.charge_cost, battery.charge_efficiency,
                                                   battery.discharge_efficiency, battery.discharge_cost,
                                                   price)};
               })}};
}

/// What the second study's plan costs beyond the first's.
LessonQuestion extra_cost(std::string const& first, std::string const& second, std::string text,
                          std::string const& moral) {
    return {std::move(text), "¤", {first, second}, [=](Project const&, LessonResults const& results) {
                Result const &plain = *results.at(first), &other = *results.at(second);
                double const extra = cost_of(other) - cost_of(plain);
                return to_one_percent(extra,
                                      fmt::format("{} less {} is {}, or {}. {}", plain.money(cost_of(other)),
                                                  plain.money(cost_of(plain)), plain.money(extra),
                                                  percent(extra / cost_of(plain)), moral));
            }};
}

Lesson price_of_confidence() {
    return {
        "price-of-confidence",
        "The price of confidence",
        "What it costs to be 90% or 99% sure of covering the load.",
        {{"Run the schedule for 90% confidence. The reserve covers the net load up to that quantile.", run,
          "reserve"},
         {"Raise the confidence. The cost climbs in steps, as more units must be kept running.", pin,
          "reserve", "confidence"},
         {"Make the forecast of the load better, and see what that is worth.", pin, "town", "forecast_error"},
         {"Run the same day for 99%.", run, "strict"}},
        {about("reserve", "How much reserve is required when demand is highest?", "kW",
               [](Project const&, Result const& result) {
                   int const peak = peak_period(result);
                   double const required = result.series.at({"system", "reserve", "required_kw"})[peak],
                                sigma = result.series.at({"system", "net_load", "sigma_kw"})[peak];
                   return LessonAnswer{required, 0.6,
                                       fmt::format("{} kW at {}. That is {:.2f} standard deviations of the "
                                                   "net load, which are {} kW each.",
                                                   rounded(required), result.horizon.label(peak),
                                                   required / sigma, rounded(sigma))};
               }),
         extra_cost("reserve", "strict", "How much more does the strict study's plan cost?",
                    "The tail of a distribution is long, so the last few percent need the most reserve."),
         about("reserve",
               "In how many hours of such a day would you expect the first plan's reserve to fall short?",
               "h", [](Project const&, Result const& result) {
                   auto const& covered = result.series.at({"system", "reserve", "confidence"});
                   double const hours = result.horizon.hours() - result.horizon.step_h() * sum_of(covered);
                   return LessonAnswer{
                       hours, 0.15,
                       fmt::format("{:.1f} hours, adding up each hour's sampled chance of falling short. The "
                                   "confidence holds for each hour alone, and not for the day.",
                                   hours)};
               })}};
}

Lesson exact_and_heuristic() {
    return {
        "exact-and-heuristic",
        "Exact against heuristic search",
        "A swarm finds a plan. Branch and bound also proves how good it is.",
        {{"Run the exact search. Its gap says how far the cost can be from the best possible.", run, "exact"},
         {"Run the particle swarm on the same day. Its chart of convergence flattens: is that the optimum?",
          run, "swarm"},
         {"Change the swarm's seed. An exact search would give the same cost each time.", pin, "swarm",
          "seed"},
         {"Give the swarm more iterations, and watch both its cost and its time.", pin, "swarm",
          "iterations"}},
        {about("exact", "The study has an on-or-off choice for each unit and hour. How many choices is that?",
               "",
               [](Project const& project, Result const& result) {
                   double const choices =
                       static_cast<double>(project.generators.size()) * result.horizon.periods;
                   return LessonAnswer{
                       choices, 0.01,
                       fmt::format("{} units × {} periods = {:.0f}, which make about 10 to the power of "
                                   "{:.0f} commitments. No search tries them all.",
                                   project.generators.size(), result.horizon.periods, choices,
                                   choices * std::log10(2))};
               }),
         about("exact", "Below what cost is it proven that no plan exists?", "¤",
               [](Project const&, Result const& result) {
                   double const bound = result.bound.value_or(std::nan(""));
                   return LessonAnswer{bound, 0.6,
                                       fmt::format("The bound is {}, and the plan costs {}. The swarm has no "
                                                   "bound, so it can only call its plan feasible.",
                                                   result.money(bound), result.money(cost_of(result)))};
               }),
         extra_cost("exact", "swarm", "How much more does the swarm's plan cost?",
                    "Nothing in the swarm's own search tells it so.")}};
}

Lesson restoring_a_feeder() {
    return {"restoring-a-feeder",
            "Restoring a feeder",
            "Switch, start a generator, and choose who goes without.",
            {{"Run the restoration, then look at the drawing: which switch has moved?", run, "fault"},
             {"Click an hour in a chart. Which limits keep the rest of the load dark?", explain, "fault"},
             {"Strengthen the tie until all load is served.", pin, "tie", "rating_kva"},
             {"Reset it, and raise what an interruption costs the homes above that of the works. Who is shed "
              "now?",
              pin, "homes", "interruption_cost"}},
            {about("fault", "What share of all load would be served if nothing were done?", "%",
                   [](Project const&, Result const& result) {
                       double const share = result.metrics.at("doing_nothing_restored_share");
                       return LessonAnswer{100 * share, 0.6,
                                           percent(share) + ", with no switch moved and no truck sent."};
                   }),
             about("fault", "How much energy does the plan leave unserved?", "kWh",
                   [](Project const&, Result const& result) {
                       double const kwh = result.metrics.at("not_served_kwh");
                       return to_one_percent(kwh, fmt::format("{} kWh, so {} of the load is served. Load is "
                                                              "shed where an interruption costs least.",
                                                              rounded(kwh),
                                                              percent(result.metrics.at("restored_share"))));
                   }),
             about("fault", "How much power crosses the tie at most?", "kW",
                   [](Project const& project, Result const& result) {
                       double const kw = std::abs(std::ranges::max(result.series.at({"lines", "tie", "p_kw"}),
                                                                   {}, [](double p) { return std::abs(p); }));
                       return to_one_percent(
                           kw, fmt::format("{} kW, on a rating of {} kVA. A plan keeps to an octagon inside "
                                           "the rating's circle, which allows 92.4% of it as active power.",
                                           rounded(kw),
                                           rounded(named(project.lines, "tie").rating_kva.value_or(0))));
                   })}};
}

} // namespace

std::vector<Lesson> const& lessons() {
    static std::vector<Lesson> const all{voltage_drop(),        merit_order(),         storage_arbitrage(),
                                         price_of_confidence(), exact_and_heuristic(), restoring_a_feeder()};
    return all;
}

} // namespace islet
