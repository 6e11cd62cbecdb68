#pragma once

#include "ui/document/document.hpp"

#include <set>

class QMenu;

namespace islet::ui {

/// Adds to an element's menu the entries that fail it, or pin its switch, in a restoration study: the one
/// with this id if it is one, or else the project's first, or else a new one. `on_edit` hears which it was.
void add_fault_entries(QMenu& menu, Document& document, ElementRef const& element,
                       std::string const& picked_study,
                       std::function<void(std::string const&)> const& on_edit);

/// The ids that fail in a study.
std::set<std::string> faults_of(Study const& study);

} // namespace islet::ui
