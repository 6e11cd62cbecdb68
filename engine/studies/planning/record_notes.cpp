#include "studies/planning/record_notes.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {

double recorded_hours(Project const& project, Varying const& quantity) {
    auto const* profile = find_by_id(project.profiles, quantity.profile);
    return profile ? profile->step_min / 60 * static_cast<double>(profile->values.size()) : 0;
}

Messages record_notes(Project const& project, Horizon const& horizon, std::vector<Varying> const& used) {
    double const end_h = static_cast<double>(horizon.start_min) / 60 + horizon.hours();
    std::map<std::string, std::vector<std::string>> by_first_date;
    std::vector<std::string> repeating;
    for (auto const& profile : project.profiles) {
        if (std::ranges::count(used, profile.id, &Varying::profile) == 0)
            continue;
        if (!profile.first_date.empty())
            by_first_date[profile.first_date].push_back(in_quotes(profile.id));
        // A day or a week is meant to repeat.
        if (double const hours = recorded_hours(project, {0, profile.id});
            hours > 7 * 24 && hours < end_h - 24)
            repeating.push_back(fmt::format("{} after {} days", in_quotes(profile.id), fixed(hours / 24, 0)));
    }
    Messages notes;
    if (horizon.hours() < 360 * 24)
        add_warning(notes,
                    "The study covers {}, which stand for every year of the plan. "
                    "Seasons that they lack are not planned for.",
                    duration_text(std::llround(60 * horizon.hours())));
    if (!repeating.empty())
        add_warning(notes, "Some series are shorter than the study, and start again: {}.", listed(repeating));
    if (by_first_date.size() > 1) {
        std::vector<std::string> starts;
        starts.reserve(by_first_date.size());
        for (auto const& [date, ids] : by_first_date)
            starts.push_back(fmt::format("{} from {}", listed(ids, 4), date.substr(0, date.find(" 00:00"))));
        add_note(notes,
                 "The series come from different dates and are paired by day index, "
                 "so they did not happen together: {}.",
                 fmt::join(starts, "; "));
    }
    return notes;
}

} // namespace islet
