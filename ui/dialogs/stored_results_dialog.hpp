#pragma once

#include "ui/document/document.hpp"

class QWidget;

namespace islet::ui {

/// Lists the runs with their sizes, and lets the user delete some.
void show_stored_results(Document& document, QWidget* parent);

} // namespace islet::ui
