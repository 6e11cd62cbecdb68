#include "studies/planning/settings.hpp"

#include "model/schema.hpp"

namespace islet {

tables::Table plan_settings_table() {
    tables::Table table;
    table.group("Plan");
    table.count(&PlanSettings::years, "years", "Years", "",
                "How long the plan is costed over. The study's hours stand for each of them.", {1, 100});
    table.add(&PlanSettings::discount_rate, "discount_rate", "Discount rate", "",
              "A year, as a share. Running costs fall due at each year's end.", {0, 1});
    table.optional("the only one", &PlanSettings::grid, "grid", "Grid", "",
                   "The name of the grid whose feeder is planned.");
    return table;
}

void add_weight_threshold(tables::Table& table) {
    table.add(&PlanSettings::weight_threshold, "weight_threshold", "Weight threshold", "",
              "Components of the mixture that weigh less are dropped as outliers.", {0, 0.5});
}

Fields planning_study_fields(std::set<std::string> const& unused) {
    Fields fields = list_of("studies").fields;
    for (auto& field : fields) {
        if (unused.contains(field.key))
            field.applies = [](Element const&) { return false; };
        if (field.key == "gap")
            field.when_absent = "0.0001";
        if (field.key == "hours")
            field.help =
                "How much of the recorded series it learns from, best a year: a whole number of steps.";
    }
    return fields;
}

} // namespace islet
