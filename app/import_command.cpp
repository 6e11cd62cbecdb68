#include "app/console.hpp"
#include "app/series_arguments.hpp"
#include "io/catalogue.hpp"
#include "io/file_content.hpp"
#include "io/roads/into_project.hpp"
#include "io/series/into_project.hpp"
#include "io/site_plan.hpp"

#include <fmt/format.h>

#include <span>

namespace islet::app {
namespace {

Notes import_series(Project& project, Arguments const& arguments) {
    auto const target =
        arguments.target.empty() ? std::nullopt : std::optional{find_target(project, arguments.target)};
    SeriesOptions options = series_options(arguments);
    SeriesFile const file{series_bytes(arguments.input), options};
    if (file.weather() && options.column.empty() && find_by_id(project.sites, arguments.target))
        return add_site_weather(project, file, options, arguments.target);
    if (file.weather() && options.column.empty() && target)
        options.column = weather_column_for(project, *target);
    TimeSeries series = file.read(options);
    std::string const id =
        arguments.name.empty() ? fresh_profile_id(project, series.name, target) : arguments.name;
    std::string const summary = fmt::format("Profile {}{}: {}", in_quotes(id),
                                            target ? " (" + describe(*target) + ")" : "", describe(series));
    Notes notes = add_series(project, std::move(series), id, target, options.align);
    notes.insert(notes.begin(), summary);
    return notes;
}

Notes import_roads(Project& project, Arguments const& arguments) {
    RoadOptions options{.all_pieces = arguments.all_pieces};
    for (auto const& station : arguments.stations) {
        std::size_t const equals =
            find_by_id(project.buses, station) ? std::string::npos : station.rfind('=');
        options.stations.push_back(
            {station.substr(0, equals), equals == std::string::npos
                                            ? std::nullopt
                                            : std::optional{parse_place(station.substr(equals + 1))}});
    }
    return replace_roads(project, read_roads(read_text_file(path_from(arguments.input))), options);
}

Notes import_into(Project& project, Arguments const& arguments) {
    Path const path = path_from(arguments.input);
    FileContent const content =
        arguments.input == "-" || !arguments.series.empty() ? FileContent::series : content_of(path);
    if (content != FileContent::roads && (!arguments.stations.empty() || arguments.all_pieces))
        throw InputError{"It holds no roads, so --station and --all-pieces do not apply."};
    if (content != FileContent::series && !arguments.target.empty())
        throw InputError{"It holds no time series, so --for does not apply."};
    switch (content) {
    case FileContent::series:
        return import_series(project, arguments);
    case FileContent::roads:
        return import_roads(project, arguments);
    case FileContent::image:
        return {describe(add_site_plan(project, read_file(path),
                                       arguments.name.empty() ? path_text(path.stem()) : arguments.name)) +
                " lies under the drawing."};
    case FileContent::catalogue:
        throw InputError{"This is a catalogue. Add it to yours with 'islet catalogue --add'."};
    default:
        throw InputError{
            "This is a project or a network of its own. Use 'islet convert' to make a project of it."};
    }
}

} // namespace

int import_command(Arguments const& arguments) {
    Path const source = path_from(arguments.project);
    OpenedFile file = concerning(arguments.project, [&] { return open_project(source, WithRuns::yes); });
    std::string const output = arguments.output.empty() ? arguments.project : arguments.output;
    std::string const extension = extension_of(path_from(output));
    concerning(output, [&] {
        if (arguments.output.empty() && file.kind == FileKind::network)
            throw InputError{
                "Another program's network is never changed. Name a new .islet or .json file with --output."};
        if (extension != ".islet" && extension != ".json")
            throw InputError{"The output must end in .islet or .json."};
    });
    print_notes(arguments.project, file.notes);
    Notes const notes = concerning(arguments.input, [&] { return import_into(file.project, arguments); });
    concerning(output, [&] {
        std::error_code error;
        bool const is_in_place = std::filesystem::equivalent(source, path_from(output), error);
        if (extension == ".json")
            save_as_json(path_from(output), file.project);
        else
            write_store(output, {file.project, file.runs, is_in_place ? file.revision : ""});
    });
    print_out(fmt::format("{}\n", notes.front()));
    for (auto const& note : std::span{notes}.subspan(1))
        print_out("  - " + note + "\n");
    print_out(fmt::format("Wrote {}.\n", output));
    return exit_code::success;
}

} // namespace islet::app
