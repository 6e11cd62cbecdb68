#pragma once

#include "ui/document/edit.hpp"

// Part of a project, as the clipboard holds it.
namespace islet::ui {

/// The elements, with the equipment on their buses, the links between them, and the profiles, conductors
/// and microgrids that they use. A link is left out unless both its ends are there.
Project fragment_of(Project const& project, std::vector<ElementRef> const& elements);

struct PasteTarget {
    double dx = 0, dy = 0;
    /// Takes whatever comes without its own bus or road node. With none, that goes where it came from.
    std::optional<ElementRef> anchor;
};

/// Adds a fragment under ids that are free, and returns them. Throws an InputError if equipment has no bus.
std::vector<ElementRef> paste_fragment(Edit& edit, Project const& fragment, PasteTarget const& target);

} // namespace islet::ui
