#pragma once

#include <QDialog>

class QLineEdit;
class QListWidget;
class QTextBrowser;

namespace islet::ui {

/// The pages under docs/, which the program carries.
class HelpWindow : public QDialog {
    Q_OBJECT
public:
    explicit HelpWindow(QWidget* parent);

    /// Such as "schedule.md#equations", or "#method" on the page in hand.
    void go_to(QString const& link);

private:
    void show_place(QString const& link);
    void dress_page();
    void filter(QString const& words);

    QLineEdit* search_;
    QListWidget* topics_;
    QTextBrowser* text_;
    QString page_;
    QStringList visited_;
};

} // namespace islet::ui
