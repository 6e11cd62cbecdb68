#pragma once

#include "io/project_file.hpp"
#include "ui/document/document.hpp"
#include "ui/document/recovery.hpp"
#include "ui/figures/figure.hpp"
#include "ui/jobs/job_runner.hpp"

#include <QWidget>

namespace islet::ui {

Path path_of(QString const& file);

/// New, open, save, export and close, with the questions that keep work from being lost.
class FileController : public QObject {
    Q_OBJECT
public:
    /// `commit_typing` stores a field that is being edited, and says whether that worked.
    FileController(QWidget& window, Document& document, JobRunner& jobs, std::function<bool()> commit_typing);

    void create();
    bool open_example(QString const& resource);
    /// A project or a network. Returns whether it opened.
    bool open(QString const& file);
    void ask_to_open();
    bool save();
    bool save_as();
    bool save_to(QString const& file);
    void export_json();
    /// As tables, or as a MATPOWER case.
    void export_network(bool as_tables);
    void export_model(Study const& study);
    void export_drawing(std::function<Figure()> const& draw);
    /// Asks about unsaved work and running jobs. False if the user stays.
    bool may_leave();
    void close_project();
    /// Asks about each copy that a crash left, until one is taken. False if there is none.
    bool offer_recovery();
    Recovery& recovery() { return recovery_; }
    /// Starts a project if none is open, and stores what is being typed. False if that is refused.
    bool ready_for_edit();
    /// Runs file work in a thread, and shows what it throws under the file's name.
    bool attempt(QString const& title, QString const& file, std::function<void()> const& work);

    QStringList recent_files() const;
    QString recent_folder() const;
    /// Where to suggest writing, without an extension.
    QString output_name() const;
    bool comes_from(QString const& file) const;
    /// The file's name, or the project's while it has none.
    QString display_name() const;

signals:
    void warned(QString const& text);
    void opened();
    void closed();
    void network_imported(QStringList const& notes);
    void recent_files_changed();
    void saved(QString const& file);
    void exported(QStringList const& notes);

private:
    void warn(Notes const& notes);
    void adopt(StoredProject stored, Path const& store_path, QString const& origin);
    QString ask_for_output(QString const& title, QString const& filters);
    std::optional<OpenedFile> read(QString const& file);
    bool recover(AbandonedWork work);
    /// With `replaces`, another program's project is lost, but not its runs.
    bool write_store(QString const& file, bool replaces);
    void remember(QString const& file);

    QWidget& window_;
    Document& document_;
    JobRunner& jobs_;
    std::function<bool()> commit_typing_;
    /// The file that the project came from, which suggests where to save it.
    QString origin_;
    bool is_open_ = false;
    Recovery recovery_;
};

} // namespace islet::ui
