#include "ui/document/parts.hpp"

#include "model/project.hpp"

namespace islet::ui {

std::vector<PartInfo> const& part_table() {
    using enum Stance;
    static std::vector<PartInfo> const all{
        {Part::bus, "buses", "Bus", 'B', "A point of the network, with a voltage and its limits"},
        {Part::line, "lines", "Line", 'L', "A line or cable: drag from bus to bus"},
        {Part::transformer, "transformers", "Transformer", 'T',
         "A transformer with taps: drag from bus to bus"},
        {Part::grid, "grids", "Grid", 'U', "A connection to the utility, with its tariff", above, Tone::grid},
        {Part::load, "loads", "Load", 'D', "A demand with a daily profile", below},
        {Part::generator, "generators", "Generator", 'G',
         "A unit that burns fuel, and can be started and stopped", above, Tone::generator},
        {Part::pv, "renewables", "PV", 'P', "Solar panels", above, Tone::pv},
        {Part::wind, "renewables", "Wind", 'W', "A wind turbine", above, Tone::wind},
        {Part::battery, "batteries", "Battery", 'S', "Storage", above, Tone::battery},
        {Part::shunt, "shunts", "Capacitor", 'C', "A shunt capacitor or reactor", reactive},
        {Part::soft_open_point, "soft_open_points", "Soft open point", 'O',
         "A soft open point: a back-to-back converter between two buses", apart, Tone::converter},
        {Part::road_node, "road_nodes", "Station", 'J',
         "On a bus, a station where trucks connect; elsewhere, a junction", apart, Tone::truck},
        {Part::road, "roads", "Road", 'R', "A road with a travel time: drag between stations and junctions"},
        {Part::truck, "trucks", "Truck", 'K', "A battery on wheels: place it on a station or junction", apart,
         Tone::truck},
        {Part::site, "sites", "Site", 'N', "A candidate site: a bus at which a plan may build", below},
        {Part::converter, "converters", "Converter", 'I',
         "An AC/DC or DC/DC converter: drag from a bus to a DC bus, or to empty space for a new one", apart,
         Tone::converter},
        {Part::compensator, "compensators", "SVC", 'Q',
         "A static var compensator, whose reactive power a study controls", reactive},
        {Part::flexible_load, "flexible_loads", "Flexible load", 'X',
         "Energy that is due within a daily window, such as for pumping or charging vehicles", below},
        {Part::dump_load, "dump_loads", "Dump load", 'M', "A resistor or heater that absorbs a surplus",
         below},
        {Part::annotation, "annotations", "Annotation"},
    };
    return all;
}

PartInfo const& info_of(Part part) {
    return *std::ranges::find(part_table(), part, &PartInfo::part);
}

QString name_of(Part part) {
    return info_of(part).name;
}

Part part_of(ElementRef const& reference, Element const& element) {
    if (reference.list == Renewable::list.key)
        return static_cast<Renewable const&>(element).kind == Resource::pv ? Part::pv : Part::wind;
    return std::ranges::find(part_table(), reference.list, &PartInfo::list)->part;
}

} // namespace islet::ui
