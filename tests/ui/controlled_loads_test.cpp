#include "tests/ui/studio_fixture.hpp"

#include <qcustomplot.h>

namespace islet::test {
namespace {

TEST_F(Studio, PlacesAFlexibleLoadAndADumpLoadAndSchedulesThem) {
    open(project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4, 'x': 0, 'y': 0}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price'}],
        'profiles': [{'id': 'price', 'step_min': 720, 'values': [0.3, 0.1]}], 'studies': [{'id': 's', 'kind': 'schedule'}])"));
    place("flexible_load", "a");
    type_into("energy_kwh", "30");
    type_into("to_h", "14");
    place("dump_load", "a");
    ASSERT_EQ(project().dump_loads.size(), 1);
    EXPECT_GT(position_of(ref_of(project().dump_loads[0])).y(), position_of({"buses", "a"}).y());
    Result const& result = run_and_wait();
    // It draws at most 10 kW, and two hours of its window are cheap.
    EXPECT_NEAR(cost(result), 20 * 0.1 + 10 * 0.3, 1e-6);
    EXPECT_GT(plot("flexible_loads")->graphCount(), 1);
}

} // namespace

} // namespace islet::test
