#include "ui/panels/job_list.hpp"

#include "model/text.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <QHeaderView>
#include <QProgressBar>
#include <QToolButton>

namespace islet::ui {
namespace {

QString state_text(JobStatus const& job) {
    if (job.state == JobState::waiting)
        return "Waiting";
    if (job.state == JobState::running)
        return job.stopping ? "Stopping" : qs(job.progress.stage.empty() ? "Starting" : job.progress.stage);
    if (!job.run)
        return job.refusal.empty() ? "Stopped" : "Refused: " + qs(job.refusal);
    Result const& result = *job.run->result;
    if (result.has_plan())
        return qs(status_label(result.status)) +
               (result.status != Status::cancelled
                    ? ""
                    : (result.series.empty() ? ", points kept" : ", best plan kept"));
    return qs(status_label(result.status) +
              (result.messages.empty() ? "" : ": " + result.messages.front().text));
}

} // namespace

JobList::JobList(JobRunner& runner) : runner_{runner} {
    setObjectName("job_list");
    setHeaderLabels({"Study", "State", "", "Best cost", "Gap", "Time", ""});
    setRootIsDecorated(false);
    setSelectionMode(NoSelection);
    header()->setStretchLastSection(false);
    header()->setMinimumSectionSize(24);
    header()->setSectionResizeMode(state_column, QHeaderView::Stretch);
    for (auto const& [column, width] : {std::pair{study_column, 110},
                                        {progress_column, 90},
                                        {cost_column, 105},
                                        {gap_column, 70},
                                        {time_column, 70},
                                        {stop_column, 28}})
        setColumnWidth(column, width);
    for (int const column : {cost_column, gap_column, time_column})
        headerItem()->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
    headerItem()->setToolTip(gap_column,
                             "How much cheaper a plan could still be, as a share of the best cost");

    ticker_.setInterval(100);
    connect(&ticker_, &QTimer::timeout, this, &JobList::refresh);
    connect(&runner, &JobRunner::jobs_changed, this, &JobList::refresh);
    connect(this, &QTreeWidget::itemClicked, this, [this](QTreeWidgetItem const* item) {
        if (QString const run = item->data(study_column, Qt::UserRole).toString(); !run.isEmpty())
            emit run_picked(run.toStdString());
    });
}

void JobList::add_row(int job_number) {
    auto* item = new QTreeWidgetItem;
    insertTopLevelItem(0, item);
    for (int const column : {cost_column, gap_column, time_column})
        item->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
    auto* bar = new QProgressBar;
    bar->setTextVisible(false);
    bar->setFixedHeight(fontMetrics().height() + 4);
    setItemWidget(item, progress_column, bar);
    auto* stop = icon_button("stop", "Stop, and keep the best plan so far");
    stop->setObjectName("stop_job");
    stop->setIcon(icon("stop", &Theme::danger));
    stop->setIconSize({13, 13});
    connect(stop, &QToolButton::clicked, this, [this, job_number] { runner_.stop(job_number); });
    setItemWidget(item, stop_column, stop);
    scrollToTop();
}

void JobList::show_job(QTreeWidgetItem& item, JobStatus const& job) {
    auto const objective = job.run ? job.run->result->objective : job.progress.objective;
    auto const gap = job.run ? job.run->result->gap() : job.progress.gap;
    item.setText(study_column, qs(job.study));
    item.setText(state_column, state_text(job).simplified());
    item.setToolTip(state_column, as_tooltip(state_text(job)));
    item.setText(cost_column, objective ? qs(fixed(*objective, 2)) : "");
    item.setText(gap_column, gap && *gap < 10 ? qs(percent(*gap)) : "");
    item.setText(time_column, job.state == JobState::waiting ? "" : qs(fixed(job.seconds, 1)) + " s");
    if (job.state == JobState::finished) {
        item.setData(study_column, Qt::UserRole, job.run ? qs(job.run->id) : "");
        item.setForeground(state_column, theme().of(job.run ? job.run->result->status : Status::failed));
        removeItemWidget(&item, progress_column);
        removeItemWidget(&item, stop_column);
    } else if (auto* bar = qobject_cast<QProgressBar*>(itemWidget(&item, progress_column))) {
        bar->setRange(0, job.progress.share_done || job.state == JobState::waiting ? 100 : 0);
        bar->setValue(static_cast<int>(100 * job.progress.share_done.value_or(0)));
    }
}

void JobList::refresh() {
    auto const jobs = runner_.statuses();
    if (topLevelItemCount() > std::ssize(jobs))
        clear();
    while (topLevelItemCount() < std::ssize(jobs))
        add_row(jobs[topLevelItemCount()].number);
    for (int index = 0; index < std::ssize(jobs); ++index)
        show_job(*topLevelItem(topLevelItemCount() - 1 - index), jobs[index]);
    if (!runner_.is_busy())
        ticker_.stop();
    else if (!ticker_.isActive())
        ticker_.start();
}

} // namespace islet::ui
