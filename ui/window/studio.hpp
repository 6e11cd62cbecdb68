#pragma once

#include <functional>
#include <string>

namespace islet::ui {

/// Names the application and gives it its look. Call once a QApplication exists.
void prepare_application();

/// Opens the studio, with a file if one is named, and returns when it closes.
int run_studio(int& argc, char** argv, std::string const& file);

/// Does work that draws but shows nothing, whether or not there is a display.
int run_without_display(char* program, std::function<int()> const& work);

} // namespace islet::ui
