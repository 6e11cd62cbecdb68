#include "optimise/solver_process.hpp"

#include <QCoreApplication>
#include <QDir>
#include <QProcess>
#include <QStandardPaths>

#ifdef Q_OS_UNIX
#include <unistd.h>
#endif

namespace islet {
namespace {

constexpr int poll_ms = 10;
thread_local std::shared_ptr<SolverProcess>* shared_process = nullptr;

/// Beside the program, as in a build folder, or else where it is installed. Qt resolves links to the program.
QStringList const& solver_folders() {
    // Qt fills its cache of this path without a lock, and two threads may start their first solvers at once.
    static QString const own = QCoreApplication::applicationDirPath();
    static QStringList const folders{own, QDir::cleanPath(own + "/" ISLET_SOLVER_FOLDER)};
    return folders;
}

} // namespace

SolverProcess::SolverProcess() : process_{std::make_unique<QProcess>()} {
    QString const program = QStandardPaths::findExecutable("islet-solver", solver_folders());
    if (program.isEmpty())
        throw SolverFailure{"The solver could not be started: there is no program islet-solver in " +
                            solver_folders().join(" or ").toStdString() + ". Install Islet again."};
    auto environment = QProcessEnvironment::systemEnvironment();
    environment.insert("LC_ALL", "C");
    environment.insert("OPENBLAS_NUM_THREADS", "1"); // Clp links a BLAS, whose idle threads would spin.
    process_->setProcessEnvironment(environment);
#ifdef Q_OS_UNIX
    // In its own group, Ctrl+C reaches only Islet, which can then still finish the best plan.
    process_->setChildProcessModifier([] { setpgid(0, 0); });
#endif
    process_->start(program, QStringList{});
    if (!process_->waitForStarted())
        throw SolverFailure{"The solver could not be started from " + program.toStdString() +
                            ". Install Islet again."};
}

SolverProcess::~SolverProcess() {
    process_->kill();
    process_->waitForFinished();
}

SharedHelper::SharedHelper() {
    shared_process = &process_;
}

SharedHelper::~SharedHelper() {
    shared_process = nullptr;
}

std::shared_ptr<SolverProcess>* SharedHelper::of_this_thread() {
    return shared_process;
}

std::int32_t SolverProcess::take_slot() {
    if (free_slots_.empty())
        return slots_++;
    std::int32_t const slot = free_slots_.back();
    free_slots_.pop_back();
    return slot;
}

void SolverProcess::send(protocol::Request& request) {
    std::string const frame = protocol::Writer::frame(request);
    if (process_->state() != QProcess::Running || process_->write(frame.data(), std::ssize(frame)) < 0)
        fail();
}

std::optional<protocol::Reply> SolverProcess::receive(ShouldAbandon const& should_abandon) {
    constexpr qint64 header = sizeof(protocol::FrameLength);
    for (;;) {
        if (should_abandon && should_abandon())
            return std::nullopt;
        protocol::FrameLength length = 0;
        if (process_->peek(reinterpret_cast<char*>(&length), header) == header &&
            static_cast<protocol::FrameLength>(process_->bytesAvailable() - header) >= length) {
            process_->skip(header);
            QByteArray const frame = process_->read(static_cast<qint64>(length));
            return protocol::Reader::message<protocol::Reply>({frame.constData(), length});
        }
        if (process_->state() != QProcess::Running)
            fail();
        process_->waitForReadyRead(poll_ms);
    }
}

void SolverProcess::fail() {
    std::string const said =
        QString::fromUtf8(process_->readAllStandardError()).simplified().right(300).toStdString();
    throw SolverFailure{
        "The solver process ended unexpectedly" +
        (said.empty() ? ": it was killed, crashed or ran out of memory." : " (" + said + ").") +
        " The project is unchanged; run the study again."};
}

} // namespace islet
