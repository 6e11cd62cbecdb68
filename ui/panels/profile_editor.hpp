#pragma once

#include "model/project.hpp"

#include <QDialog>

class QComboBox;
class QCustomPlot;
class QLabel;
class QTableView;

namespace islet::ui {

class ProfileModel;

/// Edits a copy of a profile as a table beside its plot.
class ProfileEditor : public QDialog {
    Q_OBJECT
public:
    ProfileEditor(Profile const& profile, std::string start_date, QWidget* parent);

    Profile profile() const;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QLayout* make_controls();
    void choose_step();
    void paste(bool replaces_all);
    void resize_profile();
    void scale();
    void refresh();
    void complain(QString const& text);

    Profile original_;
    ProfileModel* model_;
    QTableView* table_;
    QCustomPlot* plot_;
    QComboBox* step_;
    QLabel* summary_;
    QLabel* complaint_;
};

} // namespace islet::ui
