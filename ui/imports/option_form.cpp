#include "ui/imports/option_form.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"
#include "ui/panels/field_row.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QGridLayout>
#include <QTimer>

#include <fmt/format.h>

#include <utility>

namespace islet::ui {
namespace {

/// A row has no control for a choice that may be left open, or for a short list of numbers.
Field editable(Field const& field) {
    Field shown = field;
    if (field.type == FieldType::choice && field.optional) {
        shown.choices.insert(shown.choices.begin(), {"", capitalised(field.when_absent)});
        shown.set = [field](Element& element, Value const& value) {
            field.set(element, value_text(value).empty() ? Value{} : value);
        };
    } else if (field.type == FieldType::numbers) {
        shown.type = FieldType::text;
        shown.get = [field](Element const& element) -> Value {
            return fmt::format("{}", fmt::join(std::get<std::vector<double>>(field.get(element)), ", "));
        };
        shown.set = [field](Element& element, Value const& value) {
            field.set(element, value_text(value).empty() ? std::vector<double>{}
                                                         : parse_value(field, value_text(value)));
        };
    }
    return shown;
}

bool look_alike(Field const& a, Field const& b) {
    return a.key == b.key && std::ranges::equal(a.choices, b.choices, {}, &Choice::key, &Choice::key);
}

/// Owns the fields that its rows refer to.
struct FormPage : QWidget {
    Fields fields;
};

} // namespace

Field with_choices(Field field, std::vector<std::string> const& texts) {
    field.type = FieldType::choice;
    field.choices = {{"", capitalised(field.when_absent)}};
    for (auto const& text : texts)
        field.choices.push_back({text, text});
    return field;
}

OptionForm::OptionForm(Element& settings) : settings_{settings} {
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

void OptionForm::show_fields(Fields const& fields) {
    Fields shown;
    for (auto const& field : fields)
        if (!field.applies || field.applies(settings_))
            shown.push_back(editable(field));
    if (!widget() || !std::ranges::equal(shown, static_cast<FormPage*>(widget())->fields, look_alike))
        rebuild(std::move(shown));
    for (auto* row : rows_)
        if (!row->is_being_typed())
            row->show_value(row->field().get(settings_));
}

void OptionForm::rebuild(Fields fields) {
    QString focused;
    for (auto* row : rows_) {
        focused = row->control()->hasFocus() ? row->control()->objectName() : focused;
        row->retire();
    }
    rows_.clear();
    // One of the old controls may be in the middle of the signal that led here.
    if (QWidget* old = takeWidget())
        old->deleteLater();
    auto* page = new FormPage;
    page->fields = std::move(fields);
    auto* grid = new QGridLayout{page};
    grid->setContentsMargins(0, 0, 10, 6);
    grid->setHorizontalSpacing(6);
    grid->setVerticalSpacing(4);
    grid->setColumnStretch(1, 1);
    grid->setColumnMinimumWidth(0, fontMetrics().horizontalAdvance("Peak-power voltage"));
    std::string group;
    for (auto const& field : page->fields) {
        if (std::exchange(group, field.group) != field.group)
            grid->addWidget(plain_label(qs(group), "heading"), grid->rowCount(), 0, 1, 3);
        auto const store = [this, &field](Value value) {
            if (auto const fault = range_fault(field, value))
                throw InputError{*fault};
            field.set(settings_, std::move(value));
            emit changed(field.key);
        };
        rows_.push_back(new FieldRow{field, no_project_, store, *grid});
        connect(this, &OptionForm::changed, rows_.back(), [this, row = rows_.back()](std::string const& key) {
            if (key == row->field().key)
                row->show_value(row->field().get(settings_));
        });
    }
    grid->setRowStretch(grid->rowCount(), 1);
    setWidget(page);
    if (auto* control = focused.isEmpty() ? nullptr : page->findChild<QWidget*>(focused))
        control->setFocus();
}

void OptionForm::ask_for(std::string const& key) {
    Problem const needed{.severity = Severity::warning, .text = "This needs your answer."};
    for (auto* row : rows_) {
        row->show_problem(row->field().key == key ? &needed : nullptr);
        // Once the rows have their places.
        if (row->field().key == key)
            QTimer::singleShot(0, row, [this, row] { ensureWidgetVisible(row->control(), 0, 70); });
    }
}

bool OptionForm::commit() {
    return std::ranges::all_of(std::vector{rows_}, &FieldRow::commit);
}

} // namespace islet::ui
