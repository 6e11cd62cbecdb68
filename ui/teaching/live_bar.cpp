#include "ui/teaching/live_bar.hpp"

#include "model/text.hpp"
#include "studies/run_study.hpp"
#include "studies/sweep/grid_of_points.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"
#include "ui/teaching/live_slider.hpp"

#include <QGridLayout>
#include <QPushButton>

#include <utility>

namespace islet::ui {
namespace {

/// A solve may take this long before a newer value stops it. Stopping at once would show nothing in a drag.
constexpr int patience_ms = 200;
/// A slower study waits for the slider to be let go.
constexpr double most_dragged_s = 1;
constexpr std::size_t most_sliders = 6;

} // namespace

LiveBar::LiveBar(Document& document)
    : document_{document}, grid_{new QGridLayout}, state_{plain_label({}, "muted")},
      keep_{new QPushButton{"Keep"}}, reset_{new QPushButton{"Reset"}} {
    setObjectName("live_bar");
    setProperty("role", "bar");
    auto* title = plain_label("Live");
    enlarge(title, 1, true);
    state_->setObjectName("live_state");
    state_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    keep_->setObjectName("live_keep");
    keep_->setToolTip("Puts these values into the project, as one step that can be undone");
    reset_->setObjectName("live_reset");
    reset_->setToolTip("Returns the sliders to the project's values");
    auto* heading = new QHBoxLayout;
    heading->setSpacing(8);
    heading->addWidget(title);
    heading->addWidget(state_, 1);
    heading->addWidget(reset_);
    heading->addWidget(keep_);
    grid_->setColumnStretch(2, 1);
    grid_->setVerticalSpacing(1);
    auto* column = new QVBoxLayout{this};
    column->setContentsMargins(12, 4, 8, 3);
    column->setSpacing(2);
    column->addLayout(heading);
    column->addLayout(grid_);
    hide();

    patience_.setSingleShot(true);
    connect(&patience_, &QTimer::timeout, this, &LiveBar::solve);
    connect(keep_, &QPushButton::clicked, this, &LiveBar::keep);
    connect(reset_, &QPushButton::clicked, this, [this] {
        for (auto const& slider : sliders_)
            slider->reset();
        request();
    });
    connect(&document, &Document::changed, this, &LiveBar::follow_project);
    connect(&document, &Document::replaced, this, [this] { drop_sliders([](LiveSlider&) { return true; }); });
}

LiveBar::~LiveBar() = default;

Study LiveBar::study_in(Project const& project) const {
    Study const* picked = find_by_id(project.studies, study_);
    Study const* swept = picked ? swept_study(project, *picked) : nullptr;
    return swept ? *swept : (picked ? *picked : choose_study(project, std::nullopt));
}

Project LiveBar::tried_project() const {
    Project project = document_.project();
    for (auto const& slider : sliders_)
        slider->apply_to(project, study_in(project));
    return project;
}

void LiveBar::follow_study(std::string id) {
    if (std::exchange(study_, std::move(id)) == study_)
        return;
    shown_.reset();
    follow_project();
}

void LiveBar::pin(std::string const& element, std::string const& key) {
    auto slider =
        std::ranges::find_if(sliders_, [&](auto const& each) { return each->stands_for(element, key); });
    if (slider == sliders_.end()) {
        if (sliders_.size() == most_sliders)
            throw InputError{"There is room for " + counted(most_sliders, "slider", "sliders") +
                             ". Unpin one first."};
        slider = sliders_.insert(slider, std::make_unique<LiveSlider>(document_.project(),
                                                                      study_in(document_.project()), element,
                                                                      key, *grid_));
        connect(slider->get(), &LiveSlider::moved, this, &LiveBar::request);
        connect(
            slider->get(), &LiveSlider::unpinned, this,
            [this, element, key] {
                drop_sliders([&](LiveSlider& each) { return each.stands_for(element, key); });
            },
            Qt::QueuedConnection);
    }
    show();
    (*slider)->focus();
    asked_.clear();
    request();
}

void LiveBar::follow_project() {
    if (!sliders_.empty())
        drop_sliders([&, study = study_in(document_.project())](LiveSlider& slider) {
            return !slider.follow(document_.project(), study);
        });
}

void LiveBar::drop_sliders(std::function<bool(LiveSlider&)> const& goes) {
    std::erase_if(sliders_, [&](auto const& slider) { return goes(*slider); });
    if (!sliders_.empty()) {
        request();
        return;
    }
    hide();
    patience_.stop();
    task_.request([](std::stop_token const&) { return [] {}; });
    shown_.reset();
    emit ended();
}

void LiveBar::request() {
    bool const is_moved = std::ranges::any_of(sliders_, &LiveSlider::is_moved);
    keep_->setEnabled(is_moved);
    reset_->setEnabled(is_moved);
    if (shown_ && shown_->seconds > most_dragged_s && std::ranges::any_of(sliders_, &LiveSlider::is_held))
        state_->setText("Let go to solve.");
    else if (task_.is_busy() && since_start_.isValid() && since_start_.elapsed() < patience_ms)
        patience_.start(static_cast<int>(patience_ms - since_start_.elapsed()));
    else
        solve();
}

void LiveBar::solve() {
    patience_.stop();
    Project project;
    try {
        project = tried_project();
    } catch (InputError const& error) {
        take(std::nullopt, error.what());
        return;
    }
    Study study = study_in(project);
    if (std::string const inputs = study.id + fingerprint_of(project, study);
        std::exchange(asked_, inputs) == inputs)
        return;
    since_start_.start();
    if (!shown_ || shown_->seconds > patience_ms / 1000.0)
        state_->setText("Solving " + qs(study.id) + "…");
    task_.request([this, project = std::move(project),
                   study = std::move(study)](std::stop_token const& stop) -> LatestTask::Delivery {
        try {
            Result result = run_study(project, study, {stop});
            result.study += ", live";
            Run run = Run::of(project, std::move(result));
            run.id.clear(); // It is not stored.
            return [this, run] { take(run, {}); };
        } catch (std::exception const& error) {
            return [this, refusal = QString{error.what()}] { take(std::nullopt, refusal); };
        }
    });
}

void LiveBar::take(std::optional<Run> const& run, QString const& refusal) {
    set_role(state_, run ? "muted" : "error");
    state_->setToolTip(run ? "" : as_tooltip(refusal));
    state_->setText(run ? qs("Solved in " + fixed(run->result->seconds, 2) +
                             " s. The project changes only if you keep these values.")
                        : refusal.section('\n', 0, 0));
    if (patience_.isActive())
        solve();
    // What is on show is then for other values than the sliders have.
    document_.vouch_for(run ? run->result : nullptr);
    if (!run)
        return;
    auto const previous = shown_;
    shown_ = run->result->has_plan() ? run->result : shown_;
    emit solved(*run, previous);
}

void LiveBar::keep() {
    try {
        Project const tried = tried_project();
        for (auto const& slider : sliders_)
            slider->reset();
        document_.edit("Keep the sliders' values", [&](Edit& edit) { edit.become(tried); });
    } catch (InputError const& error) {
        take(std::nullopt, error.what());
    }
}

} // namespace islet::ui
