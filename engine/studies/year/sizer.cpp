#include "studies/year/sizer.hpp"

#include "devices/flexible_load/step.hpp"
#include "model/schema.hpp"

#include <numeric>

namespace islet {
namespace {

/// Where a candidate has no limit: so many times the peak demand, which only a cost without a bound reaches.
constexpr double widest_kw_a_peak = 200, widest_kwh_a_peak = 2000;
constexpr double first_penalty = 30; // Times the dearest kWh; it is raised where breaking a rule still pays.
/// Of an island's peak load, where only candidates can form it. They might otherwise not be built at all.
constexpr double least_forming_share = 0.1;
/// Shorter stretches solve faster, and take more rounds to agree.
constexpr double stretch_h = 96;

double peak_of(YearTerms const& terms) {
    double kw = std::ranges::max(terms.demand_kw);
    for (auto const& grid : terms.levelled.grids)
        kw = std::max(kw, kw > 0 ? grid.export_limit_kw.value_or(0) / 100 : grid.export_limit_kw.value_or(0));
    for (auto const& candidate : terms.spec.candidates)
        kw = std::max(kw, kw > 0 ? candidate.min_kw : candidate.max_kw.value_or(0));
    return kw > 0 ? kw : 1;
}

double unit_cost_of(YearTerms const& terms) {
    constexpr double full_load_hours = 2000; // Only a scale: it turns a yearly cost into one for a kWh.
    double cost = 0;
    for (auto const& candidate : terms.spec.candidates)
        cost = std::max(cost, yearly_cost_of(terms, candidate, {1, 1}) / full_load_hours);
    for (auto const& netting : terms.nettings)
        cost = std::max(cost, netting.buy_price);
    double const dearest = dearest_energy(terms.levelled, terms.spec.study);
    return cost > 0 && dearest == 1 ? cost : std::max(cost, dearest);
}

/// By bus: roughly the most power that the way from its grid can take, by its ratings and its voltage rise.
std::vector<double> room_by_bus_kw(Project const& project, Circuit const& circuit, NetworkModel network) {
    constexpr double squared_voltage_band = 0.2; // From 0.95 to 1.05 p.u.
    std::vector<double> room_kw(circuit.bus_count(), infinity);
    Topology const topology = normal_topology(project, circuit);
    for (auto const& island : topology.islands) {
        auto const resistances = island.path_resistances();
        for (int k = 1; k < island.size() && island.source.is_grid() && network != NetworkModel::copper_plate;
             ++k) {
            int const bus = island.buses[k], parent = island.buses[island.parents()[k]];

            room_kw[bus] = std::min({room_kw[parent], circuit.branches()[island.branches[k]].most_kva(1),
                                     squared_voltage_band / std::max(2 * resistances[k], fine_roundoff)});
        }
    }
    return room_kw;
}

std::string const& bus_of_unit(Project const& project, std::string const& id) {
    if (auto const* unit = find_by_id(project.generators, id))
        return unit->bus;
    if (auto const* unit = find_by_id(project.renewables, id))
        return unit->bus;
    return find_by_id(project.batteries, id)->bus;
}

} // namespace

Sizer::Sizer(YearTerms const& terms, ExportSides const& sides, SolverPool& solvers, RunControl const& control)
    : terms_{terms}, control_{control}, solvers_{solvers}, parts_{terms.stretches(stretch_h)},
      peak_kw_{peak_of(terms)}, unit_cost_{unit_cost_of(terms)}, decomposition_{solvers, unit_cost_} {
    shared_.margin = decomposition_.decision(name({}, "margin"), {0, 0}, 0, 1);
    add_sizes();
    Project relaxed = relaxed_project(terms, widest_, sides);
    NetworkModel const network = terms.spec.study.network;
    if (network != NetworkModel::copper_plate)
        require_grid_forming(relaxed, false);
    if (terms.spec.outage) {
        require_grid_forming(islanded(relaxed), network == NetworkModel::copper_plate);
        islanded_ = {islanded(relaxed), network};
    }
    relaxed_ = {std::move(relaxed), network};
    std::vector<StretchLinks> links(parts_.size(), shared_);
    add_stored_energy(links);
    add_backlogs(links);
    add_peaks(links);
    add_nets(links);
    add_budgets(links);
    // It stays out of the master, where it would widen the gap that sizes may stray within.
    for (auto const& grid : relaxed_.rest.grids)
        fixed_cost_ += 12 * grid.fixed_charge;
    undecomposed_ = decomposition_.master;
    add_stretches(std::move(links));
}

Name Sizer::name(ElementRef const& owner, char const* meaning, int period) {
    return {decomposition_.master.owner_number(owner), meaning, period};
}

double Sizer::demand_kwh(Stretch stretch) const {
    auto const kw = std::span{terms_.demand_kw}.subspan(stretch.first, stretch.count);
    return terms_.horizon.step_h() *
           std::max(std::accumulate(kw.begin(), kw.end(), 0.0), 0.05 * peak_kw_ * stretch.count);
}

void Sizer::add_sizes() {
    Project const& project = terms_.levelled;
    Circuit const circuit{project};
    auto const room_kw = room_by_bus_kw(project, circuit, terms_.spec.study.network);
    std::map<std::string, double> rivals;
    for (auto const& candidate : terms_.spec.candidates)
        ++rivals[find_drawn(project, candidate.element).value_or(ElementRef{}).list];
    for (auto const& candidate : terms_.spec.candidates) {
        ElementRef const element = find_drawn(project, candidate.element).value_or(ElementRef{});
        bool const stores = element.list == "batteries";
        Size const most{candidate.max_kw.value_or(widest_kw_a_peak * peak_kw_),
                        stores ? candidate.max_kwh.value_or(widest_kwh_a_peak * peak_kw_ + candidate.min_kwh)
                               : 0};
        auto& sized = shared_.sizes[candidate.element];
        Size const widest = widest_[candidate.element] = {std::max(most.kw, peak_kw_),
                                                          stores ? std::max(most.kwh, peak_kw_) : 0};
        sized = {{{}, widest.kw}, {{}, widest.kwh}};
        double const share =
            element.list == "generators" ? (project.grids.empty() ? 1.1 : 0.3) : (stores ? 0.3 : 0.8);
        // A first guess far beyond what the site can take would spend its rounds on broken limits.
        double const site_kw = scales_kw_[candidate.element] =
            std::clamp(room_kw[circuit.bus(bus_of_unit(project, candidate.element))],
                       negligible_share * peak_kw_, peak_kw_);
        double const reach_kw = std::min(site_kw, peak_kw_ / std::sqrt(rivals[element.list])),
                     guess_kw = share * std::min(site_kw, peak_kw_ / rivals[element.list]);
        sized.kw.master = decomposition_.decision(
            name(element, "size_kw"), {candidate.min_kw, most.kw}, guess_kw,
            (element.list == "renewables" ? 2 : 0.7) * reach_kw, yearly_cost_of(terms_, candidate, {1, 0}));
        if (stores)
            sized.kwh.master = decomposition_.decision(
                name(element, "size_kwh"), {candidate.min_kwh, most.kwh}, 4 * guess_kw, 4 * reach_kw,
                yearly_cost_of(terms_, candidate, {0, 1}));
    }
}

void Sizer::require_grid_forming(Project const& project, bool is_one_plate) {
    Circuit const circuit{project};
    Topology const topology = normal_topology(project, circuit);
    auto const island_at = [&](int bus) { return is_one_plate ? 0 : topology.island_of[bus]; };
    std::map<int, std::vector<double>> demand_kw;
    Sampler const sampler{project, terms_.horizon};
    for (auto const& load : project.loads)
        add_to(demand_kw[island_at(circuit.bus(load.bus))], sampler.values(load.profile, load.p_kw));
    // A battery counts with its power, and with what it holds for an hour.
    std::map<int, std::array<Expr, 2>> sums;
    for (auto const& source : voltage_sources(project, circuit)) {
        auto const sized = shared_.sizes.find(source.element.id);
        if (sized == shared_.sizes.end()) {
            demand_kw.erase(island_at(source.bus));
            continue;
        }
        sums[island_at(source.bus)][0] += sized->second.kw.master;
        sums[island_at(source.bus)][1] +=
            sized->second.kwh.master ? sized->second.kwh.master : sized->second.kw.master;
    }
    for (auto const& [island, ratings] : sums)
        for (auto const& sum : ratings)
            if (double const least_kw = demand_kw.contains(island)
                                            ? least_forming_share * std::ranges::max(demand_kw[island])
                                            : 0;
                least_kw > 0)
                forming_rows_.emplace_back(
                    decomposition_.master.add_row(
                        name({}, "grid_forming"),
                        sum >= std::min(least_kw, decomposition_.master.range_of(sum).upper)),
                    least_kw);
}

void Sizer::add_stored_energy(std::vector<StretchLinks>& links) {
    for (auto const& battery : relaxed_.rest.batteries) {
        double const band = battery.soc_max - battery.soc_min;
        auto const sized = shared_.sizes.find(battery.id);
        bool const is_sized = sized != shared_.sizes.end();
        double const initial_kwh =
            is_sized ? 0.3 * scales_kw_.at(battery.id)
                     : std::clamp(battery.soc_initial - battery.soc_min, 0.0, band) * battery.capacity_kwh;
        for (std::size_t index = 0; index < parts_.size(); ++index) {
            Name const named = name(ref_of(battery), "handed_over_kwh", parts_[index].first);
            Bounds const bounds = index == 0 && terms_.spec.keeps_initial_charge
                                      ? Bounds{initial_kwh, initial_kwh}
                                      : Bounds{0, band * battery.capacity_kwh};
            Var const stored = decomposition_.decision(
                named, bounds, initial_kwh,
                is_sized ? 4 * scales_kw_.at(battery.id) : std::max(battery.capacity_kwh, negligible_kw));
            if (is_sized)
                decomposition_.master.add_row(named, stored <= band * sized->second.kwh.master);
            links[index].stored_before[battery.id] = stored;
            links[(index + parts_.size() - 1) % parts_.size()].stored_after[battery.id] = stored;
        }
        first_stored_[battery.id] = links.front().stored_before[battery.id];
    }
}

void Sizer::add_backlogs(std::vector<StretchLinks>& links) {
    Sampler const sampler{relaxed_.rest, terms_.horizon};
    for (auto const& load : relaxed_.rest.flexible_loads) {
        DailyWindows const windows{load, sampler};
        for (std::size_t index = 0; index < parts_.size(); ++index) {
            Bounds const range = windows.backlog_range(parts_[index].first);
            if (range.lower != 0 || range.upper != 0)
                links[index].backlog_before[load.id] =
                    links[(index + parts_.size() - 1) % parts_.size()].backlog_after[load.id] =
                        decomposition_.decision(name(ref_of(load), "backlog_kwh", parts_[index].first), range,
                                                std::clamp(0.0, range.lower, range.upper),
                                                std::max(range.upper - range.lower, negligible_kw));
        }
    }
}

void Sizer::add_peaks(std::vector<StretchLinks>& links) {
    std::map<int, std::vector<std::size_t>> months;
    for (std::size_t index = 0; index < parts_.size(); ++index)
        months[terms_.horizon.moment(parts_[index].first).month].push_back(index);
    for (auto const& grid : relaxed_.rest.grids) {
        for (auto const& [month, indices] : months) {
            if (grid.demand_charge == 0 || indices.size() == 1)
                continue;
            double guess_kw = 0;
            for (std::size_t const index : indices)
                guess_kw = std::max(guess_kw, std::ranges::max(std::span{terms_.demand_kw}.subspan(
                                                  parts_[index].first, parts_[index].count)));
            Var const paid = decomposition_.decision(
                name(ref_of(grid), "month_peak_kw", month), {0, widest_kw_a_peak * peak_kw_},
                (widest_.empty() ? 1 : 0.8) * guess_kw, 0.7 * peak_kw_, grid.demand_charge);
            for (std::size_t const index : indices)
                links[index].paid_peaks[grid.id] = paid;
        }
    }
}

void Sizer::add_nets(std::vector<StretchLinks>& links) {
    for (std::size_t number = 0; number < terms_.nettings.size(); ++number) {
        Netting const& netting = terms_.nettings[number];
        ElementRef const grid{"grids", netting.grid};
        auto const decide = [&](char const* meaning, double periods, double lowest_share, double price) {
            double const kwh = peak_kw_ * periods * terms_.horizon.step_h();
            return decomposition_.decision(name(grid, meaning),
                                           {lowest_share * widest_kw_a_peak * kwh, widest_kw_a_peak * kwh}, 0,
                                           kwh, price);
        };
        auto const all = static_cast<double>(netting.periods.size());
        Expr balance = decide("surplus_kwh", all, 0, -netting.sell_price);
        balance -= decide("billed_kwh", all, 0, netting.buy_price);
        for (std::size_t index = 0; index < parts_.size(); ++index)
            if (auto const periods = periods_in(netting, parts_[index]); !periods.empty())
                balance += links[index].nets[number] =
                    decide("net_kwh", static_cast<double>(periods.size()), -1, 0);
        decomposition_.master.add_row(name(grid, "netted"), balance == 0);
    }
}

void Sizer::add_budgets(std::vector<StretchLinks>& links) {
    for (Budget const budget : terms_.budgets) {
        bool const is_share = budget == Budget::non_renewable;
        Name const named = name({}, is_share ? "renewable_share" : "unserved_energy");
        Expr total;
        for (std::size_t index = 0; index < parts_.size(); ++index) {
            double const kwh = demand_kwh(parts_[index]);
            double const allowed = is_share ? 1 - terms_.spec.renewable_share.value_or(0)
                                            : terms_.spec.most_unserved_share.value_or(0);
            total += links[index].budgets[budget] = decomposition_.decision(
                named, {-1.1 * allowed * kwh, widest_kw_a_peak * kwh}, 0, (is_share ? 0.7 : 0.2) * kwh);
        }
        budget_rows_[budget] = decomposition_.master.add_row(named, total <= 0);
    }
}

void Sizer::add_stretches(std::vector<StretchLinks> links) {
    std::vector<Stretch> all = parts_;
    if (auto const outage = terms_.spec.outage) {
        StretchLinks carried = shared_;
        carried.stored_before =
            links[std::ranges::find(parts_, outage->first, &Stretch::first) - parts_.begin()].stored_before;
        links.push_back(std::move(carried));
        all.push_back(*outage);
    }
    stretches_.resize(all.size());
    solvers_.run(static_cast<int>(all.size()), [&](int index) {
        bool const is_outage = index == std::ssize(parts_);
        stretches_[index] =
            std::make_unique<SizingStretch>(terms_, is_outage ? islanded_ : relaxed_, all[index],
                                            links[index], is_outage, first_penalty * unit_cost_, control_);
    });
    for (auto const& stretch : stretches_)
        decomposition_.add(stretch->subproblem());
}

Sizing Sizer::size(SizingMargins const& margins, SearchOptions const& options,
                   Decomposition::AfterRound const& after_round) {
    Model& master = decomposition_.master;
    master.columns[shared_.margin.column].bounds = {margins.margin, margins.margin};
    for (auto const& [id, sized] : shared_.sizes)
        for (Var const size : {sized.kw.master, sized.kwh.master})
            if (size)
                master.columns[size.column].bounds =
                    margins.barred.contains(id) ? Bounds{0, 0} : undecomposed_.columns[size.column].bounds;
    auto const range_of = [&](RowId row) {
        Expr sum;
        sum.terms = master.rows[row.index].constraint.terms;
        return master.range_of(sum);
    };
    for (auto const& [row, least_kw] : forming_rows_)
        master.rows[row.index].constraint.lower = std::min(least_kw, range_of(row).upper);
    for (auto const& [budget, row] : budget_rows_) {
        auto const spare = margins.spare_kwh.find(budget);
        master.rows[row.index].constraint.upper =
            spare == margins.spare_kwh.end() ? 0 : std::max(-spare->second, range_of(row).lower / 1.1);
    }
    RunControl const in_present_value = control_.relayed([this](Progress progress) {
        if (progress.objective)
            progress.objective = (*progress.objective + fixed_cost_) * terms_.annuity;
        control_.report(progress);
    });
    return read(decomposition_.search(options, in_present_value, after_round));
}

std::optional<double> Sizer::bound() {
    auto const yearly = decomposition_.bound();
    return yearly ? std::optional{(*yearly + fixed_cost_) * terms_.annuity} : std::nullopt;
}

Model Sizer::whole_model() {
    Model model = undecomposed_;
    model.constant_cost = fixed_cost_ * terms_.annuity;
    for (auto& column : model.columns)
        column.cost *= terms_.annuity;
    for (auto const& stretch : stretches_)
        stretch->subproblem().spell_out_in(model, stretch->stretch.first, terms_.annuity);
    for (auto& column : model.columns)
        column.integer = false;
    return model;
}

} // namespace islet
