#pragma once

#include "model/problem.hpp"

#include <QFrame>
#include <QLabel>

class QHBoxLayout;
class QLayout;
class QToolButton;

// Small parts that the panels share. A role is a look defined in resources/studio.qss.
namespace islet::ui {

void set_role(QWidget* widget, char const* role);

/// Shows text as it is, never as markup.
QLabel* plain_label(QString const& text, char const* role = nullptr, bool wraps = false);

void enlarge(QWidget* widget, double factor, bool bold);

/// Empties a layout. Its widgets go later, since one may be in the middle of a signal.
void discard_widgets(QLayout& layout);

QToolButton* icon_button(char const* icon_name, QString const& purpose);

/// Errors and questions, with the user's text kept plain.
void show_error(QWidget* parent, QString const& title, QString const& text);

/// Returns the index of the button pressed; the last one is the way out.
int ask(QWidget* parent, QString const& title, QString const& text, QStringList const& buttons);

/// A tinted line of text with an icon, and room for buttons.
class Notice : public QFrame {
    Q_OBJECT
public:
    Notice(Severity severity, QString const& text);

    void add_button(QString const& caption, std::function<void()> action);
    void make_dismissible();

private:
    QHBoxLayout* row_;
};

/// Lays equal cards out in as many columns as fit.
class CardGrid : public QWidget {
    Q_OBJECT
public:
    CardGrid(int least_card_width, int most_columns, bool last_fills_row = true);
    void add(QWidget* card);
    QSize minimumSizeHint() const override;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void arrange();

    int least_card_width_;
    int most_columns_;
    bool last_fills_row_;
    int columns_ = 0;
    std::vector<QWidget*> cards_;
};

} // namespace islet::ui
