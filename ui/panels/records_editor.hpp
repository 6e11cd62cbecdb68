#pragma once

#include "model/field.hpp"
#include "model/project.hpp"

#include <QWidget>

class QGridLayout;

namespace islet::ui {

/// A study's table of elements, such as its faults: a row for each, with its settings, and a place to add
/// one.
class RecordsEditor : public QWidget {
    Q_OBJECT
public:
    /// `submit` is given a function that returns the new table, or throws an InputError.
    using Submit = std::function<void(std::function<Value()> const&)>;
    RecordsEditor(Field const& field, Project const& project, Submit submit);

    void show_records(Records const& records);
    /// Submits a cell that is being typed.
    void commit();

private:
    QWidget* make_setting(std::size_t row, Field const& setting);
    void add_named(std::string const& id);
    void change(std::size_t row, Field const& setting, std::string const& text);

    Field const& field_;

    Project const& project_;
    Submit submit_;
    std::optional<Records> records_;
    QGridLayout* grid_;
};

} // namespace islet::ui
