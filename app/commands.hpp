#pragma once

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
};

int run_command(Arguments const& arguments);
int check_command(Arguments const& arguments);
int convert_command(Arguments const& arguments);
int export_model_command(Arguments const& arguments);
int studio_command(Arguments const& arguments, int& argc, char** argv);

} // namespace islet::app
