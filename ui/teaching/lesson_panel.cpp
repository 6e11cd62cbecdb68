#include "ui/teaching/lesson_panel.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"
#include "report/reported_run.hpp"
#include "studies/run_study.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QLineEdit>
#include <QPushButton>
#include <QVBoxLayout>

namespace islet::ui {
namespace {

QString caption_of(LessonStep const& step) {
    switch (step.action) {
    case LessonStep::Action::run:
        return "Run " + qs(step.subject);
    case LessonStep::Action::pin:
        return "Pin the slider";
    case LessonStep::Action::explain:
        return "Why this hour?";
    default:
        return "Try it yourself…";
    }
}

} // namespace

LessonPanel::LessonPanel(Document& document) : document_{document} {
    setObjectName("lesson_panel");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setMinimumWidth(270);
}

void LessonPanel::show_lesson(Lesson const& lesson) {
    // The button that leads to the next lesson is in the middle of its signal.
    if (QWidget* old = takeWidget())
        old->deleteLater();
    auto* content = new QWidget;
    auto* column = new QVBoxLayout{content};
    column->setContentsMargins(10, 2, 8, 10);
    auto* title = plain_label(qs(lesson.title), nullptr, true);
    enlarge(title, 1.25, true);
    column->addWidget(title);
    column->addWidget(plain_label(qs(lesson.summary), "muted", true));
    column->addWidget(plain_label("Steps", "heading"));
    for (int index = 0; index < std::ssize(lesson.steps); ++index)
        add_step(*column, lesson.steps[index], index + 1);
    column->addWidget(plain_label("Questions", "heading"));
    column->addWidget(
        plain_label("They are about the project's own values, not the sliders'.", "muted", true));
    for (int index = 0; index < std::ssize(lesson.questions); ++index)
        add_question(*column, lesson.questions[index], index + 1);
    if (&lesson != &lessons().back()) {
        auto* next = new QPushButton{"Next lesson"};
        next->setObjectName("next_lesson");
        connect(next, &QPushButton::clicked, this,
                [this, &lesson] { emit next_requested(*std::next(&lesson)); });
        column->addSpacing(8);
        column->addWidget(next, 0, Qt::AlignRight);
    }
    column->addStretch();
    setWidget(content);
}

void LessonPanel::add_step(QVBoxLayout& column, LessonStep const& step, int number) {
    column.addWidget(plain_label(QString::number(number) + ". " + qs(step.text), nullptr, true));
    if (step.action == LessonStep::Action::none)
        return;
    auto* button = new QPushButton{caption_of(step)};
    button->setObjectName("step_" + QString::number(number));
    connect(button, &QPushButton::clicked, this, [this, &step] { emit step_requested(step); });
    column.addWidget(button, 0, Qt::AlignLeft);
}

void LessonPanel::add_question(QVBoxLayout& column, LessonQuestion const& question, int number) {
    auto* line = new QLineEdit;
    auto *check = new QPushButton{"Check"}, *reveal = new QPushButton{"Answer"};
    auto* feedback = plain_label({}, nullptr, true);
    for (auto const& [widget, name] : std::initializer_list<std::pair<QWidget*, char const*>>{
             {line, "reply_"}, {check, "check_"}, {reveal, "answer_"}, {feedback, "feedback_"}})
        widget->setObjectName(name + QString::number(number));
    line->setAccessibleName(qs(question.text));
    line->setPlaceholderText(qs(unit_text(question.unit, document_.project().info.currency)));
    auto* row = new QHBoxLayout;
    row->setSpacing(3);
    row->addWidget(line, 1);
    for (auto* button : {check, reveal}) {
        button->setFixedWidth(fontMetrics().horizontalAdvance("Answer") + 18);
        row->addWidget(button);
    }
    column.addWidget(plain_label(QString::number(number) + ". " + qs(question.text), nullptr, true));
    column.addLayout(row);
    column.addWidget(feedback);
    feedback->hide();
    connect(line, &QLineEdit::returnPressed, check, &QPushButton::click);
    connect(check, &QPushButton::clicked, this,
            [=, this, &question] { judge(question, line->text(), *feedback); });
    connect(reveal, &QPushButton::clicked, this,
            [=, this, &question] { judge(question, std::nullopt, *feedback); });
    // An answer must not outlast the inputs that it came from.
    connect(&document_, &Document::changed, feedback, &QWidget::hide);
    connect(&document_, &Document::runs_changed, feedback, &QWidget::hide);
}

void LessonPanel::judge(LessonQuestion const& question, std::optional<QString> const& typed,
                        QLabel& feedback) const {
    auto const say = [&](std::string const& text, char const* role) {
        feedback.setText(qs(text));
        set_role(&feedback, role);
        feedback.show();
    };
    try {
        Project const& project = document_.project();
        LessonResults results;
        for (auto const& id : question.studies) {
            auto const run = current_run(document_.runs(), project, choose_study(project, id));
            if (!run || !run->result->has_plan())
                throw InputError{
                    run ? "Study " + in_quotes(id) + " has no plan with these values. Undo the change."
                        : "Run study " + in_quotes(id) + " first, with the project as it is now."};
            results[id] = run->result;
        }
        LessonAnswer const answer = question.answer(project, results);
        if (!typed)
            say(answer.working, "good");
        else if (typed->trimmed().isEmpty())
            say("Type a number first.", "warning");
        else if (double const figure =
                     parse_typed_number(QString{*typed}
                                            .remove(qs(unit_text(question.unit, project.info.currency)))
                                            .trimmed()
                                            .toStdString());
                 answer.accepts(figure))
            say("Right. " + answer.working, "good");
        else
            say(figure < answer.value ? "Not yet: it is higher." : "Not yet: it is lower.", "warning");
    } catch (InputError const& error) {
        say(error.what(), "warning");
    }
}

} // namespace islet::ui
