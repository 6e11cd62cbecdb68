#include "app/series_arguments.hpp"

#include "io/ambiguous_input.hpp"
#include "io/catalogue.hpp"
#include "model/field_text.hpp"
#include "model/limits.hpp"

#include <fmt/format.h>

#include <cstdio>

namespace islet::app {
namespace {

void assign(Field const& field, Element& element, std::string const& text, std::string const& flag) {
    try {
        // Names are taken as they are, since a file's own may be in any encoding.
        Value const value = field.type == FieldType::text ? Value{text} : parse_value(field, text);
        if (auto const fault = range_fault(field, value))
            throw InputError{*fault};
        field.set(element, value);
    } catch (InputError const& error) {
        throw InputError{fmt::format("{}: {}", flag, error.what())};
    }
}

void apply_type(SeriesOptions& options, std::string const& name) {
    Catalogue const catalogue = load_catalogue();
    bool const is_turbine = options.column == "wind" || options.column == "hub_speed" ||
                            std::ranges::any_of(catalogue, [&](auto const& entry) {
                                return entry.name == name && entry.section->key == "turbines";
                            });
    if (is_turbine)
        find_entry(catalogue, "turbines", name).apply_to(turbine_fields(), options.turbine);
    else
        find_entry(catalogue, "pv", name).apply_to(pv_fields(), options.pv);
}

} // namespace

SeriesOptions series_options(Arguments const& arguments) {
    SeriesOptions options;
    for (auto const& [key, text] : arguments.series)
        assign(*find_field(series_fields(), key), options, text, flag_of(key));
    if (!arguments.type.empty())
        apply_type(options, arguments.type);
    for (auto const& assignment : arguments.overrides) {
        std::size_t const equals = assignment.find('=');
        std::string const key = assignment.substr(0, equals);
        Field const *of_array = find_field(pv_fields(), key), *of_turbine = find_field(turbine_fields(), key);
        if (equals == std::string::npos || (!of_array && !of_turbine))
            throw InputError{fmt::format("--set {}: Write FIELD=VALUE. PV has {}; a turbine has {}.",
                                         in_quotes(assignment), listed(keys_of(pv_fields()), 30),
                                         listed(keys_of(turbine_fields())))};
        if (of_array)
            assign(*of_array, options.pv, assignment.substr(equals + 1), "--set " + key);
        else
            assign(*of_turbine, options.turbine, assignment.substr(equals + 1), "--set " + key);
    }
    return options;
}

TableFormat table_format(Arguments const& arguments) {
    return series_options({.series = arguments.series});
}

std::string series_bytes(std::string const& file) {
    if (file != "-")
        return read_file(path_from(file));
    std::string bytes, piece(std::size_t{1} << 16U, '\0');
    while (std::feof(stdin) == 0 && std::ferror(stdin) == 0) {
        bytes.append(piece, 0, std::fread(piece.data(), 1, piece.size(), stdin));
        if (bytes.size() > limits::file_bytes)
            throw InputError{
                fmt::format("It is larger than the limit of {} MB. Split it, or take a longer step.",
                            limits::file_bytes >> 20U)};
    }
    return bytes;
}

} // namespace islet::app
