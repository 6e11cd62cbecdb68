#include "ui/window/start_page.hpp"

#include "io/project_json.hpp"
#include "ui/canvas/auto_layout.hpp"
#include "ui/canvas/diagram_painter.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

#include <QAction>
#include <QDir>
#include <QRegularExpression>
#include <QToolButton>
#include <QVBoxLayout>

namespace islet::ui {
namespace {

class ExampleCard : public QAbstractButton {
public:
    explicit ExampleCard(Project project) {
        lay_out(project);
        diagram_ = {project, 1};
        QString const description = qs(project.info.description);
        summary_ = description.section(QRegularExpression{"(?<=[.?]) "}, 0, 0);
        setText(qs(project.info.name));
        setToolTip(as_tooltip(description));
        setCursor(Qt::PointingHandCursor);
        setAttribute(Qt::WA_Hover);
        setFixedHeight(picture_height + 4 * fontMetrics().height() + 24);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter{this};
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(underMouse() || hasFocus() ? theme().accent : theme().border);
        painter.setBrush(theme().surface);
        painter.drawRoundedRect(QRectF{rect()}.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);
        QRect const picture{0, 0, width(), picture_height};
        paint_diagram(painter, picture, diagram_,
                      Viewport::fitting(diagram_.bounds(), picture.adjusted(14, 12, -14, -10), 0.8),
                      {.labels = false});
        painter.setPen(theme().faint);
        painter.drawLine(1, picture_height, width() - 1, picture_height);

        QRect const words = rect().adjusted(12, picture_height + 9, -12, -4);
        painter.setPen(theme().muted);
        painter.drawText(words.adjusted(0, fontMetrics().height() + 4, 0, 0), Qt::TextWordWrap, summary_);
        QFont bold = font();
        bold.setBold(true);
        painter.setFont(bold);
        painter.setPen(theme().ink);
        painter.drawText(words, 0, QFontMetrics{bold}.elidedText(text(), Qt::ElideRight, words.width()));
    }

private:
    static constexpr int picture_height = 125;
    Diagram diagram_;
    QString summary_;
};

QToolButton* wide_button() {
    auto* button = new QToolButton;
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    return button;
}

} // namespace

StartPage::StartPage(QAction* new_project, QAction* open, QAction* import) : recent_{new QVBoxLayout} {
    setObjectName("start_page");
    setWidgetResizable(true);
    auto* logo = new QLabel;
    logo->setPixmap(QIcon{":/icons/islet.svg"}.pixmap(QSize{46, 46}, devicePixelRatioF()));
    auto* name = plain_label("Islet");
    enlarge(name, 2.4, true);
    auto* brand = new QHBoxLayout;
    brand->setSpacing(12);
    brand->addWidget(logo);
    brand->addWidget(name, 1);

    auto* side = new QWidget;
    side->setFixedWidth(250);
    auto* actions = new QVBoxLayout{side};
    actions->setContentsMargins({});
    actions->addLayout(brand);
    actions->addWidget(plain_label(
        "Draw a microgrid, plan how it runs, and confirm the plan in an exact power flow.", "muted", true));
    actions->addSpacing(14);
    for (QAction* action : {new_project, open, import}) {
        auto* button = wide_button();
        button->setDefaultAction(action);
        button->setObjectName("start_" + action->objectName());
        button->setIconSize({22, 22});
        button->setProperty("role", "card");
        actions->addWidget(button);
    }
    actions->addSpacing(10);
    actions->addWidget(plain_label("Lessons", "heading"));
    auto* course = new QVBoxLayout;
    course->setSpacing(0);
    for (auto const& lesson : lessons()) {
        auto* button = wide_button();
        button->setObjectName("lesson_" + qs(lesson.key));
        button->setIcon(icon("lesson", &Theme::accent));
        button->setText(qs(lesson.title));
        button->setToolTip(as_tooltip(qs(lesson.summary)));
        connect(button, &QToolButton::clicked, this, [this, &lesson] { emit lesson_picked(lesson); });
        course->addWidget(button);
    }
    actions->addLayout(course);
    actions->addWidget(plain_label("Recent projects", "heading"));
    recent_->setSpacing(0);
    actions->addLayout(recent_);
    actions->addStretch();

    auto* examples = new QVBoxLayout;
    examples->setSpacing(6);
    auto* heading = plain_label("Examples");
    enlarge(heading, 1.3, true);
    examples->addWidget(heading);
    examples->addWidget(
        plain_label("Open one and press Run. Their profiles and prices are synthetic.", "muted"));
    examples->addSpacing(6);
    examples->addWidget(make_gallery());
    examples->addStretch(1);

    auto* content = new QWidget;
    auto* row = new QHBoxLayout{content};
    row->setContentsMargins(40, 34, 40, 24);
    row->setSpacing(40);
    row->addWidget(side);
    row->addLayout(examples, 1);
    setWidget(content);
}

QWidget* StartPage::make_gallery() {
    auto* gallery = new CardGrid{270, 5, false};
    for (auto const& entry : QDir{":/examples"}.entryInfoList({"*.json"}, QDir::Files, QDir::Name)) {
        QFile file{entry.filePath()};
        file.open(QIODevice::ReadOnly);
        auto* card = new ExampleCard{read_project_json(file.readAll().toStdString())};
        card->setObjectName("example_" + entry.baseName());
        connect(card, &QAbstractButton::clicked, this,
                [this, path = entry.filePath()] { emit example_picked(path); });
        gallery->add(card);
    }
    return gallery;
}

void StartPage::set_recent(QStringList const& files) {
    while (QLayoutItem* item = recent_->takeAt(0)) {
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
    for (auto const& file : files) {
        auto* button = wide_button();
        button->setIcon(icon("new"));
        button->setText(
            as_caption(fontMetrics().elidedText(QFileInfo{file}.fileName(), Qt::ElideMiddle, 210)));
        button->setToolTip(as_tooltip(QDir::toNativeSeparators(file)));
        connect(button, &QToolButton::clicked, this, [this, file] { emit file_picked(file); });
        recent_->addWidget(button);
    }
    if (files.isEmpty())
        recent_->addWidget(plain_label("None yet", "muted"));
}

} // namespace islet::ui
