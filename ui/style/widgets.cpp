#include "ui/style/widgets.hpp"

#include "ui/style/icons.hpp"

#include <QGridLayout>
#include <QMessageBox>
#include <QPushButton>
#include <QStyle>
#include <QToolButton>

namespace islet::ui {
namespace {

constexpr int card_gap = 10;

} // namespace

void set_role(QWidget* widget, char const* role) {
    widget->setProperty("role", role);
    widget->style()->unpolish(widget);
    widget->style()->polish(widget);
}

QLabel* plain_label(QString const& text, char const* role, bool wraps) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setWordWrap(wraps);
    if (role)
        label->setProperty("role", role);
    return label;
}

void enlarge(QWidget* widget, double factor, bool bold) {
    QFont font = widget->font();
    font.setPointSizeF(font.pointSizeF() * factor);
    font.setBold(bold);
    widget->setFont(font);
}

void discard_widgets(QLayout& layout) {
    while (QLayoutItem* item = layout.takeAt(0)) {
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
}

QToolButton* icon_button(char const* icon_name, QString const& purpose) {
    auto* button = new QToolButton;
    button->setIcon(icon(icon_name));
    button->setToolTip(purpose);
    button->setAccessibleName(purpose);
    return button;
}

void show_error(QWidget* parent, QString const& title, QString const& text) {
    constexpr qsizetype most_lines = 8;
    QStringList const lines = text.split('\n');
    QMessageBox box{QMessageBox::Warning, title, lines.mid(0, most_lines).join("\n\n"), QMessageBox::Ok,
                    parent};
    box.setTextFormat(Qt::PlainText);
    box.setIconPixmap(icon_of(Severity::error).pixmap(36));
    if (lines.size() > most_lines)
        box.setDetailedText(text);
    box.exec();
}

int ask(QWidget* parent, QString const& title, QString const& text, QStringList const& buttons) {
    QMessageBox box{QMessageBox::Question, title, text, QMessageBox::NoButton, parent};
    box.setTextFormat(Qt::PlainText);
    box.setIconPixmap(icon_of(Severity::note).pixmap(36));
    QList<QAbstractButton*> added;
    for (auto const& caption : buttons)
        added.push_back(box.addButton(caption, added.size() + 1 == buttons.size() ? QMessageBox::RejectRole
                                                                                  : QMessageBox::AcceptRole));
    box.setDefaultButton(static_cast<QPushButton*>(added.front()));
    box.setEscapeButton(added.back());
    box.exec();
    auto const pressed = added.indexOf(box.clickedButton());
    return static_cast<int>(pressed < 0 ? added.size() - 1 : pressed);
}

Notice::Notice(Severity severity, QString const& text) : row_{new QHBoxLayout{this}} {
    setProperty("role", severity == Severity::note
                            ? "note"
                            : (severity == Severity::warning ? "warning_note" : "error_note"));
    row_->setContentsMargins(9, 6, 6, 6);
    auto* mark = new QLabel;
    mark->setPixmap(icon_of(severity).pixmap(QSize{18, 18}, devicePixelRatioF()));
    row_->addWidget(mark);
    auto* label = plain_label(text, nullptr, true);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    row_->addWidget(label, 1);
}

void Notice::add_button(QString const& caption, std::function<void()> action) {
    auto* button = new QPushButton{caption};
    connect(button, &QPushButton::clicked, this, std::move(action));
    row_->addWidget(button);
}

void Notice::make_dismissible() {
    auto* button = icon_button("close", "Dismiss");
    connect(button, &QToolButton::clicked, this, &QObject::deleteLater);
    row_->addWidget(button);
}

CardGrid::CardGrid(int least_card_width, int most_columns, bool last_fills_row)
    : least_card_width_{least_card_width}, most_columns_{most_columns}, last_fills_row_{last_fills_row} {
    auto* grid = new QGridLayout{this};
    grid->setContentsMargins({});
    grid->setSpacing(card_gap);
    grid->setSizeConstraint(QLayout::SetNoConstraint);
}

void CardGrid::add(QWidget* card) {
    card->setSizePolicy(QSizePolicy::Ignored, card->sizePolicy().verticalPolicy());
    cards_.push_back(card);
    columns_ = 0;
    arrange();
}

QSize CardGrid::minimumSizeHint() const {
    return {0, QWidget::minimumSizeHint().height()};
}

void CardGrid::resizeEvent(QResizeEvent* /*event*/) {
    arrange();
}

void CardGrid::arrange() {
    int const count = static_cast<int>(cards_.size());
    int columns = std::clamp((width() + card_gap) / (least_card_width_ + card_gap), 1, most_columns_);
    if (last_fills_row_ && count > 0) {
        int const rows = (count + columns - 1) / columns;
        columns = (count + rows - 1) / rows;
    }
    if (columns == columns_)
        return;
    columns_ = columns;
    auto* grid = static_cast<QGridLayout*>(layout());
    for (int index = 0; index < count; ++index) {
        grid->removeWidget(cards_[index]);
        grid->addWidget(cards_[index], index / columns, index % columns, 1,
                        last_fills_row_ && index + 1 == count ? columns - index % columns : 1);
    }
    for (int column = 0; column < most_columns_; ++column)
        grid->setColumnStretch(column, column < columns ? 1 : 0);
}

} // namespace islet::ui
