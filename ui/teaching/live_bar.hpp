#pragma once

#include "ui/document/document.hpp"
#include "ui/jobs/latest_task.hpp"

#include <QElapsedTimer>
#include <QFrame>

#include <memory>

class QGridLayout;
class QLabel;
class QPushButton;

namespace islet::ui {

class LiveSlider;

/// Sliders that solve a study again as they move. They work on a copy: the project changes only on Keep.
class LiveBar : public QFrame {
    Q_OBJECT
public:
    explicit LiveBar(Document& document);
    ~LiveBar() override;

    /// The study to solve; for a sweep, the one that it runs.
    void follow_study(std::string id);
    /// Throws an InputError if the study does not depend on this number.
    void pin(std::string const& element, std::string const& key);
    bool is_solving() const { return task_.is_busy() || patience_.isActive(); }

signals:
    /// `previous` may be null.
    void solved(islet::Run const& run, std::shared_ptr<islet::Result const> const& previous);
    void ended();

private:
    Study study_in(Project const& project) const;
    Project tried_project() const;
    void follow_project();
    void drop_sliders(std::function<bool(LiveSlider&)> const& goes);
    void request();
    void solve();
    void take(std::optional<Run> const& run, QString const& refusal);
    void keep();

    Document& document_;
    std::string study_;
    std::vector<std::unique_ptr<LiveSlider>> sliders_;
    QGridLayout* grid_;
    QLabel* state_;
    QPushButton *keep_, *reset_;
    LatestTask task_;
    QElapsedTimer since_start_;
    /// Runs while a newer value waits for the solve under way.
    QTimer patience_;
    /// Of the inputs last sent to the solver.
    std::string asked_;
    std::shared_ptr<Result const> shown_;
};

} // namespace islet::ui
