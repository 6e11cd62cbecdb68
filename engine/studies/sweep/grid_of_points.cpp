#include "studies/sweep/grid_of_points.hpp"

#include "model/rows.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include "studies/designed_sizes.hpp"
#include <cmath>
#include <set>
#include <utility>

namespace islet {
namespace {

constexpr double most_points = 10'000;

} // namespace

Fields const& Varied::columns() {
    static Fields const fields = [] {
        tables::Table table;
        table.require(&Varied::element, "element", "Element", "",
                      "The id of an element or of the swept study, or `project`.");
        table.require(
            &Varied::field, "field", "Field", "",
            "One of its numbers, or one that the swept study keeps for it, such as `capital_per_kw`.");
        table.require(&Varied::from, "from", "From", "", "The first value.");
        table.require(&Varied::to, "to", "To", "", "The last value.");
        table.count(&Varied::steps, "steps", "Points", "", "How many evenly spaced values it takes.",
                    {2, most_points});
        table.add(&Varied::as, "as", "Taken as", "",
                  "A factor multiplies what the project has, a profile or a grid's rates too.", tables::any,
                  {{"value", "Values"}, {"factor", "Factors"}});
        return as_columns(table.unnamed());
    }();
    return fields;
}

Fields const& SweepSettings::table() {
    static Fields const fields = [] {
        using S = SweepSettings;
        tables::Table table;
        table.group("Fields to vary");
        table.add(&S::vary, "vary", "Fields to vary", "", "One field gives curves, and two a heat map.")
            .columns(Varied::columns());
        table.group("Sweep");
        table.optional("the first", &S::study, "study", "Study", "", "The study that is run at each point.")
            .refers_to("studies");
        table.add(&S::one_at_a_time, "one_at_a_time", "One at a time", "",
                  "Varies each field on its own, for a tornado chart. Any number may then be listed.");
        table.optional("the main one", &S::figure, "figure", "Figure", "",
                       "What is charted: `objective`, a metric such as `lcoe`, or a size such as `pv.kw`.");
        table.cosmetic();
        return table.unnamed();
    }();
    return fields;
}

Study const* swept_study(Project const& project, Study const& sweep) {
    if (sweep.kind != "sweep")
        return nullptr;
    auto const id = SweepSettings::of(sweep).study;
    auto const found = std::ranges::find_if(project.studies, [&](Study const& each) {
        return each.kind != "sweep" && each.id == id.value_or(each.id);
    });
    return found == project.studies.end() ? nullptr : &*found;
}

GridOfPoints::GridOfPoints(Project const& project, Study const& sweep)
    : project_{project}, swept_{swept_study(project, sweep)} {
    auto const refuse = [&](char const* field, std::string const& text) {
        throw InputError::in(ref_of(sweep), field, text);
    };
    SweepSettings const settings = SweepSettings::of(sweep);
    if (!swept_)
        refuse("study", settings.study
                            ? fmt::format("There is no study {} that is not itself a sweep. Name another.{}",
                                          in_quotes(*settings.study),
                                          suggestion(*settings.study, ids_of(project.studies)))
                            : "The project has no other study to run. Add one.");
    if (settings.vary.empty())
        refuse("vary", "Nothing is varied. Press the sweep button beside a number, or list an element, a "
                       "field and a range.");
    if (settings.vary.size() > 2 && !settings.one_at_a_time)
        refuse("vary", "Only two fields can be varied together. Remove some, or vary them one at a time.");
    std::set<std::string> names;
    double count = settings.one_at_a_time ? 0 : 1;
    for (auto const& varied : rows_of<Varied>(Varied::columns(), settings.vary)) {
        try {
            if (!names.insert(varied.name()).second)
                throw InputError{"That field is listed twice. Remove one."};
            axes_.push_back(axis_of(varied));
        } catch (InputError const& error) {
            refuse("vary", fmt::format("Item {}: {}", axes_.size() + 1, error.what()));
        }
        count = settings.one_at_a_time ? count + varied.steps : count * varied.steps;
    }
    if (count > most_points)
        refuse("vary", fmt::format("That is {} points, and the limit is {}. Take fewer.", fixed(count, 0),
                                   fixed(most_points, 0)));
    lay_out(settings.one_at_a_time);
}

GridOfPoints::Axis GridOfPoints::axis_of(Varied const& varied) const {
    Axis axis{varied, {project_, *swept_, varied.element, varied.field}};
    bool const varies = axis.parameter.varies_in(project_), is_factor = varied.as == Variation::factor;
    if (varied.from == varied.to)
        throw InputError{"It ends where it begins. Give it a range."};
    if (varies && !is_factor)
        throw InputError{fmt::format(
            R"({} changes over time, and a value would replace that. Sweep it by factors ("as": "factor").)",
            varied.name())};
    if (!varies && is_factor && axis.parameter.value_in(project_).value_or(0) == 0)
        throw InputError{"{} is zero or absent, so a factor changes nothing. Sweep it by values.",
                         varied.name()};
    for (int step = 0; step < varied.steps; ++step) {
        double value = tidy(std::lerp(varied.from, varied.to, step / (varied.steps - 1)));
        if (!is_factor && axis.parameter.field().type == FieldType::whole_number)
            value = std::round(value);
        if (auto const fault = is_factor ? std::nullopt : range_fault(axis.parameter.field(), value))
            throw InputError{*fault};
        if (axis.values.empty() || value != axis.values.back())
            axis.values.push_back(value);
    }
    return axis;
}

void GridOfPoints::lay_out(bool one_at_a_time) {
    points_ = {Point(axes_.size())};
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        std::vector<Point> const stems =
            one_at_a_time ? std::vector<Point>(1, points_.front()) : std::exchange(points_, {});
        for (auto const& stem : stems)
            for (double const value : axes_[axis].values)
                points_.emplace_back(stem)[axis] = value;
    }
}

Project GridOfPoints::project_at(std::size_t point) const {
    Project project = project_;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        keep_drawn_size(project_, project.studies[swept_ - project_.studies.data()],
                        axes_[axis].varied.element, axes_[axis].varied.field);
        if (auto const value = points_.at(point)[axis]; value && axes_[axis].varied.as == Variation::factor)
            axes_[axis].parameter.scale(project, *value);
        else if (value)
            axes_[axis].parameter.set(project, *value);
    }
    return project;
}

std::string GridOfPoints::describe(std::size_t point) const {
    std::vector<std::string> changes;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis)
        if (auto const value = points_.at(point)[axis])
            changes.push_back(fmt::format("{} {} {:.6g}", axes_[axis].varied.name(),
                                          axes_[axis].varied.as == Variation::factor ? "×" : "=", *value));
    return changes.empty() ? "the project as it is" : fmt::format("{}", fmt::join(changes, ", "));
}

} // namespace islet
