#pragma once

#include "model/problem.hpp"
#include "model/project.hpp"

#include <unordered_map>

namespace islet {

/// Collects the problems of one element after another.
class ElementCheck {
public:
    explicit ElementCheck(Project const& checked);

    Project const& project;

    void report(std::string field, std::string text, Severity severity = Severity::error) {
        problems_.push_back({severity, current_, std::move(field), std::move(text)});
    }
    /// Null if there is none.
    Bus const* bus(std::string const& id) const;
    bool is_dc(std::string const& id) const { return bus(id) && bus(id)->dc; }

    void require_order(char const* low_key, double low, char const* high_key, double high);
    void require_two_ends(std::string const& from, std::string const& to);
    void require_ac_bus(Equipment const& unit);
    /// Reports a field that `gives_kvar` on a DC bus. `neutral` is the value that would not; null for none.
    void forbid_on_dc(Equipment const& unit, bool gives_kvar, char const* field, char const* neutral);
    void check_held_voltage(char const* key, double v_pu, Equipment const& unit);

protected:
    ElementRef current_;
    Problems problems_;

private:
    std::unordered_map<std::string_view, Bus const*> buses_;
};

} // namespace islet
