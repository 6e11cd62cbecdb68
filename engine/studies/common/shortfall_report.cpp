#include "studies/common/shortfall_report.hpp"

#include "model/text.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

constexpr std::size_t most_spans = 3;
constexpr std::size_t most_amounts = 6;
constexpr std::size_t most_messages = 20;

/// Consecutive periods in which a rule is broken.
struct Span {
    int first = 0;
    std::vector<double> amounts;
};

std::vector<Span> spans_of(Shortfall const& shortfall, std::vector<double> const& values) {
    std::vector<Span> spans;
    for (auto const& [period, expression] : shortfall.amounts) {
        double const amount = expression.at(values);
        if (amount < least_shown / 2)
            continue;
        if (spans.empty() || spans.back().first + std::ssize(spans.back().amounts) != period)
            spans.push_back({period});
        spans.back().amounts.push_back(amount);
    }
    return spans;
}

std::string describe_span(Span const& span, std::string const& unit, Horizon const& horizon) {
    std::string const when = horizon.span_text(span.first, static_cast<int>(span.amounts.size()));
    auto const amount_at = [&](std::ptrdiff_t i) {
        return fmt::format("{} {} at {}", rounded(span.amounts[i]), unit,
                           horizon.label(span.first + static_cast<int>(i)));
    };
    if (span.amounts.size() == 1)
        return "by " + amount_at(0);
    if (auto const [least, most] = std::ranges::minmax(span.amounts); rounded(least) == rounded(most))
        return fmt::format("{}, by {} {} throughout", when, rounded(most), unit);
    if (span.amounts.size() > most_amounts)
        return fmt::format("{}, by as much as {}", when,
                           amount_at(std::ranges::max_element(span.amounts) - span.amounts.begin()));
    std::vector<std::string> each;
    each.reserve(span.amounts.size());
    for (std::ptrdiff_t i = 0; i < std::ssize(span.amounts); ++i)
        each.push_back(amount_at(i));
    return fmt::format("{}, by {}", when, listed(each));
}

} // namespace

Messages explain_shortfalls(Operation const& diagnosis, std::vector<double> const& values) {
    Messages messages;
    std::size_t unlisted = 0;
    std::vector<std::string> unserved;
    double all_kwh = 0;
    for (auto const& shortfall : diagnosis.shortfalls) {
        auto const spans = spans_of(shortfall, values);
        if (spans.empty())
            continue;
        double kwh = sum_of(spans, [&](auto const& span) {
            return shortfall.is_unserved ? diagnosis.step_h * sum_of(span.amounts) : 0;
        });
        all_kwh += kwh;
        if (shortfall.is_unserved)
            unserved.push_back(shortfall.element.list == "loads"
                                   ? in_quotes(shortfall.element.id)
                                   : "the loads around bus " + in_quotes(shortfall.element.id));
        if (messages.size() == most_messages) {
            ++unlisted;
            continue;
        }
        std::string text = shortfall.what;
        for (std::size_t i = 0; i < std::min(spans.size(), most_spans); ++i)
            text += (i == 0 ? " " : "; again ") +
                    describe_span(spans[i], shortfall.unit, diagnosis.sampler.horizon());
        if (spans.size() > most_spans)
            text += "; and " + counted(spans.size() - most_spans, "more time", "more times");
        if (shortfall.is_unserved)
            text += fmt::format(". That is {} kWh in all", rounded(kwh));
        messages.push_back(
            {Severity::error, text + ". " + shortfall.remedy, shortfall.element, spans.front().first});
    }
    if (unserved.size() > 1)
        lead_with(messages, {Severity::error, fmt::format("In all, {} kWh cannot be served, to {}.",
                                                          rounded(all_kwh), listed(unserved, most_amounts))});
    if (unlisted > 0)
        messages.push_back({Severity::error, counted(unlisted, "more limit fails.", "more limits fail.")});
    return messages;
}

} // namespace islet
