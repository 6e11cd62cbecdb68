#include "model/element_check.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

ElementCheck::ElementCheck(Project const& checked) : project{checked} {
    for (auto const& each : project.buses)
        buses_.emplace(each.id, &each);
}

Bus const* ElementCheck::bus(std::string const& id) const {
    auto const found = buses_.find(id);
    return found == buses_.end() ? nullptr : found->second;
}

void ElementCheck::require_order(char const* low_key, double low, char const* high_key, double high) {
    if (low > high)
        report(low_key, fmt::format("{} is above {} ({}). Lower the one or raise the other.", exact(low),
                                    high_key, exact(high)));
}

void ElementCheck::require_two_ends(std::string const& from, std::string const& to) {
    if (from == to)
        report("to", "Both ends are at one place; choose another for one of them.");
}

void ElementCheck::require_ac_bus(Equipment const& unit) {
    if (is_dc(unit.bus))
        report("bus",
               fmt::format("Bus {} is DC, and this belongs on an AC bus. Move it.", in_quotes(unit.bus)));
}

void ElementCheck::forbid_on_dc(Equipment const& unit, bool gives_kvar, char const* field,
                                char const* neutral) {
    if (gives_kvar && is_dc(unit.bus))
        report(field, fmt::format("Bus {} is DC, which has no reactive power. {}", in_quotes(unit.bus),
                                  neutral ? fmt::format("Set this to {}.", neutral) : "Remove this."));
}

void ElementCheck::check_held_voltage(char const* key, double v_pu, Equipment const& unit) {
    if (Bus const* at = bus(unit.bus);
        at && (v_pu < at->v_min_pu - roundoff || v_pu > at->v_max_pu + roundoff))
        report(key,
               fmt::format("{} p.u. is outside the limits of bus {} ({} to {}). Change it or widen them.",
                           exact(v_pu), in_quotes(at->id), exact(at->v_min_pu), exact(at->v_max_pu)),
               Severity::warning);
}

} // namespace islet
