#include "ui/document/recovery.hpp"

#include "ui/style/qt_text.hpp"

#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QLockFile>
#include <QStandardPaths>
#include <QUuid>

#include <atomic>
#include <memory>
#include <utility>

namespace islet::ui {
namespace {

constexpr int copy_delay_ms = 1000;

QDir recovery_root() {
    return qEnvironmentVariable("ISLET_RECOVERY",
                                QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) +
                                    "/recovery");
}

/// Null while a living studio has it.
std::shared_ptr<QLockFile> lock_of(QString const& folder) {
    auto lock = std::make_shared<QLockFile>(folder + ".lock");
    lock->setStaleLockTime(0);
    return lock->tryLock(0) ? lock : nullptr;
}

} // namespace

std::vector<AbandonedWork> AbandonedWork::find_all() {
    std::vector<AbandonedWork> all;
    for (auto const& entry : recovery_root().entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot)) {
        AbandonedWork work{.folder = entry.filePath()};
        // Nothing but Islet's own folders is ever removed.
        work.lock = QUuid::fromString(entry.fileName()).isNull() ? nullptr : lock_of(work.folder);
        if (!work.lock)
            continue;
        QFileInfo const store{qs(path_text(work.store()))};
        if (!store.exists()) {
            work.discard();
            continue;
        }
        QFile file{work.folder + "/about.json"};
        QJsonObject const about =
            QJsonDocument::fromJson(file.open(QIODevice::ReadOnly) ? file.readAll() : "").object();
        work.name = about["name"].toString("Untitled");
        work.written = store.lastModified();
        work.origin = about["origin"].toString();
        work.revision = about["revision"].toString().toStdString();
        for (auto const& id : about["removed_runs"].toArray())
            work.removed_runs.push_back(id.toString().toStdString());
        all.push_back(std::move(work));
    }
    std::ranges::sort(all, std::greater{}, &AbandonedWork::written);
    return all;
}

Path AbandonedWork::store() const {
    return path_from(folder.toStdString()) / "work.islet";
}

StoredProject AbandonedWork::load() const {
    StoredProject stored = load_store(store(), WithRuns::yes);
    stored.revision = revision;
    try {
        RunList saved = revision.empty() ? RunList{} : list_runs(path_from(origin.toStdString()));
        std::erase_if(saved,
                      [&](ListedRun const& run) { return std::ranges::count(removed_runs, run.id) > 0; });
        std::erase_if(stored.runs, [&](ListedRun const& run) {
            return std::ranges::count(saved, run.id, &ListedRun::id) > 0;
        });
        stored.runs.insert(stored.runs.begin(), saved.begin(), saved.end());
    } catch (InputError const& error) {
        add_line(stored.notes, "Warning: the runs that were saved in {} are not recovered. {}",
                 origin.toStdString(), error.what());
    }
    return stored;
}

void AbandonedWork::discard() const {
    QDir{folder}.removeRecursively();
}

/// Only the worker touches it, but for `is_queued`.
struct Recovery::Copy {
    AbandonedWork place{.folder =
                            recovery_root().filePath(QUuid::createUuid().toString(QUuid::WithoutBraces))};
    std::optional<AbandonedWork> predecessor;
    std::string revision;
    bool has_failed = false;
    std::atomic<bool> is_queued = false;

    void write(StoredProject stored, std::vector<std::string> const& removed_runs, QByteArray const& about) {
        if (!place.lock && recovery_root().mkpath("."))
            place.lock = lock_of(place.folder);
        if (!place.lock || !QDir{}.mkpath(place.folder))
            throw InputError{"The folder cannot be written."};
        QFile::setPermissions(place.folder, QFile::ReadOwner | QFile::WriteOwner | QFile::ExeOwner);
        write_text_file(place.store().replace_filename("about.json"), about.toStdString());
        // The drawing goes first, since a year's results take a while.
        if (revision.empty() && !predecessor && !stored.runs.empty())
            revision = save_store(place.store(), {stored.project});
        stored.revision = revision;
        Notes left_out; // The user's own save tells of them.
        revision = save_store(place.store(), stored, removed_runs, &left_out);
        if (auto const old = std::exchange(predecessor, std::nullopt))
            old->discard();
    }
};

Recovery::Recovery(Document& document, std::function<std::pair<QString, QString>()> describe)
    : document_{document}, describe_{std::move(describe)} {
    worker_.setMaxThreadCount(1);
    timer_.setSingleShot(true);
    timer_.setInterval(copy_delay_ms);
    connect(&timer_, &QTimer::timeout, this, &Recovery::write);
    connect(&document, &Document::replaced, this, &Recovery::drop);
    for (auto const signal : {&Document::changed, &Document::runs_changed, &Document::state_changed})
        connect(&document, signal, this, &Recovery::follow_document);
    connect(&document, &Document::saved, this, &Recovery::drop);
}

Recovery::~Recovery() {
    worker_.waitForDone();
}

void Recovery::follow_document() {
    // Not restarted, so that steady editing cannot put it off.
    if (!timer_.isActive())
        timer_.start();
}

void Recovery::take_over(AbandonedWork work) {
    drop();
    copy_ = std::make_shared<Copy>();
    copy_->predecessor = std::move(work);
    write();
}

void Recovery::drop() {
    timer_.stop();
    if (!copy_)
        return;
    worker_.start([copy = std::exchange(copy_, nullptr)] {
        copy->place.discard();
        if (copy->predecessor)
            copy->predecessor->discard();
    });
}

void Recovery::write() {
    if (!document_.is_modified()) {
        drop();
        return;
    }
    if (!copy_)
        copy_ = std::make_shared<Copy>();
    if (copy_->is_queued.exchange(true)) {
        timer_.start();
        return;
    }
    auto const [name, origin] = describe_();
    StoredProject stored = document_.snapshot_for(document_.path());
    // The project's own file keeps these, and they may be large.
    std::erase_if(stored.runs, [&](ListedRun const& run) {
        return !document_.path().empty() && run.file() == document_.path();
    });
    QJsonArray removed;
    for (auto const& id : document_.removed_runs())
        removed.append(qs(id));
    QByteArray about = QJsonDocument{
        {{"name", name},
         {"origin", origin},
         {"revision", qs(stored.revision)},
         {"removed_runs",
          removed}}}.toJson();
    worker_.start([this, copy = copy_, stored = std::move(stored), removed_runs = document_.removed_runs(),
                   about = std::move(about)]() mutable {
        copy->is_queued = false;
        try {
            copy->write(std::move(stored), removed_runs, about);
            copy->has_failed = false;
        } catch (std::exception const& error) {
            if (!std::exchange(copy->has_failed, true))
                emit failed(QDir::toNativeSeparators(recovery_root().path()) + ": " + error.what());
        }
    });
}

void Recovery::flush() {
    worker_.waitForDone();
    if (timer_.isActive()) {
        timer_.stop();
        write();
    }
    worker_.waitForDone();
}

} // namespace islet::ui
