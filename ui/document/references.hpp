#pragma once

#include "model/schema.hpp"

#include <unordered_set>

namespace islet::ui {

/// Where an element is in its project. Any insertion or deletion outdates it.
struct Located {
    ElementList const* list;
    std::size_t index;

    Element const& in(Project const& project) const { return list->at(project, index); }
};

/// Those that exist, in the project's order, in one pass over it.
std::vector<Located> locate(Project const& project, std::vector<ElementRef> const& elements);

/// What a field's value points to, if anything.
std::optional<ElementRef> target_of(Field const& field, Element const& element);

/// Calls `visit(user, field, target)` for every reference in the project, outside the studies' tables.
void for_each_reference(Project const& project,
                        std::function<void(Located, Field const&, ElementRef const&)> const& visit);

/// The ids that a new element of this list must avoid.
std::unordered_set<std::string> taken_ids(Project const& project, std::string_view list);

} // namespace islet::ui
