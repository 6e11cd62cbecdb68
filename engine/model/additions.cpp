#include "model/additions.hpp"

#include "model/schema.hpp"
#include "model/sizes.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

std::optional<std::string> obstacle(Project const& project, Project const& additions) {
    for (auto const& [unit, size] : sizes_in(additions)) {
        if (find_drawn(project, unit.id))
            return fmt::format("The project already has {}.", in_quotes(unit.id));
        if (!find_by_id(project.buses, unit.bus))
            return fmt::format("The project no longer has bus {}.", in_quotes(unit.bus));
    }
    return std::nullopt;
}

} // namespace

bool can_take(Project const& project, Project const& additions) {
    return !obstacle(project, additions);
}

Project with_new_sizes(Project project, Project const& sized) {
    Project const before = project;
    for (auto const& [unit, size] : sizes_in(sized)) {
        if (find_drawn(project, unit.id) != find_drawn(sized, unit.id))
            throw InputError{"The project no longer has {}. Run the study again.", in_quotes(unit.id)};
        resize(project, unit.id, size);
    }
    // A generator that is not built keeps its costs, so that it can be given a rating again.
    for (auto& unit : project.generators) {
        if (unit.p_max_kw == 0 && find_by_id(sized.generators, unit.id)) {
            unit = *find_by_id(before.generators, unit.id);
            unit.p_min_kw = unit.p_max_kw = 0;
            unit.q_min_kvar = unit.q_max_kvar = unit.v_set_pu = unit.p_initial_kw = std::nullopt;
        }
    }
    return project;
}

Project with_additions(Project project, Project const& additions) {
    if (auto const text = obstacle(project, additions))
        throw InputError{*text + " Run the study again."};
    for_each_device_list(
        [&](auto list) { std::ranges::copy(additions.*list, std::back_inserter(project.*list)); });
    for (auto const& profile : additions.profiles) {
        auto const* same_name = find_by_id(project.profiles, profile.id);
        if (same_name && *same_name != profile)
            throw InputError{"The project has another profile called {}. Run the study again.",
                             in_quotes(profile.id)};
        if (!same_name)
            project.profiles.push_back(profile);
    }
    return project;
}

} // namespace islet
