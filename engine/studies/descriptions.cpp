#include "studies/descriptions.hpp"

#include <map>

namespace islet {

StudyDescription description_of(std::string_view kind) {
    static std::map<std::string_view, StudyDescription> const all{
        {"power_flow",
         {"power-flow.md",
          "The branch-flow equations of Baran and Wu, which are exact on a radial network, are solved for "
          "each period.",
          "Nothing is optimised: loads and renewables follow their profiles, and other equipment its set "
          "points."}},
        {"schedule",
         {"schedule.md",
          "A mixed-integer linear programme chooses which generators run and what every unit supplies in "
          "each period, at least cost.",
          "Loads, weather and prices are taken as known in advance. Switches stay in their normal state, and "
          "no reserve is held."}},
        {"chance_schedule",
         {"chance-schedule.md",
          "A least-cost schedule also holds spinning reserve that covers the net load with the chosen "
          "probability. The distributions of load, sun and wind are convolved to find how much, and fresh "
          "random samples test it.",
          "Forecast errors are taken as independent, and the probability holds for each period alone. "
          "Reserve is pooled over the network."}},
        {"reserve_dispatch",
         {"reserve-dispatch.md",
          "A day-ahead plan is made on the forecast. It is then followed step by step through a day that "
          "differs from the forecast, and keeps reserve for later steps by the rule that its settings name.",
          "The real-time figures belong to one day, and each step is decided without knowledge of the later "
          "ones."}},
        {"hybrid_schedule",
         {"hybrid.md",
          "The AC and DC areas and the converters between them are scheduled a day ahead on a forecast of "
          "the renewables. The plan is then corrected for what was really available.",
          "Curved converter efficiencies and battery wear are not convex, so a plan with them is valid but "
          "may not be the cheapest."}},
        {"cluster_schedule",
         {"cluster.md",
          "Unless the strategy is cost only, the network sets each microgrid's exchange with the feeder, and "
          "each microgrid meets it at least cost, alone or with power from its neighbours.",
          "The network's objective then comes first and cost second, so the plan need not be the cheapest "
          "for the feeder as a whole. Microgrids that the settings leave out take no part."}},
        {"restoration",
         {"restoration.md",
          "The switch states, the trucks' routes and every unit's output are chosen so that the cost of "
          "unserved load and of operation is least. A local search finds a first plan. A mixed-integer "
          "linear programme then improves it, on the whole of a small network, or near the outage on a large "
          "one. Each live island is radial "
          "and has a source that can form it.",
          "Faults and repair times are taken as known. Switching takes no time, and neither cold-load pickup "
          "nor the protection of islands is studied."}},
        {"generation_plan",
         {"generation-plan.md",
          "Units and sites are chosen for the least cost in the worst case of a set of loads and weather "
          "that is learnt from the recorded series. Every recorded hour is then replayed in the exact power "
          "flow.",
          "The choice is made on a linear model of the network. Hours outside the learnt set may break "
          "limits, which the replay counts."}},
        {"storage_plan",
         {"storage-plan.md",
          "A search tries sizes, chemistries and buses of batteries, and values each by operating it against "
          "the market. The chosen plan is replayed in the exact power flow over the recorded hours.",
          "The search does not prove that no better plan exists. The recorded prices and loads stand for the "
          "whole life of the batteries."}},
        {"lifecycle_design",
         {"lifecycle-design.md",
          "A linear programme sizes the candidates for the least net present cost over a year of operation. "
          "That year is then operated again under all the rules of a schedule, and the costs are those of "
          "this replay.",
          "One known year stands for every year. Sizes are continuous, and the sizing does not see the cost "
          "of running a generator at part load."}},
        {"outage_survival",
         {"outage-survival.md",
          "A normal year is operated first. An outage is then started in each of its periods, and a fixed "
          "rule dispatches the equipment until the critical load can no longer be served.",
          "The compliance table covers the normal year. Voltage and rating faults during an outage are given "
          "as warnings and do not lower the chance of survival."}},
        {"sweep",
         {"sweeps.md",
          "Another study is run once for each point, with the varied numbers changed. Each point is solved "
          "and checked like a single run.",
          "Only each point's figures are kept. Differences smaller than the study's gap may be the solver's "
          "and not the inputs'."}},
    };
    auto const found = all.find(kind);
    return found == all.end() ? StudyDescription{} : found->second;
}

} // namespace islet
