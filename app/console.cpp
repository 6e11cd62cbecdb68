#include "app/console.hpp"

#include "app/series_arguments.hpp"
#include "io/overrides.hpp"
#include "model/text.hpp"
#include "studies/run_study.hpp"

#include <fmt/format.h>

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <mutex>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace islet::app {
namespace {

std::atomic<bool> interrupted{false};

void note_interrupt(int signal) {
    interrupted = true;
    std::signal(signal, SIG_DFL); // A second one ends the program at once.
}

void show_progress(Progress const& progress) {
    std::string line = progress.stage;
    if (progress.share_done)
        line += " " + percent(*progress.share_done);
    if (progress.objective)
        line += ", best " + fixed(*progress.objective, 2);
    if (progress.gap && *progress.gap < 10)
        line += ", gap " + percent(*progress.gap);
    std::fputs(("\r\x1b[K" + line).c_str(), stderr);
}

} // namespace

std::string problem_line(std::string const& file, Problem const& problem) {
    char const* severity = problem.severity == Severity::error
                               ? "error"
                               : (problem.severity == Severity::warning ? "warning" : "note");
    return fmt::format("{}: {}: {}", file, severity, describe(problem));
}

void print_out(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stdout);
}

void print_error(std::string_view line) {
    std::fwrite(line.data(), 1, line.size(), stderr);
    std::fputc('\n', stderr);
}

void print_notes(std::string const& file, Notes const& notes) {
    constexpr std::string_view mark = "Warning: ";
    for (auto const& note : notes)
        print_error(problem_line(
            file, note.starts_with(mark)
                      ? Problem{.severity = Severity::warning, .text = capitalised(note.substr(mark.size()))}
                      : Problem{.severity = Severity::note, .text = note}));
}

void write_store(std::string const& file, StoredProject const& stored) {
    Notes notes;
    try {
        if (std::error_code error;
            stored.revision.empty() && std::filesystem::exists(path_from(file), error)) {
            auto const lost = std::ranges::count_if(list_runs(path_from(file)), [&](ListedRun const& old) {
                return std::ranges::count(stored.runs, old.id, &ListedRun::id) == 0;
            });
            if (lost > 0)
                add_line(notes, "Warning: the file that was replaced had {}.",
                         counted(lost, "stored run", "stored runs"));
        }
    } catch (InputError const&) {
        notes.clear(); // The save decides whether such a file may be replaced.
    }
    save_store(path_from(file), stored, {}, &notes);
    print_notes(file, notes);
}

OpenedFile open_with_overrides(Arguments const& arguments, Problems* unreadable) {
    return concerning(arguments.project, [&] {
        OpenedFile file =
            open_project(path_from(arguments.project), WithRuns::yes, unreadable, table_format(arguments));
        print_notes(arguments.project, file.notes);
        if (file.project.studies.empty())
            file.project.studies.push_back(single_power_flow());
        for (auto const& assignment : arguments.overrides)
            apply_override(file.project, assignment);
        return file;
    });
}

ConsoleControl::ConsoleControl() : control_{stop_.get_token()} {
    std::signal(SIGINT, note_interrupt);
    std::signal(SIGTERM, note_interrupt);
    // A signal handler may only set a flag, so a thread passes it on.
    watcher_ = std::jthread{[this](std::stop_token const& done) {
        std::mutex mutex;
        std::unique_lock lock{mutex};
        std::condition_variable_any never;
        while (!done.stop_requested() && !interrupted)
            never.wait_for(lock, done, std::chrono::milliseconds{10}, [] { return false; });
        if (interrupted)
            stop_.request_stop();
    }};
    if (isatty(fileno(stderr)) != 0)
        control_.on_progress = show_progress;
}

ConsoleControl::~ConsoleControl() {
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
    if (control_.on_progress)
        std::fputs("\r\x1b[K", stderr);
}

} // namespace islet::app
