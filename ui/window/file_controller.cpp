#include "ui/window/file_controller.hpp"

#include "io/ambiguous_input.hpp"
#include "io/project_json.hpp"
#include "studies/run_study.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/dialogs/output_file.hpp"
#include "ui/document/starters.hpp"
#include "ui/imports/column_map.hpp"
#include "ui/jobs/background.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QFileDialog>
#include <QSettings>

namespace islet::ui {
namespace {

constexpr char const* recent_key = "recent_files";
constexpr qsizetype most_recent = 8;

QStringList texts_of(Notes const& notes) {
    QStringList texts;
    for (auto const& note : notes)
        texts.push_back(qs(note));
    return texts;
}

} // namespace

Path path_of(QString const& file) {
    return path_from(QFileInfo{file}.absoluteFilePath().toStdString());
}

FileController::FileController(QWidget& window, Document& document, JobRunner& jobs,
                               std::function<bool()> commit_typing)
    : window_{window}, document_{document}, jobs_{jobs}, commit_typing_{std::move(commit_typing)},
      recovery_{document, [this] {
                    return std::pair{display_name(),
                                     document_.path().empty() ? origin_ : qs(path_text(document_.path()))};
                }} {}

QString FileController::display_name() const {
    if (!document_.path().empty())
        return qs(path_text(document_.path().filename()));
    return document_.project().info.name.empty() ? "Untitled" : qs(document_.project().info.name);
}

QStringList FileController::recent_files() const {
    return QSettings{}.value(recent_key).toStringList();
}

void FileController::remember(QString const& file) {
    QStringList files = recent_files();
    files.removeAll(QFileInfo{file}.absoluteFilePath());
    if (QFileInfo::exists(file))
        files.prepend(QFileInfo{file}.absoluteFilePath());
    QSettings{}.setValue(recent_key, files.mid(0, most_recent));
    emit recent_files_changed();
}

bool FileController::attempt(QString const& title, QString const& file, std::function<void()> const& work) {
    try {
        wait_in_background(&window_, QFileInfo{file}.fileName() + "…", work);
        return true;
    } catch (std::exception const& error) {
        show_error(&window_, title, QDir::toNativeSeparators(file) + "\n" + error.what());
        return false;
    }
}

bool FileController::may_leave() {
    commit_typing_();
    if (jobs_.is_busy() &&
        ask(&window_, "Studies are running", "Studies are still running. Stop them and lose their results?",
            {"Stop them", "Cancel"}) != 0)
        return false;
    if (!document_.is_modified())
        return true;
    int const answer =
        ask(&window_, "Unsaved work", display_name() + " has changes or results that are not saved.",
            {"Save", "Discard", "Cancel"});
    return answer == 1 || (answer == 0 && save());
}

void FileController::adopt(StoredProject stored, Path const& store_path, QString const& origin) {
    jobs_.clear();
    // Positions are settled once, so that the drawing does not rearrange itself as it is edited.
    lay_out(stored.project);
    origin_ = origin;
    is_open_ = true;
    document_.reset(std::move(stored), store_path);
    emit opened();
}

void FileController::create() {
    if (may_leave())
        adopt({new_project()}, {}, {});
}

void FileController::close_project() {
    if (!may_leave())
        return;
    jobs_.clear();
    is_open_ = false;
    document_.reset({}, {});
    emit closed();
}

bool FileController::open_example(QString const& resource) {
    QFile file{resource};
    if (!may_leave() || !file.open(QIODevice::ReadOnly))
        return false;
    adopt({read_project_json(file.readAll().toStdString())}, {}, QFileInfo{resource}.fileName());
    return true;
}

bool FileController::offer_recovery() {
    auto const found = AbandonedWork::find_all();
    for (auto const& work : found) {
        int const answer = ask(&window_, "Unsaved work",
                               "Islet ended with unsaved work on " + work.name + ". There is a copy from " +
                                   QLocale::c().toString(work.written, "d MMM HH:mm:ss") + ".",
                               {"Recover", "Discard", "Later"});
        if (answer == 1)
            work.discard();
        if (answer == 0 && recover(work))
            break;
    }
    return !found.empty();
}

bool FileController::recover(AbandonedWork work) {
    StoredProject stored;
    if (!attempt("Cannot recover", qs(path_text(work.store())), [&] { stored = work.load(); }) ||
        !may_leave())
        return false;
    Notes const warnings = stored.notes;
    adopt(std::move(stored), work.revision.empty() ? Path{} : path_of(work.origin), work.origin);
    document_.mark_recovered(work.removed_runs);
    recovery_.take_over(std::move(work));
    warn(warnings);
    return true;
}

bool FileController::ready_for_edit() {
    if (!is_open_)
        create();
    return commit_typing_();
}

std::optional<OpenedFile> FileController::read(QString const& file) {
    for (TableFormat format;;) {
        OpenedFile opened;
        std::optional<AmbiguousInput> question;
        bool const has_ended = attempt("Cannot open", file, [&] {
            try {
                opened = open_project(path_of(file), WithRuns::yes, nullptr, format);
            } catch (AmbiguousInput const& asked) {
                question = asked;
            }
        });
        if (!has_ended || !question)
            return has_ended ? std::optional{std::move(opened)} : std::nullopt;
        Field const& field = *find_field(table_format_fields(), question->key());
        QStringList answers;
        for (auto const& example : question->examples())
            answers.push_back(qs(field.choices.empty()
                                     ? example
                                     : std::ranges::find(field.choices, example, &Choice::key)->label));
        int const answer =
            ask(&window_, qs(field.label), QFileInfo{file}.fileName() + "\n" + qs(question->cause()),
                answers << "Cancel");
        if (answer + 1 == answers.size())
            return std::nullopt;
        field.set(format, question->examples()[answer]);
    }
}

bool FileController::open(QString const& file) {
    if (!may_leave())
        return false;
    std::optional<OpenedFile> opened = read(file);
    if (opened || !QFileInfo::exists(file))
        remember(file);
    if (!opened)
        return false;
    if (!opened->columns.empty() &&
        !confirm_columns(QFileInfo{file}.fileName(), opened->columns, opened->notes, &window_))
        return false;
    Notes const notes = opened->notes;
    FileKind const kind = opened->kind;
    if (kind == FileKind::network)
        opened->project.studies = new_project().studies;
    adopt(std::move(*opened), kind == FileKind::store ? path_of(file) : Path{},
          QFileInfo{file}.absoluteFilePath());
    if (kind == FileKind::network)
        emit network_imported(texts_of(notes));
    else
        warn(notes);
    return true;
}

void FileController::warn(Notes const& notes) {
    for (auto const& note : notes)
        emit warned(qs(note));
}

QString FileController::recent_folder() const {
    return recent_files().isEmpty() ? QString{} : QFileInfo{recent_files().front()}.absolutePath();
}

void FileController::ask_to_open() {
    QString const file = QFileDialog::getOpenFileName(
        &window_, "Open", recent_folder(),
        "Projects and networks (*.islet *.json *.m *.xlsx *.csv);;All files (*)");
    if (!file.isEmpty())
        open(file);
}

bool FileController::comes_from(QString const& file) const {
    return QFileInfo{origin_} == QFileInfo{file};
}

QString FileController::output_name() const {
    QFileInfo const origin{origin_.isEmpty() ? "untitled" : origin_};
    return origin.dir().filePath(origin.completeBaseName());
}

QString FileController::ask_for_output(QString const& title, QString const& filters) {
    return commit_typing_() ? ui::ask_for_output(&window_, title, output_name(), filters) : QString{};
}

void FileController::export_drawing(std::function<Figure()> const& draw) {
    QString const file = ask_for_output("Export the drawing", figure_filters);
    if (file.isEmpty())
        return;
    Figure const figure = draw();
    if (attempt("Not exported", file, [&] { figure.save(file); }))
        emit saved(file);
}

bool FileController::save() {
    return document_.path().empty() ? save_as() : save_to(qs(path_text(document_.path())));
}

bool FileController::save_as() {
    QString const file = ask_for_output("Save project and results", "Islet projects (*.islet)");
    return !file.isEmpty() && save_to(file);
}

bool FileController::save_to(QString const& file) {
    return commit_typing_() && write_store(file, false);
}

bool FileController::write_store(QString const& file, bool replaces) {
    Path const path = path_of(file);
    StoredProject stored = document_.snapshot_for(path);
    std::string revision;
    Notes left_out;
    RunList in_file;
    bool const has_ended = attempt("Not saved", file, [&, removed = document_.removed_runs()] {
        try {
            if (replaces)
                stored.revision = load_store(path, WithRuns::no).revision;
            revision = save_store(path, stored, removed, &left_out);
            if (std::ranges::any_of(stored.runs, [&](ListedRun const& run) {
                    return !run.file().empty() && run.file() != path;
                }))
                in_file = list_runs(path);
        } catch (ChangedElsewhere const&) {
            revision.clear();
        }
    });
    if (!has_ended)
        return false;
    if (revision.empty()) {
        int const answer =
            ask(&window_, "Changed by another program",
                QFileInfo{file}.fileName() + " was saved by another program after it was opened here. Saving "
                                             "under another name keeps both versions.",
                {"Save as…", "Replace theirs", "Cancel"});
        return answer == 0 ? save_as() : answer == 1 && write_store(file, true);
    }
    origin_ = file;
    document_.mark_saved(path, revision, stored.runs.size(), in_file);
    warn(left_out);
    remember(file);
    emit saved(file);
    return true;
}

void FileController::export_json() {
    QString const file =
        ask_for_output("Export the project as text, without results", "JSON projects (*.json)");
    if (!file.isEmpty() &&
        attempt("Not exported", file, [&] { save_as_json(path_of(file), document_.project()); }))
        emit saved(file);
}

void FileController::export_network(bool as_tables) {
    QString const file = as_tables
                             ? ask_for_output("Export as tables", "Workbooks (*.xlsx);;CSV files (*.csv)")
                             : ask_for_output("Export for MATPOWER", "MATPOWER cases (*.m)");
    Notes notes;
    if (file.isEmpty() || !attempt("Not exported", file, [&] {
            notes = islet::export_network(document_.project(), path_of(file));
        }))
        return;
    emit saved(file);
    emit exported(texts_of(notes));
}

void FileController::export_model(Study const& study) {
    QString const file =
        ask_for_output("Export the optimisation model", "LP format (*.lp);;MPS format (*.mps)");
    ModelFormat const format =
        file.endsWith(".mps", Qt::CaseInsensitive) ? ModelFormat::mps : ModelFormat::lp;
    if (!file.isEmpty() && attempt("Not exported", file, [&] {
            write_text_file(path_of(file), islet::export_model(document_.project(), study, format));
        }))
        emit saved(file);
}

} // namespace islet::ui
