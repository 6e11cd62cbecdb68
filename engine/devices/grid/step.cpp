#include "devices/step.hpp"

namespace islet {

void hold_set_points(SetPoints& flow, Grid const& grid) {
    flow.set_power(grid, {}, {});
}

void review(SetPoints& flow, Grid const& grid) {
    flow.keep(grid, "p_kw", -grid.export_limit_kw.value_or(infinity),
              grid.import_limit_kw.value_or(infinity));
}

} // namespace islet
