#pragma once

#include "results/result.hpp"

#include <memory>

namespace islet {

/// A sentence, and the element that it is about if there is one.
struct Reason {
    std::string text;
    ElementRef element;
};

/// Why a period of a plan is as it is.
struct Explanation {
    /// Of one more kWh at `bus`; nothing where the study prices none.
    std::optional<double> price;
    std::string bus;
    std::string price_text;
    /// A unit is named only where its own marginal cost equals the price at its bus.
    std::vector<Reason> setters;
    /// The limits that are reached.
    std::vector<Reason> limits;
};

/// Holds what is the same for every period of a result.
class Explainer {
public:
    /// The project as it was run. The result must have series.
    Explainer(Project const& project, std::shared_ptr<Result const> result);

    /// The price is for `bus` if that is live, and otherwise for the live bus with the most demand.
    Explanation explain(int period, std::string const& bus = {}) const;

private:
    std::shared_ptr<Result const> result_;
    Project project_;
};

} // namespace islet
