#include "studies/generation_plan/generation_model.hpp"

#include "model/ratings.hpp"

#include <array>

namespace islet {
namespace {

using Kind = Breach::Kind;

ElementRef owner_of(Plant const& plant) {
    return plant.type ? ElementRef{"sites", plant.site->id + " " + plant.type->id} : plant.element;
}

} // namespace

std::pair<double, double> reactive_range(Plant const& plant, Point const& choice, double output_kw) {
    return {plant.units(choice) * plant.lowest_kvar - plant.kvar_per_kw * output_kw,
            plant.units(choice) * plant.highest_kvar + plant.kvar_per_kw * output_kw};
}

GenerationModel::GenerationModel(Portfolio const& portfolio, GenerationSettings const& settings)
    : portfolio_{portfolio} {
    add_first_stage(settings);
    add_plants();
    add_network();
    problem_.adverse.assign(portfolio.record.size(), -1);
    for (auto const& demand : portfolio.demands)
        problem_.adverse[demand.series] = 1;
}

void GenerationModel::add_first_stage(GenerationSettings const& settings) {
    Model& model = problem_.first_stage;
    Expr total_kw;
    std::map<Site const*, Expr> site_kw;
    std::map<std::pair<Site const*, Technology>, Expr> site_units;
    for (auto const& plant : portfolio_.plants) {
        if (!plant.type) {
            total_kw += plant.rating_kw;
            continue;
        }
        double const per_kw =
            plant.type->capital_per_kw.value_or(0) + 8760 * settings.annuity() * plant.type->om_per_kw_h;
        Var const units =
            model.add_column(Scope{model, owner_of(plant)}.name("units", -1), {0, plant.type->most_units},
                             settings.cost_weight * per_kw * plant.rating_kw, true);
        total_kw.add(units, plant.rating_kw);
        site_kw[plant.site].add(units, plant.rating_kw);
        site_units[{plant.site, plant.kind}] += units;
    }
    for (auto const& [site, kw] : site_kw)
        if (auto const most = site->most_kw)
            Scope{model, {"sites", site->id}}.require("most_kw", -1, kw <= *most);
    constexpr std::array meanings{"most_generators", "most_turbines", "most_pv"};
    for (auto const& [key, units] : site_units)
        if (auto const most = key.first->most_units)
            Scope{model, {"sites", key.first->id}}.require(meanings.at(static_cast<std::size_t>(key.second)),
                                                           -1, units <= *most);
    lacking_kw_ = settings.islanding_share * portfolio_.peak_load_kw - total_kw.constant;
    islanding_row_ =
        model.add_row({0, "islanding_share"}, total_kw >= settings.islanding_share * portfolio_.peak_load_kw);
}

double GenerationModel::most_buildable_kw() const {
    Model model = problem_.first_stage;
    model.rows[islanding_row_.index].active = false;
    for (auto const& plant : portfolio_.plants)
        if (plant.type)
            model.columns[plant.choice].cost = -plant.rating_kw;
    return -Solver{model}.solve_integer({.gap = 0}).objective;
}

int GenerationModel::add_column(ElementRef const& owner, char const* meaning, double lower) {
    problem_.recourse.columns.push_back({Scope{problem_.first_stage, owner}.name(meaning, -1), {lower}});
    return static_cast<int>(problem_.recourse.columns.size()) - 1;
}

RecourseRow& GenerationModel::add_row(ElementRef const& owner, char const* meaning, RowRole role) {
    return problem_.recourse.rows.emplace_back(
        RecourseRow{Scope{problem_.first_stage, owner}.name(meaning, -1), role});
}

void GenerationModel::add_plants() {
    std::map<int, std::vector<int>> by_place;
    for (auto const& plant : portfolio_.plants) {
        int const output = add_column(owner_of(plant), "p_kw", 0);
        RecourseRow& available = add_row(owner_of(plant), "available", RowRole::at_most);
        available.terms = {{output, 1}};
        available.side = {{plant.rating_kw, plant.choice, plant.series}};
        by_place[plant.place].push_back(output);
    }
    for (auto const& [place, outputs] : by_place) {
        ElementRef const bus{"buses", portfolio_.feeder.network().bus_at(place).id};
        int const active = injections_[place] = add_column(bus, "injected_kw", 0);
        int const reactive = add_column(bus, "injected_kvar", -infinity);
        RecourseRow& sum = add_row(bus, "injection", RowRole::equal);
        sum.terms = {{active, -1}};
        for (int const output : outputs)
            sum.terms.push_back({output, 1});
        for (double const sign : {-1.0, 1.0}) {
            RecourseRow& range = add_row(bus, sign < 0 ? "lowest_kvar" : "highest_kvar", RowRole::at_most);
            range.terms = {{reactive, sign}};
            for (int const output : outputs) {
                Plant const& plant = portfolio_.plants[output];
                if (plant.kvar_per_kw > 0)
                    range.terms.push_back({output, -plant.kvar_per_kw});
                range.side.push_back({sign < 0 ? -plant.lowest_kvar : plant.highest_kvar, plant.choice});
            }
        }
    }
}

void GenerationModel::add_network() {
    Feeder const& feeder = portfolio_.feeder;
    Evaluator unloaded = feeder.own_network(Losses::ignored);
    std::vector<double> const zeros(feeder.size());
    unloaded.solve(zeros, zeros);
    double const root_w = unloaded.flow().w()[0];
    // Holds a function of the state to `most`, and returns the factor that the row was scaled by.
    auto const fill = [&](RecourseRow& row, StateWeight const& function, double most) {
        Sensitivity const slopes = unloaded.sensitivity({&function, 1});
        double steepest = roundoff;
        for (int place = 0; place < feeder.size(); ++place)
            steepest = std::max(
                {steepest, std::abs(slopes.per_demand_kw[place]), std::abs(slopes.per_demand_kvar[place])});
        double const scale = row.role == RowRole::equal ? 1 : 1 / steepest;
        for (auto const& [place, column] : injections_)
            row.terms.insert(row.terms.end(), {{column, -scale * slopes.per_demand_kw[place]},
                                               {column + 1, -scale * slopes.per_demand_kvar[place]}});
        std::erase_if(row.terms, [](Term const& term) { return std::abs(term.coefficient) < roundoff; });
        std::map<int, double> per_series;
        for (auto const& [load, place, series] : portfolio_.demands)
            per_series[series] +=
                load->p_kw * slopes.per_demand_kw[place] + load->q_kvar * slopes.per_demand_kvar[place];
        row.side = {{scale * (most - unloaded.flow().value_of({&function, 1}))}};
        for (auto const& [series, slope] : per_series)
            if (slope != 0)
                row.side.push_back({-scale * slope, -1, series});
        return scale;
    };
    auto const limit = [&](Kind kind, char const* meaning, StateWeight const& function, double most) {
        RecourseRow& row = add_row(feeder.element_of({kind, 0, function.place}), meaning, RowRole::limit);
        double const scale = fill(row, function, most);
        limits_.push_back({problem_.recourse.rows.size() - 1,
                           kind,
                           function.place,
                           most,
                           scale,
                           {function.p, function.q},
                           kind == Kind::overload ? -function.w : 0});
    };

    ElementRef const grid{"grids", feeder.grid().id};
    buy_ = add_column(grid, "bought_kw", 0);
    add_column(grid, "sold_kw", 0);
    RecourseRow& balance = add_row(grid, "balance", RowRole::equal);
    fill(balance, {.p = 1}, 0);
    balance.terms.insert(balance.terms.end(), {{buy_, -1}, {buy_ + 1, 1}});
    if (auto const most = feeder.grid().import_limit_kw)
        limit(Kind::import_limit, "import_limit", {.p = 1}, *most);
    if (auto const most = feeder.grid().export_limit_kw)
        limit(Kind::export_limit, "export_limit", {.p = -1}, *most);
    constexpr std::array sides{"rating_e", "rating_ne", "rating_n", "rating_nw",
                               "rating_w", "rating_sw", "rating_s", "rating_se"};
    constexpr std::array current_sides{"current_e", "current_ne", "current_n", "current_nw",
                                       "current_w", "current_sw", "current_s", "current_se"};
    for (int place = 0; place < feeder.size(); ++place) {
        auto const [low, high] = feeder.network().w_limits(place);
        // Nothing moves the voltage at the grid's own point, so only a fault there needs a row.
        if (feeder.island().top_of_point(place) > 0 || root_w < low - roundoff || root_w > high + roundoff) {
            limit(Kind::low_voltage, "v_min", {.place = place, .w = -1}, -low);
            limit(Kind::high_voltage, "v_max", {.place = place, .w = 1}, high);
        }
        auto const rate = [&](double kva, double kva_per_w) {
            for (std::size_t side = 0; side < sides.size(); ++side)
                limit(Kind::overload, (kva_per_w > 0 ? current_sides : sides).at(side),
                      {.place = place,
                       .w = -octagon_share * kva_per_w,
                       .p = octagon_normals.at(side).real(),
                       .q = octagon_normals.at(side).imag()},
                      octagon_share * kva);
        };
        if (place == 0)
            continue;
        Branch const& branch = feeder.network().branch_at(place);
        if (branch.rating_kva)
            rate(*branch.rating_kva, 0);
        if (branch.rating_a > 0) {
            // The chord of the voltage against its square, which lies below it over the usual band.
            double const low_pu = std::clamp(feeder.network().bus_at(place).v_min_pu, 0.85, 1.0),
                         high_pu = std::clamp(feeder.network().bus_at(place).v_max_pu, 1.0, 1.15),
                         slope = branch.ampacity_kva / (low_pu + high_pu);
            rate(slope * low_pu * high_pu, slope * feeder.island().w_scale()[place]);
        }
    }
}

Terms GenerationModel::terms(double buy_price, double sell_price) const {
    Terms terms{std::vector<double>(problem_.recourse.columns.size()), Point(portfolio_.record.size())};
    for (std::size_t index = 0; index < portfolio_.plants.size(); ++index) {
        Plant const& plant = portfolio_.plants[index];
        terms.costs[index] = plant.marginal_cost();
        if (plant.series >= 0) // Only those that stand have this cost.
            terms.outcome_costs[plant.series] += plant.curtailment_cost * plant.rating_kw;
    }
    for (auto const& demand : portfolio_.demands)
        terms.outcome_costs[demand.series] -= demand.load->tariff * demand.load->p_kw;
    terms.costs[buy_] = buy_price;
    terms.costs[buy_ + 1] = -sell_price;
    return terms;
}

PlantDispatch GenerationModel::dispatch(Point const& choice, Response const& response) const {
    auto const& plants = portfolio_.plants;
    PlantDispatch dispatch(plants.size());
    std::map<int, std::pair<double, double>> ranges;
    for (std::size_t index = 0; index < plants.size(); ++index) {
        dispatch[index] =
            std::clamp(response.values[index], 0.0, plants[index].available_kw(choice, response.outcome));
        auto const [lowest, highest] = reactive_range(plants[index], choice, dispatch[index].real());
        ranges[plants[index].place].first += lowest;
        ranges[plants[index].place].second += highest;
    }
    // The plants of a bus each give the same share of what they could.
    for (std::size_t index = 0; index < plants.size(); ++index) {
        double const kvar = response.values[injections_.at(plants[index].place) + 1];
        auto const own = reactive_range(plants[index], choice, dispatch[index].real()),
                   all = ranges[plants[index].place];
        if (double const most = kvar < 0 ? all.first : all.second; most != 0)
            dispatch[index].imag(std::min(1.0, kvar / most) * (kvar < 0 ? own.first : own.second));
    }
    return dispatch;
}

std::vector<double> GenerationModel::margins(Point const& choice, Point const& outcome,
                                             PlantDispatch const& dispatch, IslandFlow const& exact) const {
    std::vector<double> values(problem_.recourse.columns.size()), margins(problem_.recourse.rows.size());
    for (std::size_t index = 0; index < dispatch.size(); ++index) {
        int const column = injections_.at(portfolio_.plants[index].place);
        values[column] += dispatch[index].real();
        values[column + 1] += dispatch[index].imag();
    }
    for (auto const& limit : limits_) {
        double reached = limit.normal.real() * exact.supply_kw();
        if (limit.kind == Kind::low_voltage || limit.kind == Kind::high_voltage)
            reached = (limit.kind == Kind::low_voltage ? -1 : 1) * exact.w()[limit.place];
        if (limit.kind == Kind::overload) {
            reached = -infinity;
            for (auto const& [flow_kva, v_pu] : exact.ends(limit.place))
                reached = std::max(reached, (flow_kva * std::conj(limit.normal)).real() -
                                                limit.kva_per_w * v_pu * v_pu /
                                                    portfolio_.feeder.island().w_scale()[limit.place]);
        }
        RecourseRow const& row = problem_.recourse.rows[limit.row];
        margins[limit.row] =
            limit.scale * (reached - limit.most) - (row.terms_at(values) - row.side_at(choice, outcome));
        // The losses change with the dispatch, so a new one needs a little room.
        margins[limit.row] += 0.01 * std::abs(margins[limit.row]);
    }
    return margins;
}

Breach GenerationModel::breach(Response const& response) const {
    auto const limit = std::ranges::find(limits_, static_cast<std::size_t>(response.broken_row), &Limit::row);
    double const reached = limit->most + response.excess / limit->scale;
    if (limit->kind == Kind::low_voltage || limit->kind == Kind::high_voltage) {
        double const w = limit->kind == Kind::low_voltage ? -reached : reached;
        return {limit->kind, 0, limit->place,
                std::sqrt(std::max(0.0, w) * portfolio_.feeder.island().w_scale()[limit->place])};
    }
    if (limit->kind != Kind::overload)
        return {limit->kind, 0, limit->place, reached};
    double const allowed_kva =
        octagon_share * portfolio_.feeder.network().branch_at(limit->place).most_kva(1);
    return {limit->kind, (reached - limit->most) / allowed_kva, limit->place, 1};
}

} // namespace islet
