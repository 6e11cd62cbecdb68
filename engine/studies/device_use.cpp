#include "studies/device_use.hpp"

#include "model/text.hpp"
#include "studies/study_kind.hpp"

#include <fmt/format.h>

namespace islet {

DeviceUse DeviceUse::of_ac_network() {
    return {kinds<Grid, Load, Generator, Renewable, Battery, SoftOpenPoint, Compensator>()};
}

Problems refuse_devices(Project const& project, Study const& study) {
    StudyKind const& kind = *find_study_kind(study.kind);
    Problems problems;
    for_each_device_list([&]<class D>(std::vector<D> Project::*list) {
        if ((project.*list).empty() || kind.runs_others || kind.devices.taken.contains(D::list.key) ||
            kind.devices.idle.contains(D::list.key))
            return;
        std::vector<std::string> takers;
        for (auto const& other : study_kinds())
            if (other.devices.taken.contains(D::list.key))
                takers.push_back(lower_case(other.label));
        problems.push_back(error_in(
            (project.*list).front(), "",
            fmt::format("Study {} ({}) does not take {}: {}. Remove them, or choose a study that does: {}.",
                        in_quotes(study.id), lower_case(kind.label), lower_case(D::list.title),
                        listed(ids_of(project.*list)), listed(takers, takers.size(), "or"))));
    });
    return problems;
}

Messages warn_of_idle_devices(Project const& project, DeviceUse const& use) {
    Messages warnings;
    for_each_device_list([&]<class D>(std::vector<D> Project::*list) {
        if (auto const& devices = project.*list; !devices.empty() && use.idle.contains(D::list.key))
            add_warning(warnings, "This study leaves the project's {} idle: {}.", lower_case(D::list.title),
                        listed(ids_of(devices), devices.size()))
                .at(ref_of(devices.front()));
    });
    return warnings;
}

} // namespace islet
