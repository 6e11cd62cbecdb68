#pragma once

#include "model/field.hpp"
#include "model/problem.hpp"
#include "model/project.hpp"

#include <QObject>

class QAction;
class QGridLayout;
class QLabel;
class QLineEdit;
class QWidget;

namespace islet::ui {

/// The ways to try a range of a number.
enum class Variety { sweep, slider };

/// One field in the property editor: its label, a control that suits its type, its unit, and what is wrong
/// with it.
class FieldRow : public QObject {
    Q_OBJECT
public:
    /// `store` throws an InputError to refuse a value.
    FieldRow(Field const& field, Project const& project, std::function<void(Value)> store, QGridLayout& grid);

    Field const& field() const { return field_; }
    QWidget* control() const { return control_; }
    /// With `is_mixed`, the selected elements differ, and none of their values is shown.
    void show_value(Value const& value, bool is_mixed = false);
    /// From validation; it gives way to a refusal of what was typed.
    void show_problem(Problem const* problem);
    /// Stores what has been typed and not yet confirmed. False if it is refused.
    bool commit();
    bool is_being_typed() const;
    /// Puts a button into a number's box, which shows while the pointer or the focus is there.
    void offer_variation(std::function<void(Variety)> const& action);
    /// Stores nothing from now on: its element is no longer the one on show.
    void retire() { retired_ = true; }

signals:
    void profile_requested(std::string const& id);
    void tariff_requested();
    /// For a cell of this field's table.
    void cell_variation_requested(islet::ui::Variety variety, std::string const& element,
                                  std::string const& key);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* make_control();
    QWidget* make_text();
    QWidget* make_table();
    QWidget* make_choice();
    QWidget* make_varying();
    void watch_typing(QLineEdit* line);
    bool attempt(std::function<Value()> const& value);
    void show_message(QString const& text, char const* role);

    Field const& field_;
    Project const& project_;
    std::function<void(Value)> store_;
    QWidget* control_ = nullptr;
    QLineEdit* line_ = nullptr;
    QLabel* unit_;
    QLabel* message_;
    QWidget* profile_button_ = nullptr;
    QAction* vary_ = nullptr;
    Value shown_;
    bool is_mixed_ = false;
    bool refused_ = false;
    bool retired_ = false;
};

} // namespace islet::ui
