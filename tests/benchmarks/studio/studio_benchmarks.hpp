#pragma once

#include "ui/window/main_window.hpp"

namespace islet::benchmark {

void live_mode();
/// These two start the program again for each measurement, with one of the arguments below.
void opening();
void large_feeders();

void show_first_frame();
void edit_feeder(QString const& file);

/// At 1366×768, and painted.
void put_on_screen(ui::MainWindow& window);

} // namespace islet::benchmark
