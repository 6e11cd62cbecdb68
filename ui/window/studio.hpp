#pragma once

#include <string>

namespace islet::ui {

/// Names the application and gives it its look. Call once a QApplication exists.
void prepare_application();

/// Opens the studio, with a file if one is named, and returns when it closes.
int run_studio(int& argc, char** argv, std::string const& file);

} // namespace islet::ui
