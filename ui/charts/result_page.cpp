#include "ui/charts/result_page.hpp"

#include "model/additions.hpp"
#include "model/sizes.hpp"
#include "model/text.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/charts/table_view.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <QDateTime>
#include <QHeaderView>
#include <QPushButton>
#include <QTabBar>
#include <QTabWidget>
#include <QVBoxLayout>
#include <QWheelEvent>

#include <memory>
#include <span>

namespace islet::ui {

namespace {

/// The wheel scrolls the page as the tabs pass under the pointer, and does not turn them.
class TableTabs : public QTabWidget {
public:
    TableTabs() { setTabBar(new Bar); }

private:
    class Bar : public QTabBar {
    protected:
        void wheelEvent(QWheelEvent* event) override { event->ignore(); }
    };
};

} // namespace

QString when_created(std::string const& created) {
    return QLocale::c().toString(QDateTime::fromString(qs(created), Qt::ISODate).toLocalTime(),
                                 "d MMM HH:mm");
}

ResultPage::ResultPage(Run run, Document& document, ResultCursor& cursor,
                       std::shared_ptr<Result const> previous)
    : run_{std::move(run)}, result_{*run_.result}, previous_{std::move(previous)}, document_{document},
      cursor_{cursor}, column_{new QVBoxLayout} {
    setObjectName("result_page");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    column_->setContentsMargins(14, 12, 14, 14);
    column_->setSpacing(10);
    if (!is_comparison())
        add_status();
    add_heading();
    add_proposal();
    add_messages();
    add_headlines();
    add_extra_runs();
    add_point_tools();
    for (auto const& table : result_.page.tables)
        if (is_comparison() && !table.rows.empty() && table.key != "runs")
            feature(table);
    add_charts();
    add_tables();
    column_->addStretch();
    auto* content = new QWidget;
    content->setLayout(column_);
    setWidget(content);

    connect(&cursor, &ResultCursor::moved, this, &ResultPage::follow_cursor);
    connect(&document, &Document::selection_changed, this, &ResultPage::follow_selection);
    follow_cursor();
}

void ResultPage::add_status() {
    if (document_.is_live(result_)) {
        auto* stale = new Notice{
            Severity::warning, "This is for the sliders' earlier values. The present ones cannot be solved."};
        column_->addWidget(stale);
        stale->hide();
        connect(&document_, &Document::checked, stale,
                [this, stale] { stale->setHidden(document_.is_live(result_)); });
        return;
    }
    bool const has_study =
        find_by_id(document_.project().studies, result_.study) || document_.project().studies.empty();
    auto* stale =
        has_study
            ? new Notice{Severity::warning, "Out of date: the project has changed since this run."}
            : new Notice{Severity::note, "This run has other inputs than the project. Compare shows which."};
    stale->setObjectName("out_of_date");
    if (has_study)
        stale->add_button("Run again", [this] { emit rerun_requested(nullptr); });
    column_->addWidget(stale);
    stale->setHidden(document_.is_current(result_));
    connect(&document_, &Document::checked, stale,
            [this, stale] { stale->setHidden(document_.is_current(result_)); });

    auto* status = plain_label(run_.id.empty() ? "Still searching" : qs(status_label(result_.status)));
    QColor const colour = theme().of(result_.status);
    status->setStyleSheet(
        QString{"color: %1; background: %2; border-radius: 4px; padding: 3px 9px; font-weight: bold"}.arg(
            colour.name(), theme().wash(colour).name()));
    auto const gap = result_.gap();
    std::string const facts = result_.study + " · " + fixed(result_.seconds, 2) + " s" +
                              (gap && *gap < 1 ? " · gap " + percent(*gap) : "");
    status_row_ = new QHBoxLayout;
    status_row_->addWidget(status);
    status_row_->addWidget(
        plain_label(qs(facts) + (run_.id.empty() ? "" : " · " + when_created(run_.created)), "muted", true),
        1);
    column_->addLayout(status_row_);
}

void ResultPage::add_heading() {

    bool const hides_doubt = document_.is_live(result_) && result_.status == Status::feasible;
    auto* verdict =
        plain_label((hides_doubt ? "Not proven: " : "") + qs(result_.page.verdict), nullptr, true);
    verdict->setObjectName("verdict");
    verdict->setTextInteractionFlags(Qt::TextSelectableByMouse);
    enlarge(verdict, 1.25, false);
    column_->addWidget(verdict);
}

void ResultPage::add_proposal() {
    bool const builds = result_.additions != Project{};
    if (run_.id.empty() || (!builds && result_.page.bus_map.values.empty()))
        return;
    auto* row = new QHBoxLayout;
    auto* apply = new QPushButton{"&Apply"};
    apply->setObjectName("apply_plan");
    apply->setToolTip(QString{result_.resizes ? "Gives the candidates these sizes"
                                              : "Adds the proposed equipment to the project"} +
                      ", as one step that can be undone.");
    connect(apply, &QPushButton::clicked, this, &ResultPage::apply_plan);
    auto* show = new QPushButton{result_.page.bus_map.values.empty() ? "Show on the drawing"
                                                                     : "Show the map of buses"};
    show->setObjectName("show_plan");
    connect(show, &QPushButton::clicked, this, [this] {
        cursor_.show_bus_map();
        emit place_requested({}, -1);
    });
    auto* state = plain_label({}, "muted", true);
    row->addWidget(apply);
    row->addWidget(show);
    row->addWidget(state, 1);
    column_->addLayout(row);
    apply->setHidden(!builds);
    auto const refresh = [this, apply, state, builds] {
        QString const obstacle = proposal_obstacle();
        apply->setEnabled(obstacle.isEmpty());
        if (builds)
            state->setText(obstacle.isEmpty() ? "The project stays as it is until you apply the plan."
                                              : obstacle);
    };
    connect(&document_, &Document::changed, apply, refresh);
    refresh();
}

QString ResultPage::proposal_obstacle() const {
    if (!result_.resizes)
        return can_take(document_.project(), result_.additions)
                   ? ""
                   : "The project has this equipment already, or lacks its buses.";
    bool const is_applied = std::ranges::all_of(sizes_in(result_.additions), [this](auto const& sized) {
        return size_of(document_.project(), sized.first.id) == sized.second;
    });
    return is_applied ? "The project has these sizes." : "";
}

void ResultPage::add_point_tools() {
    auto const* kind = find_study_kind(result_.kind);
    if (!kind || !kind->runs_others || !result_.has_plan() || !status_row_)
        return;
    if (auto const done = result_.metrics.find("points_done"), all = result_.metrics.find("points");
        done != result_.metrics.end() && all != result_.metrics.end() && done->second < all->second) {
        auto* resume = new QPushButton{"Go on"};
        resume->setObjectName("resume_sweep");
        resume->setToolTip("Runs the points that are missing");
        connect(resume, &QPushButton::clicked, this, [this] { emit rerun_requested(nullptr); });
        status_row_->addWidget(resume);
    }
    column_->addWidget(plain_label(
        "To open a point as a full result, click it in a chart or double-click its row.", "muted", true));
}

void ResultPage::feature(Table const& table) {
    featured_tables_.insert(table.key);
    auto* view = new TableView{run_.result, table};
    view->setObjectName("table_" + qs(table.key));
    view->setFixedHeight((std::min(12, view->model()->rowCount()) + 2) *
                         view->verticalHeader()->defaultSectionSize());
    column_->addWidget(plain_label(qs(table.title), "heading"));
    column_->addWidget(view);
}

void ResultPage::apply_plan() {
    try {
        Project const planned = result_.applied_to(document_.project());
        document_.edit("Apply " + qs(result_.study), [&](Edit& edit) { edit.become(planned); });
        emit place_requested({}, -1);
    } catch (InputError const& error) {
        show_error(this, "Cannot apply", error.what());
    }
}

void ResultPage::add_messages() {
    for (auto const& message : result_.messages) {
        auto* notice = new Notice{message.severity, qs(message.text)};
        if (!message.fix.values.empty())
            notice->add_button(qs(message.fix.label), [this, &message] { apply(message.fix); });
        if (!message.element.list.empty())
            notice->add_button("Show",
                               [this, &message] { emit place_requested(message.element, message.period); });
        column_->addWidget(notice);
    }
}

void ResultPage::apply(Fix const& fix) {
    try {
        document_.edit(qs(fix.label), [&](Edit& edit) {
            for (auto const& [element, value] : fix.values)
                set_field(edit, element, fix.field, value);
        });
        emit rerun_requested(nullptr);
    } catch (InputError const& error) {
        show_error(this, "Cannot apply", error.what());
    }
}

void ResultPage::add_extra_runs() {
    auto const* kind = find_study_kind(result_.kind);
    auto const* study = find_by_id(document_.project().studies, result_.study);
    if (!kind || !result_.has_plan() || run_.id.empty())
        return;
    auto* offers = new QHBoxLayout;
    for (auto const& extra : kind->extra_runs) {
        auto const table = std::ranges::find(result_.page.tables, extra.table, &Table::key);
        if (table != result_.page.tables.end()) {
            if (std::ranges::count(result_.page.charts, extra.table, &Chart::id) > 0)
                continue; // Its chart stands for it.
            feature(*table);
        } else if (study && (!extra.applies || extra.applies(*study))) {
            auto* button = new QPushButton{qs(extra.label)};
            button->setObjectName("extra_" + qs(extra.table));
            button->setToolTip(as_tooltip(qs(find_field(kind->fields, extra.field)->help)));
            connect(button, &QPushButton::clicked, this, [this, &extra] { emit rerun_requested(&extra); });
            offers->addWidget(button);
        }
    }

    if (result_.kind == "schedule") {
        auto* button = new QPushButton{"Try it yourself…"};
        button->setObjectName("try_dispatch");
        button->setToolTip("Dispatch the units by hand, and see how close you come");
        connect(button, &QPushButton::clicked, this, &ResultPage::exercise_requested);
        offers->addWidget(button);
    }
    // The offers share the first row with the status.
    status_row_->addLayout(offers);
}

void ResultPage::add_headlines() {
    auto* cards = new CardGrid{122, 7};
    for (auto const& [label, value, detail] : result_.page.headlines) {
        auto* card = new QFrame;
        card->setProperty("role", "card");
        card->setToolTip(as_tooltip(QString{"%1: %2\n%3"}.arg(qs(label), qs(value), qs(detail))));
        auto* lines = new QVBoxLayout{card};
        lines->setContentsMargins(10, 7, 4, 7);
        lines->setSpacing(1);
        auto* figure = plain_label(qs(value));
        enlarge(figure, value.size() > 11 ? 1.0 : 1.2, true);
        auto const before = previous_ ? std::ranges::find(previous_->page.headlines, label, &Headline::label)
                                      : result_.page.headlines.end();
        bool const has_changed =
            previous_ && before != previous_->page.headlines.end() && before->value != value;
        auto* note = plain_label(qs(has_changed ? "was " + before->value : detail), "muted");
        enlarge(note, 0.88, false);
        for (auto* line : {plain_label(qs(label), "muted"), figure, note})
            lines->addWidget(line);
        cards->add(card);
    }
    column_->addWidget(cards);
}

void ResultPage::add_charts() {
    auto* cards = new CardGrid{370, 2};
    for (auto const& chart : result_.page.charts) {
        ChartView* view = charts_.emplace_back(ChartView::create(run_.result, chart));
        connect(view, &ChartView::period_picked, &cursor_, &ResultCursor::move_to);
        connect(view, &ChartView::period_picked, this, &ResultPage::period_clicked);
        for (auto const& same : previous_ ? std::span{previous_->page.charts} : std::span<Chart const>{})
            if (same.id == chart.id && same.kind == chart.kind)
                view->show_previous(*previous_, same);
        connect(view, &ChartView::point_picked, this, &ResultPage::point_requested);
        connect(view, &ChartView::element_picked, this, [this](ElementRef const& element) {
            if (find_element(document_.project(), element))
                document_.select({element});
        });
        cards->add(view);
    }
    column_->addWidget(cards);
}

void ResultPage::add_tables() {
    if (result_.page.tables.empty())
        return;
    auto* tabs = new TableTabs;
    tabs->setFixedHeight(340);
    for (auto const& table : result_.page.tables) {
        if (table.rows.empty() || featured_tables_.contains(table.key))
            continue;
        auto* view = new TableView{run_.result, table};
        view->setObjectName("table_" + qs(table.key));
        if (table.columns.front().key == "point")
            connect(view, &QTableView::activated, this, [this](QModelIndex const& cell) {
                emit point_requested(cell.siblingAtColumn(0).data(Qt::EditRole).toInt());
            });
        tabs->addTab(view, as_caption(qs(table.title)));
    }
    column_->addWidget(tabs);
}

void ResultPage::follow_cursor() {
    if (cursor_.result() == run_.result)
        for (auto* chart : charts_)
            chart->show_period(cursor_.period());
}

void ResultPage::follow_selection() {
    std::set<ElementRef> const selected{document_.selection().begin(), document_.selection().end()};
    for (auto* chart : charts_)
        chart->highlight(selected);
}

} // namespace islet::ui
