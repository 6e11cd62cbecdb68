#pragma once

#include "studies/sweep/grid_of_points.hpp"
#include "ui/document/document.hpp"

#include <QDialog>

class QComboBox;
class QLabel;

namespace islet::ui {

class OptionForm;

/// Asks for the range of one number, and puts it into a new sweep or one that the project has.
class SweepDialog : public QDialog {
    Q_OBJECT
public:
    /// `study` is the one offered first. Throws an InputError if no study depends on this number.
    SweepDialog(Document& document, std::string const& element, std::string const& key,
                std::string const& study, QWidget* parent);

    /// Once accepted: the id of the sweep.
    std::string const& sweep() const { return sweep_; }
    void accept() override;

private:
    void suggest_range(Parameter const& parameter);
    void add_to_project(Edit& edit);

    Document& document_;
    Varied varied_;
    std::string sweep_;
    QComboBox* target_;
    OptionForm* form_;
    QLabel* message_;
};

} // namespace islet::ui
