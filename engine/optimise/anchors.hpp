#pragma once

#include "optimise/model.hpp"
#include <span>

namespace islet {

/// A price on how far expressions lie from given centres. While it is zero, their rows are out of the model.
class Anchors {
public:
    Anchors(Model& model, std::vector<Preference> anchored);

    void set_price(double price);
    void centre_on(std::span<double const> values);

private:
    struct Anchor {
        Var above, below;
        RowId row;
    };

    Model& model_;
    std::vector<Preference> anchored_;
    /// Built when first needed.
    std::vector<Anchor> anchors_;
};

} // namespace islet
