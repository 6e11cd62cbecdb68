#pragma once

#include "io/notes.hpp"
#include "ui/jobs/latest_task.hpp"

#include <QDialog>

class QHBoxLayout;
class QLabel;
class QPlainTextEdit;
class QVBoxLayout;

namespace islet::ui {

/// What every import shows: settings on the left; a preview and the account of what was done on the right.
/// The import is carried out on a copy of the project, in a thread, after each change of a setting.
class ImportDialog : public QDialog {
    Q_OBJECT
public:
    /// The project with the import in it, once the dialog is accepted.
    Project const& imported() const { return *imported_; }
    bool is_working() const { return task_.is_busy(); }

protected:
    ImportDialog(QString const& title, Project const& project, QWidget* parent);

    /// What one attempt came to.
    struct Outcome {
        std::shared_ptr<Project const> project;
        std::string summary;
        Notes notes;
        /// Why there is no project, and the setting that would help.
        std::string fault, asked_key;

        /// Runs `work`, and keeps what it throws as the fault.
        void attempt(std::function<void()> const& work);
    };

    void set_parts(QWidget* settings, QWidget* preview, QWidget* details = nullptr);
    void start(LatestTask::Work work);
    void show_outcome(Outcome const& outcome);
    /// Stores what is being typed, which may start another attempt. False if it is refused.
    virtual bool commit_typing() { return true; }

    std::shared_ptr<Project const> const original_;

private:
    void finish();

    LatestTask task_;
    std::shared_ptr<Project const> imported_;
    QHBoxLayout* body_;
    QVBoxLayout* right_;
    QWidget* notice_ = nullptr;
    QLabel *summary_, *state_;
    QPlainTextEdit* notes_;
    QPushButton* import_;
};

} // namespace islet::ui
