#include "ui/window/workspace.hpp"

#include "ui/charts/result_page.hpp"
#include "ui/jobs/background.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/teaching/live_bar.hpp"
#include "ui/window/time_bar.hpp"

#include <QCoreApplication>
#include <QScrollBar>
#include <QTabBar>
#include <QTabWidget>
#include <QToolButton>
#include <QVBoxLayout>

#include <memory>
#include <ranges>
#include <set>
#include <utility>

namespace islet::ui {
namespace {

/// So much of a file's results is read without a noticeable wait.
constexpr std::size_t quickly_read_bytes = 50'000'000;

} // namespace

Workspace::Workspace(Document& document)
    : document_{document}, canvas_{new Canvas{document, cursor_}}, tabs_{new QTabWidget},
      time_bar_{new TimeBar{cursor_}}, live_bar_{new LiveBar{document}}, notices_{new QVBoxLayout} {
    tabs_->setObjectName("workspace_tabs");
    tabs_->addTab(canvas_, icon("arrange"), "Drawing");
    notices_->setSpacing(1);
    auto* column = new QVBoxLayout{this};
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(notices_);
    column->addWidget(tabs_, 1);
    column->addWidget(live_bar_);
    column->addWidget(time_bar_);
    connect(live_bar_, &LiveBar::solved, this, &Workspace::show_live);
    connect(live_bar_, &LiveBar::ended, this, [this] { drop_preview(std::exchange(live_study_, {})); });
    connect(time_bar_, &TimeBar::explanation_requested, this, &Workspace::explanation_requested);

    connect(tabs_, &QTabWidget::currentChanged, this, [this](int index) {
        if (auto const* page = page_at(index))
            cursor_.show(page->run().result);
    });
    connect(&document, &Document::replaced, this, &Workspace::start_afresh);
    connect(&document, &Document::runs_changed, this, &Workspace::drop_deleted_runs);
}

Workspace::~Workspace() {
    // The pages and the drawing refer to the cursor, which is a member and would go first.
    tabs_->disconnect(this);
    delete tabs_;
}

ResultPage* Workspace::page_at(int index) const {
    return qobject_cast<ResultPage*>(tabs_->widget(index));
}

void Workspace::show_drawing() {
    tabs_->setCurrentIndex(0);
}

void Workspace::add_notice(Notice* notice) {
    notice->make_dismissible();
    notices_->addWidget(notice);
}

Run const* Workspace::run_in_front() const {
    auto const* page = page_at(tabs_->currentIndex());
    return page ? &page->run() : nullptr;
}

Run const* Workspace::run_of(Result const* result) const {
    for (int index = 1; index < tabs_->count(); ++index)
        if (page_at(index)->run().result.get() == result)
            return &page_at(index)->run();
    return nullptr;
}

void Workspace::show_live(Run const& run, std::shared_ptr<Result const> const& previous) {
    bool const is_new = live_study_ != run.result->study;
    if (is_new)
        drop_preview(std::exchange(live_study_, run.result->study));
    // Whoever watches the drawing stays there.
    open(run, is_new || tabs_->currentIndex() > 0, previous);
}

ResultPage* Workspace::make_page(Run const& run, std::shared_ptr<Result const> const& previous) {
    auto* page = new ResultPage{run, document_, cursor_, previous};
    connect(page, &ResultPage::period_clicked, this, &Workspace::period_clicked);
    connect(
        page, &ResultPage::exercise_requested, this, [this, run] { emit exercise_requested(run); },
        Qt::QueuedConnection);
    connect(page, &ResultPage::rerun_requested, this,
            [this, study = run.result->study](ExtraRun const* extra) { emit rerun_requested(study, extra); });
    connect(page, &ResultPage::point_requested, this,
            [this, run](int number) { emit point_requested(run, number); });
    connect(page, &ResultPage::place_requested, this, [this](ElementRef const& element, int period) {
        if (period >= 0)
            cursor_.move_to(period);
        if (!element.list.empty() && find_element(document_.project(), element))
            document_.select({element});
        show_drawing();
        canvas_->reveal(element);
    });
    return page;
}

void Workspace::replace_tab(int index, ResultPage* page) {
    QSignalBlocker const quiet{tabs_};
    int const current = tabs_->currentIndex();
    int place = 0;
    if (auto* old = page_at(index)) {
        // Whoever was reading a preview or a live result stays at their place.
        place = old->run().id.empty() ? old->verticalScrollBar()->value() : 0;
        tabs_->removeTab(index);
        old->deleteLater();
    }
    Result const& result = *page->run().result;
    tabs_->insertTab(index, page,
                     page->is_comparison() ? icon("compare")
                                           : (result.has_plan() ? icon("result") : icon_of(Severity::error)),
                     as_caption(qs(result.study)));
    auto* close = icon_button("close", "Close this result and take it off the drawing");
    close->setIconSize({11, 11});
    connect(close, &QToolButton::clicked, this, [this, page] { close_tab(tabs_->indexOf(page)); });
    tabs_->tabBar()->setTabButton(index, QTabBar::RightSide, close);
    tabs_->setCurrentIndex(current);
    if (place > 0) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
        page->verticalScrollBar()->setValue(place);
        QTimer::singleShot(0, page, [page, place] { page->verticalScrollBar()->setValue(place); });
    }
}

int Workspace::tab_of(std::string const& study) const {
    int index = 1;
    while (index < tabs_->count() && page_at(index)->run().result->study != study)
        ++index;
    return index;
}

void Workspace::open(Run const& run, bool raise, std::shared_ptr<Result const> const& previous) {
    int const index = tab_of(run.result->study);
    if (!page_at(index) || page_at(index)->run().result != run.result)
        replace_tab(index, make_page(run, previous));
    if (raise)
        tabs_->setCurrentIndex(index);
    // The slider stays with another result while that one is being read.
    if (tabs_->currentIndex() == 0 || tabs_->currentIndex() == index)
        cursor_.show(run.result);
}

void Workspace::show_run(std::string const& id, bool raise) {
    auto const found = std::ranges::find(document_.runs(), id, &ListedRun::id);
    if (found == document_.runs().end())
        return;
    // A copy, since a job may add to the list while the file is read.
    ListedRun const listed = *found; // NOLINT(performance-unnecessary-copy-initialization)
    try {
        Run run;
        if (listed.bytes < quickly_read_bytes || listed.file().empty())
            run = listed.load();
        else
            wait_in_background(window(), "Reading the result…", [&] { run = listed.load(); });
        open(run, raise);
    } catch (InputError const& error) {
        add_notice(new Notice{Severity::error, qs(listed.study() + ": " + error.what())});
    }
}

void Workspace::show_latest_runs() {
    std::set<std::string> studies;
    std::vector<std::string> ids;
    std::size_t bytes = 0;
    for (auto const& run : document_.runs() | std::views::reverse) {
        if (run.is_damaged || !studies.insert(run.outline.study).second ||
            bytes + run.bytes > quickly_read_bytes)
            continue;
        bytes += run.bytes;
        ids.push_back(run.id);
    }
    for (auto const& id : ids | std::views::reverse)
        show_run(id, false);
}

void Workspace::show_preview(std::shared_ptr<Result const> const& result, bool raise) {
    open({.result = result}, raise);
}

void Workspace::show_comparison(Result comparison) {
    open({.result = std::make_shared<Result const>(std::move(comparison))}, true);
}

void Workspace::drop_preview(std::string const& study) {
    if (auto const* page = page_at(tab_of(study)); page && page->run().id.empty())
        close_tab(tab_of(study));
}

void Workspace::close_tab(int index) {
    ResultPage* page = page_at(index);
    if (cursor_.result() == page->run().result)
        cursor_.show(nullptr);
    tabs_->removeTab(index);
    page->deleteLater();
}

void Workspace::restyle() {
    for (int index = 1; index < tabs_->count(); ++index)
        replace_tab(index, make_page(page_at(index)->run()));
}

void Workspace::drop_deleted_runs() {
    for (int index = tabs_->count() - 1; index > 0; --index)
        if (auto const& id = page_at(index)->run().id;
            !id.empty() && std::ranges::count(document_.runs(), id, &ListedRun::id) == 0)
            close_tab(index);
}

void Workspace::start_afresh() {
    show_drawing();
    while (tabs_->count() > 1)
        close_tab(1);
    discard_widgets(*notices_);
}

} // namespace islet::ui
