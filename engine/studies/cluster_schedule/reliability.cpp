#include "studies/cluster_schedule/cluster.hpp"

#include "devices/battery/step.hpp"
#include "uncertainty/reserve_need.hpp"

namespace islet {
namespace {

/// The network, a microgrid, or all the microgrids, as what must cover its own errors and outages.
class ReserveArea {
public:
    ReserveArea(Cluster const& cluster, Result const& plan, std::function<bool(int)> const& owns)
        : periods_(cluster.horizon.periods) {
        std::vector<double> rates;
        auto const each_period = [&](auto const& units, auto const& add) {
            for (auto const& unit : units)
                for (int t = 0; t < std::ssize(periods_) && owns(cluster.owner(unit)) &&
                                cluster.topology->is_live(cluster.circuit.bus(unit.bus));
                     ++t)
                    add(unit, periods_[t],
                        [&](char const* quantity) { return plan.series.at(unit, quantity)[t]; });
        };
        auto const add_error = [](auto const& unit, Period& period, auto const& now) {
            period.sigma_kw = std::hypot(period.sigma_kw, unit.forecast_error * now("p_kw"));
        };
        each_period(cluster.project.loads, add_error);
        each_period(cluster.project.renewables, add_error);
        each_period(cluster.project.generators, [&](Generator const& unit, Period& period, auto const& now) {
            if (&period == periods_.data())
                rates.push_back(unit.forced_outage_rate);
            period.output_kw.push_back(now("p_kw"));
            period.headroom_kw.push_back(std::max(0.0, unit.p_max_kw * now("on") - now("p_kw")));
            period.spare_kw += period.headroom_kw.back();
            period.sure_spare_kw += (1 - unit.forced_outage_rate) * period.headroom_kw.back();
        });
        each_period(cluster.project.batteries, [&](Battery const& unit, Period& period, auto const& now) {
            double const kw = std::max(
                0.0,
                std::min(std::min(unit.discharge_kw, unit.inverter_kva.value_or(unit.discharge_kw)) -
                             std::max(0.0, now("p_kw")),
                         StorageStep{unit, cluster.horizon.step_h()}.kw_drawing(held_kwh(unit, now("soc")))));
            period.spare_kw += kw;
            period.sure_spare_kw += kw;
        });
        need_.emplace(rates);
    }

    /// Less what is expected to be broken.
    double sure_spare_kw(int t) const { return periods_[t].sure_spare_kw; }

    ReserveNeed::Risk risk(int t, double kept_share, double pledged_to_it_kw) const {
        Period const& period = periods_[t];
        std::vector<double> lost_kw = period.output_kw;
        add_to(lost_kw, period.headroom_kw, kept_share);
        return need_->risk(period.sigma_kw, lost_kw, kept_share * period.spare_kw + pledged_to_it_kw);
    }

private:
    struct Period {
        double sigma_kw = 0, spare_kw = 0, sure_spare_kw = 0;
        std::vector<double> output_kw, headroom_kw;
    };
    std::vector<Period> periods_;
    std::optional<ReserveNeed> need_;
};

struct Reliability {
    double pledged_kw = 0, lolp = 0, edns_kw = 0;
};

Reliability reliability_of(ReserveArea const& network, std::vector<ReserveArea> const& microgrids,
                           double pledged_share, int periods) {
    Reliability mean;
    for (int t = 0; t < periods; ++t) {
        double pledged_kw = 0, all_served = 1;
        auto const add = [&](ReserveNeed::Risk const& risk) {
            all_served *= 1 - risk.probability;
            mean.edns_kw += risk.expected_kw / periods;
        };
        for (auto const& area : microgrids) {
            pledged_kw += pledged_share * area.sure_spare_kw(t);
            add(area.risk(t, 1 - pledged_share, 0));
        }
        add(network.risk(t, 1, pledged_kw));
        mean.pledged_kw += pledged_kw / periods;
        mean.lolp += (1 - all_served) / periods;
    }
    return mean;
}

} // namespace

void add_reliability(Cluster const& cluster, bool shares, Result& result) {
    ReserveArea const network{cluster, result, [](int owner) { return owner == Cluster::network; }};
    std::vector<ReserveArea> microgrids;
    for (int number = 0; number < (shares ? std::min(1, cluster.size()) : cluster.size()); ++number)
        microgrids.emplace_back(
            cluster, result, [&](int owner) { return shares ? owner != Cluster::network : owner == number; });
    Reliability const own =
        reliability_of(network, microgrids, cluster.settings.pledged_share, cluster.horizon.periods);
    result.metrics.insert({{"lolp", own.lolp}, {"edns_kw", own.edns_kw}, {"pledged_kw", own.pledged_kw}});
    if (microgrids.empty())
        return;

    Table table = script_table("reliability", "Reliability",
                               {{"Pledged share", "%", 0, "pledged_percent"},
                                {"Mean pledged", "kW", 1, "pledged_kw"},
                                {"LOLP", "", 4, "lolp"},
                                {"EDNS", "kW", 3, "edns_kw"}});
    for (int percent = 0; percent <= 100; percent += 10) {
        auto const [pledged_kw, lolp, edns_kw] =
            reliability_of(network, microgrids, percent / 100.0, cluster.horizon.periods);
        table.rows.push_back({static_cast<double>(percent), pledged_kw, lolp, edns_kw});
    }
    auto const add_chart = [&](std::size_t column, char const* title, char const* unit, double scale,
                               double value) {
        Trace curve{"This plan", Tone::grid, TraceStyle::step};
        for (auto const& row : table.rows) {
            curve.across.push_back(std::get<double>(row[0]));
            curve.values.push_back(scale * std::get<double>(row[column]));
        }
        if (std::ranges::max(curve.values) > 0)
            result.page.charts.push_back(xy_chart(
                table.columns[column].key, title, table.columns[column].label, unit, "Pledged share (%)",
                {std::move(curve), xy_trace("The study's share", Tone::generator, TraceStyle::marks,
                                            {100 * cluster.settings.pledged_share}, {scale * value})}));
    };
    add_chart(2, "Loss-of-load probability", "%", 100, own.lolp);
    add_chart(3, "Expected demand not supplied", "kW", 1, own.edns_kw);
    result.page.tables.push_back(std::move(table));
}

} // namespace islet
