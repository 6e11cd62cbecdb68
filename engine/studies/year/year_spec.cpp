#include "studies/year/year_spec.hpp"

#include "model/schema.hpp"
#include "model/text.hpp"
#include "model/validation.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/common/shared_bus.hpp"

#include <fmt/format.h>

namespace islet {

Project with_sizes(Project project, Sizes const& sizes) {
    for (auto const& [id, size] : sizes)
        resize(project, id, size);
    return project;
}

Project islanded(Project project) {
    project.grids.clear();
    project.flexible_loads.clear();
    std::erase_if(project.loads, [](Load const& load) { return !load.critical; });
    for (auto& load : project.loads)
        load.interruption_cost.reset();
    return project;
}

Study study_of(Study study, Stretch stretch) {
    study.start_h += stretch.first * study.step_min / 60;
    study.hours = stretch.count * study.step_min / 60;
    study.settings.clear();
    return study;
}

Fields year_fields() {
    Fields fields = list_of("studies").fields;
    fields.push_back(grid_forming_field());
    return fields;
}

Problems validate_year(Project const& project, Study const& study) {
    Problems problems = require_ac(project, study);
    ElementRef const element = ref_of(study);
    if (study.hours != 8760 && study.hours != 8784)
        problems.push_back(error_in(
            element, "hours",
            fmt::format("{} hours is not a year. Give 8760, or 8784 for a leap year.", exact(study.hours))));
    if (minutes_a_day % static_cast<int>(study.step_min) != 0)
        problems.push_back(error_in(element, "step_min", "The step must divide a day. Take 60 minutes."));

    if (study.network != NetworkModel::copper_plate)
        append(problems, grids_sharing_a_bus(project));
    return problems;
}

} // namespace islet
