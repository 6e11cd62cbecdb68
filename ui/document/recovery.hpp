#pragma once

#include "ui/document/document.hpp"

#include <QDateTime>
#include <QThreadPool>

#include <memory>

class QLockFile;

namespace islet::ui {

/// The copy that a studio left behind when it ended without closing.
struct AbandonedWork {
    QString folder, name;
    QDateTime written;
    /// The file that it came from. With a revision, that is the .islet file which Save writes.
    QString origin;
    std::string revision;
    std::vector<std::string> removed_runs;
    /// Keeps another studio from offering it too.
    std::shared_ptr<QLockFile> lock;

    /// Newest first.
    static std::vector<AbandonedWork> find_all();
    Path store() const;
    /// With the runs that are in the file that it came from.
    StoredProject load() const;
    void discard() const;
};

/// Keeps a copy of the document, a second or so behind, for as long as it has unsaved work.
class Recovery : public QObject {
    Q_OBJECT
public:
    /// `describe` gives the project's name and the file that it came from.
    Recovery(Document& document, std::function<std::pair<QString, QString>()> describe);
    /// Leaves any copy, as a crash would.
    ~Recovery() override;

    /// The document now holds this work. The old copy goes once there is a new one.
    void take_over(AbandonedWork work);
    /// The user has saved the work or given it up.
    void drop();
    /// Writes what is due, and returns when that is done.
    void flush();

signals:
    /// Once, until a copy can be written again.
    void failed(QString const& reason);

private:
    struct Copy;

    void follow_document();
    void write();

    Document& document_;
    std::function<std::pair<QString, QString>()> describe_;
    std::shared_ptr<Copy> copy_;
    QTimer timer_;
    /// One thread, so that writes and removals keep their order.
    QThreadPool worker_;
};

} // namespace islet::ui
