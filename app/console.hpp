#pragma once

#include "app/commands.hpp"
#include "io/project_file.hpp"
#include "model/run_control.hpp"

#include <thread>

// What the commands share: errors that name their file, Ctrl+C, and progress.
namespace islet::app {

struct FileError : InputError {
    FileError(std::string named, InputError const& error) : InputError{error}, file{std::move(named)} {}
    std::string file;
};

/// Runs `action`, and puts the file's name on any InputError from it.
template <class Action>
auto concerning(std::string const& file, Action action) {
    try {
        return action();
    } catch (InputError const& error) {
        throw FileError{file, error};
    }
}

/// "feeder.json: error: Battery 'store', soc_min: …".
std::string problem_line(std::string const& file, Problem const& problem);

void print_out(std::string_view text);
void print_error(std::string_view line);
/// To standard error.
void print_notes(std::string const& file, Notes const& notes);

/// Writes an .islet file, and tells of runs that could not go into it, or that it replaces.
void write_store(std::string const& file, StoredProject const& stored);

/// The project with its `--set` overrides applied. An importer's notes go to standard error.
OpenedFile open_with_overrides(Arguments const& arguments, Problems* unreadable = nullptr);

/// While it lives, Ctrl+C stops the study, and progress shows on standard error if that is a terminal.
class ConsoleControl {
public:
    ConsoleControl();
    ~ConsoleControl();
    ConsoleControl(ConsoleControl const&) = delete;
    ConsoleControl& operator=(ConsoleControl const&) = delete;

    RunControl const& control() const { return control_; }

private:
    std::stop_source stop_;
    RunControl control_;
    std::jthread watcher_;
};

} // namespace islet::app
