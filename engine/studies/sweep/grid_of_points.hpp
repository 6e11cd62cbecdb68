#pragma once

#include "studies/common/settings.hpp"
#include "studies/sweep/parameter.hpp"

namespace islet {

enum class Variation { value, factor };

/// One row of a sweep's table.
struct Varied : Element {
    std::string element, field;
    double from = 0, to = 0, steps = 5;
    Variation as = Variation::value;

    static Fields const& columns();
    /// "battery.capacity_kwh".
    std::string name() const { return element + "." + field; }
};

struct SweepSettings : Element {
    Records vary;
    std::optional<std::string> study;
    bool one_at_a_time = false;
    std::string figure;

    static Fields const& table();
    static SweepSettings of(Study const& sweep) { return settings_of<SweepSettings>(table(), sweep); }
};

/// What a sweep runs at each point. Null for any other study, and where there is no such study.
Study const* swept_study(Project const& project, Study const& sweep);

/// The points of a valid sweep, counted from 0.
class GridOfPoints {
public:
    struct Axis {
        Varied varied;
        Parameter parameter;
        std::vector<double> values;
    };
    /// By axis; absent where the project's own value stays.
    using Point = std::vector<std::optional<double>>;

    /// Throws an InputError that lists what is wrong with the sweep. The project must outlive it.
    GridOfPoints(Project const& project, Study const& sweep);

    Study const& swept() const { return *swept_; }
    std::vector<Axis> const& axes() const { return axes_; }
    std::vector<Point> const& points() const { return points_; }
    /// The project at a point. Its study keeps the swept one's id.
    Project project_at(std::size_t point) const;
    /// "battery.capacity_kwh = 500, diesel.fuel_price × 1.3".
    std::string describe(std::size_t point) const;

private:
    Axis axis_of(Varied const& varied) const;
    void lay_out(bool one_at_a_time);

    Project const& project_;
    Study const* swept_;
    std::vector<Axis> axes_;
    std::vector<Point> points_;
};

} // namespace islet
