#include "ui/document/document.hpp"

#include "model/conductors.hpp"

#include "studies/run_study.hpp"
#include "ui/document/references.hpp"
#include <memory>
#include <ranges>

namespace islet::ui {
namespace {

void revert_all(std::vector<Change> const& changes, Project& project) {
    for (auto const& change : changes | std::views::reverse)
        change.revert(project);
}

} // namespace

class Document::EditCommand : public QUndoCommand {
public:
    EditCommand(Document& document, QString const& what, std::vector<Change> changes, Selection after)
        : QUndoCommand{what}, document_{document}, changes_{std::move(changes)}, before_{document.selection_},
          after_{std::move(after)} {}

    void redo() override {
        // The first time, the Edit has made the changes already.
        if (std::exchange(undone_, false))
            for (auto const& change : changes_)
                change.apply(document_.stored_.project);
        document_.announce_change(after_);
    }

    void undo() override {
        revert_all(changes_, document_.stored_.project);
        undone_ = true;
        document_.announce_change(before_);
    }

private:
    Document& document_;
    std::vector<Change> changes_;
    Selection before_, after_;
    bool undone_ = false;
};

class Document::RemoveRunCommand : public QUndoCommand {
public:
    RemoveRunCommand(Document& document, std::ptrdiff_t position)
        : QUndoCommand{"Delete result"}, document_{document}, position_{position},
          run_{document.runs()[position]} {
        // A save takes its rows away, and a large run is deleted to make room, not to fill the memory.
        constexpr std::size_t most_held_bytes = 20'000'000;
        try {
            if (run_.bytes <= most_held_bytes)
                run_ = run_.load();
        } catch (InputError const&) {
            run_.is_damaged = true;
        }
    }

    void redo() override {
        std::erase_if(document_.stored_.runs, [&](ListedRun const& run) { return run.id == run_.id; });
        saves_ = document_.saves_;
        document_.removed_runs_.push_back(run_.id);
        emit document_.runs_changed();
    }

    void undo() override {
        if (!run_.file().empty() && saves_ != document_.saves_) {
            setObsolete(true);
            return;
        }
        RunList& runs = document_.stored_.runs;
        runs.insert(runs.begin() + std::min(position_, std::ssize(runs)), run_);
        std::erase(document_.removed_runs_, run_.id);
        emit document_.runs_changed();
    }

private:
    Document& document_;
    std::ptrdiff_t position_;
    ListedRun run_;
    int saves_ = 0;
};

Document::Document() {
    check_timer_.setSingleShot(true);
    check_timer_.setInterval(120);
    connect(&check_timer_, &QTimer::timeout, this, &Document::check_now);
    connect(&history_, &QUndoStack::cleanChanged, this, &Document::state_changed);
}

void Document::reset(StoredProject stored, Path path) {
    stored_ = std::move(stored);
    path_ = std::move(path);
    selection_.clear();
    removed_runs_.clear();
    problems_.clear();
    has_unsaved_runs_ = false;
    history_.clear();
    emit replaced();
    emit changed();
    emit runs_changed();
    emit selection_changed();
    check_now();
    emit state_changed();
}

bool Document::edit(QString const& what, std::function<void(Edit&)> const& action) {
    Edit edit{stored_.project};
    selection_after_edit_.reset();
    try {
        action(edit);
        for (auto const& [index, line] : restrung_lines(project()))
            edit.modify(list_of("lines"), index,
                        [&, &strung = line](Element& element) { static_cast<Line&>(element) = strung; });
    } catch (...) {
        revert_all(edit.changes(), stored_.project);
        throw;
    }
    if (edit.changes().empty())
        return false;
    history_.push(new EditCommand{*this, what, edit.changes(), selection_after_edit_.value_or(selection_)});
    return true;
}

void Document::announce_change(Selection selection) {
    if (auto const present = locate(project(), selection); present.size() < selection.size()) {
        selection.clear();
        for (auto const& place : present)
            selection.push_back({place.list->key, place.in(project()).id});
    }
    bool const selection_differs = selection != selection_;
    selection_ = std::move(selection);
    check_timer_.start();
    emit changed();
    if (selection_differs)
        emit selection_changed();
}

void Document::select(Selection selection) {
    if (selection == selection_)
        return;
    selection_ = std::move(selection);
    emit selection_changed();
}

void Document::check_now() {
    check_timer_.stop();
    problems_ = check_project(project());
    current_fingerprints_.clear();
    for (auto const& study : project().studies.empty() ? std::vector{single_power_flow()} : project().studies)
        current_fingerprints_.push_back(fingerprint_of(project(), study));
    emit checked();
}

bool Document::is_current(Result const& result) const {
    return is_live(result) || std::ranges::any_of(current_fingerprints_,
                                                  [&](auto const& inputs) { return result.is_for(inputs); });
}

void Document::vouch_for(std::shared_ptr<Result const> live) {
    live_ = std::move(live);
    if (!live_)
        emit checked();
}

void Document::add_run(Run run) {
    stored_.runs.emplace_back(std::move(run));
    has_unsaved_runs_ = true;
    emit runs_changed();
    emit state_changed();
}

void Document::remove_run(std::string const& id) {
    if (auto const found = std::ranges::find(runs(), id, &ListedRun::id); found != runs().end())
        history_.push(new RemoveRunCommand{*this, found - runs().begin()});
}

StoredProject Document::snapshot_for(Path const& path) const {
    return {stored_.project, stored_.runs, path == path_ ? stored_.revision : ""};
}

void Document::mark_saved(Path const& path, std::string revision, std::size_t runs_saved,
                          RunList const& in_file) {
    for (auto& run : stored_.runs)
        if (auto const copy = std::ranges::find(in_file, run.id, &ListedRun::id);
            copy != in_file.end() && !run.file().empty())
            run = *copy;
    ++saves_;
    path_ = path;
    stored_.revision = std::move(revision);
    has_unsaved_runs_ = runs().size() != runs_saved; // A job may have finished during the save.
    history_.setClean();
    emit saved();
    emit state_changed();
}

void Document::mark_recovered(std::vector<std::string> removed_runs) {
    removed_runs_ = std::move(removed_runs);
    history_.resetClean();
    emit state_changed();
}

} // namespace islet::ui
