#pragma once

#include "io/store/store.hpp"
#include "ui/document/edit.hpp"

#include <QTimer>
#include <QUndoStack>

namespace islet::ui {

using Selection = std::vector<ElementRef>;

/// The open project, with its history, runs, problems and selection. Views only read it and hear its signals.
class Document : public QObject {
    Q_OBJECT
public:
    Document();

    Project const& project() const { return stored_.project; }
    QUndoStack& history() { return history_; }

    /// Starts afresh. `path` is the .islet file that it came from, if any.
    void reset(StoredProject stored, Path path);

    /// One undo step. If `action` throws, nothing has changed. Returns whether anything did.
    bool edit(QString const& what, std::function<void(Edit&)> const& action);

    Selection const& selection() const { return selection_; }
    void select(Selection selection);
    /// From within an edit: selects once it is done, and again on redo.
    void select_after_edit(Selection selection) { selection_after_edit_ = std::move(selection); }

    /// Brought up to date shortly after each change, or at once by `check_now`.
    Problems const& problems() const { return problems_; }
    void check_now();

    RunList const& runs() const { return stored_.runs; }
    void add_run(Run run);
    /// An undo step, like any other deletion. That of a large run ends with the next save.
    void remove_run(std::string const& id);
    /// Whether the project still has the inputs that the result came from.
    bool is_current(Result const& result) const;
    /// A live result counts as current, although its inputs are the sliders'.
    void vouch_for(std::shared_ptr<Result const> live);
    bool is_live(Result const& result) const { return &result == live_.get(); }

    Path const& path() const { return path_; }
    bool is_modified() const { return !history_.isClean() || has_unsaved_runs_; }
    /// What to write: for another file than its own, with no revision to compare with.
    StoredProject snapshot_for(Path const& path) const;
    std::vector<std::string> const& removed_runs() const { return removed_runs_; }
    /// `in_file` lists the runs as the file now has them, if it is another file than before.
    void mark_saved(Path const& path, std::string revision, std::size_t runs_saved,
                    RunList const& in_file = {});
    /// After `reset`: this is unsaved work, from which these runs of the file were deleted.
    void mark_recovered(std::vector<std::string> removed_runs);

signals:
    void replaced();
    void changed();
    void checked();
    void selection_changed();
    void runs_changed();
    void saved();
    /// The path or the modified flag.
    void state_changed();

private:
    class EditCommand;
    class RemoveRunCommand;
    void announce_change(Selection selection);

    StoredProject stored_;
    Path path_;
    QUndoStack history_;
    Selection selection_;
    std::optional<Selection> selection_after_edit_;
    Problems problems_;
    std::vector<std::string> current_fingerprints_, removed_runs_;
    std::shared_ptr<Result const> live_;
    QTimer check_timer_;
    int saves_ = 0;
    bool has_unsaved_runs_ = false;
};

} // namespace islet::ui
