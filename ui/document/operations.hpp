#pragma once

#include "ui/document/edit.hpp"
#include "ui/document/references.hpp"

// Edits that must keep references whole. Each throws an InputError where it cannot be done.
namespace islet::ui {

/// `stem` and the lowest number that makes it unused among the ids that this list shares.
std::string fresh_id(Project const& project, std::string_view list, std::string const& stem,
                     bool try_bare_stem = false);

/// Also renames every reference to it.
void rename(Edit& edit, ElementRef const& element, std::string const& id);

/// Refuses a value out of range or a reference to nothing. A typical shape or a microgrid that is named is
/// added.
void set_field(Edit& edit, ElementRef const& element, std::string const& key, Value value);
void set_field(Edit& edit, Located place, Field const& field, Value value);

/// A bus takes its lines and equipment with it. A profile in use is refused.
void remove_elements(Edit& edit, std::vector<ElementRef> const& elements);

/// Adds the typical shape with this id unless the project has a profile of that id.
Varying use_typical_shape(Edit& edit, std::string const& id);

/// Puts an element's row into one of a study's tables, in place of any that it has; with nothing, takes it
/// out.
void set_study_row(Edit& edit, std::string const& study, Field const& table, std::string const& element,
                   std::optional<Record> cells);

/// Whether closing a line between these buses would make a loop or join two grids.
bool would_close_loop(Project const& project, std::string const& from, std::string const& to);

} // namespace islet::ui
