#pragma once

#include "model/calendar.hpp"
#include "model/project.hpp"
#include "results/page.hpp"
#include "results/series.hpp"

#include <fmt/format.h>

namespace islet {

enum class Status { optimal, feasible, solved, infeasible, no_plan, cancelled, failed };

/// As scripts see it: "no_plan".
std::string_view status_key(Status status);
std::optional<Status> status_from_key(std::string_view key);
/// As people see it: "No plan".
std::string status_label(Status status);

/// An edit that would mend what a message reports: one numeric field of some elements.
struct Fix {
    std::string label;
    std::string field;
    std::vector<std::pair<ElementRef, double>> values;
    bool operator==(Fix const&) const = default;
};

struct Message {
    Severity severity = Severity::note;
    std::string text;
    /// Where and when it applies, if anywhere in particular.
    ElementRef element;
    int period = -1;
    /// None if it has no values.
    Fix fix;

    void at(ElementRef where, int when = -1) {
        element = std::move(where);
        period = when;
    }
    bool operator==(Message const&) const = default;
};
using Messages = std::vector<Message>;

inline void lead_with(Messages& messages, Message first) {
    messages.insert(messages.begin(), std::move(first));
}

/// Adds a message of one severity, formatted as by fmt::format.
template <Severity severity>
struct AddMessage {
    template <class... Values>
    Message& operator()(Messages& messages, fmt::format_string<Values...> text, Values&&... values) const {
        return messages.emplace_back(Message{severity, fmt::format(text, std::forward<Values>(values)...)});
    }
};
inline constexpr AddMessage<Severity::note> add_note;
inline constexpr AddMessage<Severity::warning> add_warning;
inline constexpr AddMessage<Severity::error> add_error;

/// A warning if some of `values` lie outside their range: "<Element> <verb> 120 kW at 19:00, past its limit
/// of 100."
void warn_outside(Messages& messages, ElementRef const& element, std::vector<double> const& values,
                  std::pair<double, double> range, std::string_view verb, std::string_view unit,
                  Horizon const& horizon);

struct Result {
    std::string study;
    std::string kind;
    Status status = Status::failed;
    std::optional<double> objective, bound;
    double seconds = 0;
    std::string currency;
    /// Of the inputs that it was computed from.
    std::string fingerprint;
    Horizon horizon;
    std::map<std::string, double> costs, metrics;
    Messages messages;
    SeriesSet series;
    Page page;
    /// What a planning study proposes, and the profiles that it needs. The series include it.
    Project additions;
    /// Whether those are new sizes for units that the project has already.
    bool resizes = false;
    /// Of the inputs once the additions are applied, which leaves the result true.
    std::string applied_fingerprint;

    bool is_for(std::string const& inputs) const {
        return inputs == fingerprint || inputs == applied_fingerprint;
    }

    /// A cancelled study may have one too. A sweep has only its table of points.
    bool has_plan() const { return !series.empty() || (kind == "sweep" && !page.tables.empty()); }
    std::optional<double> gap() const;
    /// With what it builds. Throws an InputError that names what stands in the way.
    Project applied_to(Project project) const;
    /// "1,234.50 USD".
    std::string money(double amount, int decimals = 2) const;
    bool operator==(Result const&) const = default;
};

/// What an engineer looks at first: the period of highest demand, in an outage if there is one.
int peak_period(Result const& result);

} // namespace islet
