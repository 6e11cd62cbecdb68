#include "tests/support/exhaustive_storage.hpp"

#include "studies/storage_plan/appraiser.hpp"

namespace islet::test {

double exhaustive_saving(Project const& project, int sizes, int depths) {
    auto const settings = StorageSettings::of(project.studies[0]);
    Horizon const horizon = Horizon::of(project.info, project.studies[0]);
    Project const fed = feeder_project(project, settings.grid);
    Feeder const feeder{fed};
    Market market{fed, settings, horizon};
    Appraiser const appraiser{feeder, market, settings, horizon};
    double least = appraiser.costs_of_nothing().total();
    auto const try_every_bus = [&](StorageUnits units) {
        for (int& place = units[0].place; place < feeder.size(); ++place) {
            Trading const trading = appraiser.trade(units);
            if (auto const flows = appraiser.flow_record(units, trading); flows.broken_periods() == 0)
                least = std::min(least, appraiser.costs(trading, flows.loss_kw).total());
        }
    };
    for (auto const& type : fed.equipment_types)
        for (int size = 1; size <= sizes; ++size)
            for (int depth = 1; depth <= depths; ++depth)
                try_every_bus({{&type, 0, settings.most_kwh.value_or(0) * size / sizes,
                                type.depth_of_discharge * depth / depths}});
    return appraiser.costs_of_nothing().total() - least;
}

} // namespace islet::test
