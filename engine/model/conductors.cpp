#include "model/conductors.hpp"

#include "model/text.hpp"

#include <unordered_map>

namespace islet {

Line strung_with(Line line, Conductor const& conductor) {
    double const km = line.length_km.value_or(0);
    line.r_ohm = tidy(conductor.r_ohm_per_km * km);
    line.x_ohm = tidy(conductor.x_ohm_per_km * km);
    line.b_us = tidy(conductor.b_us_per_km * km);
    line.rating_kva.reset();
    line.rating_a = conductor.max_a;
    return line;
}

std::vector<std::pair<std::size_t, Line>> restrung_lines(Project const& project) {
    std::vector<std::pair<std::size_t, Line>> changed;
    if (project.conductors.empty())
        return changed;
    std::unordered_map<std::string_view, Conductor const*> conductors;
    for (auto const& conductor : project.conductors)
        conductors.emplace(conductor.id, &conductor);
    for (std::size_t index = 0; index < project.lines.size(); ++index) {
        Line const& line = project.lines[index];
        if (!line.conductor || !line.length_km || !conductors.contains(*line.conductor))
            continue;
        if (Line strung = strung_with(line, *conductors[*line.conductor]); strung != line)
            changed.emplace_back(index, std::move(strung));
    }
    return changed;
}

void restring_lines(Project& project) {
    for (auto& [index, line] : restrung_lines(project))
        project.lines[index] = std::move(line);
}

} // namespace islet
