#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

// One function a command. Each returns the exit code, and throws FileError for bad input.
namespace islet::app {

namespace exit_code {
inline constexpr int success = 0;
inline constexpr int no_plan = 1;
inline constexpr int bad_input = 2;
inline constexpr int interrupted = 130;
} // namespace exit_code

struct Arguments {
    std::string project;
    std::string output;
    std::optional<std::string> study;
    std::vector<std::string> overrides;
    bool json = false;
    /// The file that `profile`, `import` or `catalogue` reads.
    std::string input;
    /// How to read a series or a table, by the keys of `series_fields`.
    std::map<std::string, std::string> series;
    std::string type, target, name;
    std::vector<std::string> stations;
    bool all_pieces = false;
    double start_h = 0;
    /// Of a sweep: "2/8", the number of one point or 0, and files of points that are done.
    std::string shard;
    int point = 0;
    std::vector<std::string> parts;
    /// Stored runs, counted from 1.
    std::vector<int> runs;
    bool verify = false;
    /// Of a report. The title block is by the keys of the project's fields.
    std::vector<std::string> sections;
    std::map<std::string, std::string> title_block;
    std::string paper, figure;
    /// The period to explain, as a result labels it.
    std::string time;
    bool answers = false;
};

int run_command(Arguments const& arguments);
int merge_command(Arguments const& arguments);
int runs_command(Arguments const& arguments);
int compare_command(Arguments const& arguments);
int report_command(Arguments const& arguments);
int explain_command(Arguments const& arguments);
int try_command(Arguments const& arguments);
int lesson_command(Arguments const& arguments);
int check_command(Arguments const& arguments);
int convert_command(Arguments const& arguments);
int profile_command(Arguments const& arguments);
int import_command(Arguments const& arguments);
int catalogue_command(Arguments const& arguments);
int export_model_command(Arguments const& arguments);
int studio_command(Arguments const& arguments, int& argc, char** argv);

} // namespace islet::app
