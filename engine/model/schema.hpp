#pragma once

#include "model/field.hpp"
#include "model/problem.hpp"
#include "model/project.hpp"

#include <memory>

namespace islet {

/// One list of the project, for code that treats all elements alike.
struct ElementList {
    std::string key;
    std::string singular;
    std::string title;
    /// Drawn elements share one set of ids; every other list has its own.
    Placement placement;
    Fields fields;

    std::size_t (*size)(Project const&);
    Element const& (*at)(Project const&, std::size_t);
    std::shared_ptr<Element> (*blank)();
    /// The elements passed below must be of this list's type.
    std::shared_ptr<Element> (*clone)(Element const&);
    bool (*equal)(Element const&, Element const&);
    void (*insert)(Project&, std::size_t, Element const&);
    void (*replace)(Project&, std::size_t, Element const&);
    void (*erase)(Project&, std::size_t);

    std::optional<std::size_t> index_of(Project const& project, std::string_view id) const;
    std::vector<std::string> ids(Project const& project) const;
};

std::vector<ElementList> const& element_lists();
ElementList const* find_list(std::string_view key);

/// The project's own fields as a list of one element, with an empty key.
ElementList const& project_list();

/// The list with this key, the project's own included.
ElementList const& list_of(std::string_view key);

Element const* find_element(Project const& project, ElementRef const& element);

/// The drawn element with this id, in whichever list.
std::optional<ElementRef> find_drawn(Project const& project, std::string const& id);

} // namespace islet
