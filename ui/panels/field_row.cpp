#include "ui/panels/field_row.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"
#include "model/typical_shapes.hpp"
#include "studies/sweep/parameter.hpp"
#include "ui/panels/record_cards.hpp"
#include "ui/panels/records_editor.hpp"
#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QKeyEvent>
#include <QLineEdit>
#include <QListView>
#include <QMenu>
#include <QPushButton>
#include <QToolButton>

namespace islet::ui {
namespace {

QString tooltip_of(Field const& field, std::string const& currency) {
    std::string text = field.help;
    if (!field.unit.empty())
        text += "\nUnit: " + unit_text(field.unit, currency);
    if (!field.when_absent.empty())
        text += "\nIf empty: " + field.when_absent;
    if (field.type == FieldType::varying)
        text += "\nType a number, or choose a profile.";
    return as_tooltip(qs(text + "\nIn files: " + field.key));
}

QComboBox* narrow_combo() {
    auto* combo = new QComboBox;
    combo->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    combo->setMinimumContentsLength(4);
    combo->setFocusPolicy(Qt::StrongFocus);
    return combo;
}

} // namespace

FieldRow::FieldRow(Field const& field, Project const& project, std::function<void(Value)> store,
                   QGridLayout& grid)
    : QObject{grid.parentWidget()}, field_{field}, project_{project}, store_{std::move(store)},
      unit_{plain_label({}, "muted")}, message_{plain_label({}, "error", true)} {
    int const row = grid.rowCount();
    auto* label = plain_label(qs(field.label), nullptr, true);
    control_ = make_control();
    control_->setObjectName("field_" + qs(field.key));
    control_->setAccessibleName(qs(field.label));
    control_->installEventFilter(this);
    for (auto* part : std::initializer_list<QWidget*>{label, control_, unit_})
        part->setToolTip(tooltip_of(field, project.info.currency));
    enlarge(unit_, 0.9, false);
    bool const is_wide = field.unit.empty() && field.type != FieldType::varying;
    grid.addWidget(label, row, 0);
    // A table stands under a heading of its own name.
    bool const is_table = lists_elements(field);
    label->setHidden(is_table);
    grid.addWidget(control_, row, is_table ? 0 : 1, 1, is_table ? 3 : (is_wide ? 2 : 1));
    grid.addWidget(unit_, row, 2);
    unit_->setHidden(is_wide);
    if (profile_button_)
        grid.addWidget(profile_button_, row, 2, Qt::AlignLeft);
    grid.addWidget(message_, row + 1, 0, 1, 3);
    message_->setObjectName("message_" + qs(field.key));
    message_->hide();
}

QWidget* FieldRow::make_control() {
    if (field_.type == FieldType::records)
        return make_table();
    if (field_.type == FieldType::flag) {
        auto* box = new QCheckBox;
        connect(box, &QCheckBox::clicked, this,
                [this](bool checked) { attempt([&] { return Value{checked}; }); });
        return box;
    }
    if (field_.type == FieldType::numbers) {
        auto* button = new QPushButton;
        connect(button, &QPushButton::clicked, this, [this] { emit profile_requested({}); });
        return button;
    }
    if (field_.type == FieldType::choice)
        return make_choice();
    return field_.type == FieldType::varying ? make_varying() : make_text();
}

QWidget* FieldRow::make_table() {
    auto const submit = [this](auto const& value) {
        if (!retired_)
            attempt(value);
    };
    if (!lists_elements(field_)) {
        auto* button = new QPushButton;
        connect(button, &QPushButton::clicked, this, &FieldRow::tariff_requested);
        return button;
    }
    if (field_.columns.size() <= 3)
        return new RecordsEditor{field_, project_, submit};
    auto* cards = new RecordCards{field_, project_, submit};
    connect(cards, &RecordCards::variation_requested, this, &FieldRow::cell_variation_requested);
    return cards;
}

void FieldRow::offer_variation(std::function<void(Variety)> const& action) {
    if (!line_ || !is_numeric(field_) || !field_.affects_results)
        return;
    auto* menu = new QMenu{control_};
    auto const add = [&](Variety variety, char const* name, char const* purpose, Qt::Key key) {
        QAction* entry = menu->addAction(icon(name), purpose, Qt::CTRL | key, this,
                                         [action, variety] { action(variety); });
        entry->setShortcutContext(Qt::WidgetWithChildrenShortcut);
        control_->QWidget::addAction(entry);
    };
    add(Variety::slider, "slider", "Pin as a slider", Qt::Key_L);
    add(Variety::sweep, "sweep", "Sweep over a range…", Qt::Key_R);
    vary_ = line_->addAction(icon("slider"), QLineEdit::TrailingPosition);
    vary_->setToolTip("Vary this number: with a slider (Ctrl+L), or in a sweep (Ctrl+R)");
    vary_->setVisible(false);
    connect(vary_, &QAction::triggered, menu,
            [this, menu] { menu->popup(control_->mapToGlobal(control_->rect().bottomLeft())); });
}

void FieldRow::watch_typing(QLineEdit* line) {
    line_ = line;
    line->setMaxLength(std::numeric_limits<int>::max()); // A text that it cut short would be stored so.
    connect(line, &QLineEdit::editingFinished, this, &FieldRow::commit);
}

QWidget* FieldRow::make_text() {
    watch_typing(new QLineEdit);
    line_->setMinimumWidth(60);
    return line_;
}

QWidget* FieldRow::make_choice() {
    auto* combo = narrow_combo();
    for (auto const& choice : field_.choices)
        combo->addItem(qs(choice.label), qs(choice.key));
    connect(combo, &QComboBox::activated, this,
            [this](int index) { attempt([&] { return Value{field_.choices[index].key}; }); });
    return combo;
}

QWidget* FieldRow::make_varying() {
    auto* combo = narrow_combo();
    combo->setEditable(true);
    combo->setInsertPolicy(QComboBox::NoInsert);
    combo->setCompleter(nullptr);
    combo->view()->setMinimumWidth(240);
    watch_typing(combo->lineEdit());
    connect(combo, &QComboBox::activated, this, [this, combo](int index) {
        attempt([&] { return Value{combo->itemData(index).toString().toStdString()}; });
    });
    auto* button = icon_button("profile", "Edit this profile");
    connect(button, &QToolButton::clicked, this, [this] { emit profile_requested(value_text(shown_)); });
    profile_button_ = button;
    return combo;
}

void FieldRow::show_value(Value const& value, bool is_mixed) {
    shown_ = value;
    is_mixed_ = is_mixed;
    refused_ = false;
    unit_->setText(qs(unit_text(field_.unit, project_.info.currency)));
    auto* combo = qobject_cast<QComboBox*>(control_);
    if (field_.type == FieldType::varying) {
        bool const is_profile = !is_mixed && std::holds_alternative<std::string>(value);
        profile_button_->setVisible(is_profile);
        unit_->setVisible(!is_profile);
        combo->clear();
        for (auto const& profile : project_.profiles)
            combo->addItem(qs(profile.id), qs(profile.id));
        for (auto const& shape : typical_shapes())
            if (!find_by_id(project_.profiles, shape.id))
                combo->addItem("Typical: " + qs(shape.label), qs(shape.id));
        combo->setCurrentIndex(-1);
    }
    if (line_) {
        line_->setText(is_mixed ? "" : qs(value_text(value)));
        line_->setPlaceholderText(is_mixed ? "various" : qs(field_.when_absent));
        line_->setCursorPosition(0);
    } else if (auto* table = qobject_cast<RecordsEditor*>(control_)) {
        table->show_records(std::get<Records>(value));
    } else if (auto* cards = qobject_cast<RecordCards*>(control_)) {
        cards->show_records(std::get<Records>(value));
    } else if (auto const* rates = std::get_if<Records>(&value)) {
        static_cast<QPushButton*>(control_)->setText(
            rates->empty() ? "Add by time of use…"
                           : "Edit " + qs(counted(rates->size(), "rate", "rates")) + "…");
    } else if (combo) {
        combo->setCurrentIndex(is_mixed ? -1 : combo->findData(qs(value_text(value))));
    } else if (auto* box = qobject_cast<QCheckBox*>(control_)) {
        box->setCheckState(is_mixed ? Qt::PartiallyChecked
                                    : (value == Value{true} ? Qt::Checked : Qt::Unchecked));
        box->setTristate(is_mixed);
    } else {
        static_cast<QPushButton*>(control_)->setText("Edit " + qs(value_text(value)) + "…");
    }
    show_message({}, "error");
}

void FieldRow::show_message(QString const& text, char const* role) {
    if (text == message_->text() && !refused_ && !control_->property("invalid").toBool())
        return;
    message_->setText(text);
    message_->setVisible(!text.isEmpty());
    set_role(message_, role);
    control_->setProperty("invalid", refused_);
    set_role(control_, "");
}

void FieldRow::show_problem(Problem const* problem) {
    if (!refused_)
        show_message(problem ? qs(problem->text) : "",
                     problem && problem->severity == Severity::warning ? "warning" : "error");
}

bool FieldRow::attempt(std::function<Value()> const& value) {
    try {
        store_(value());
        show_value(Value{shown_}, is_mixed_);
        return true;
    } catch (InputError const& error) {
        refused_ = true;
        show_message(error.what(), "error");
        return false;
    }
}

bool FieldRow::is_being_typed() const {
    return line_ && line_->isModified();
}

bool FieldRow::commit() {
    if (auto* cards = qobject_cast<RecordCards*>(control_); cards && !retired_)
        return cards->commit();
    if (auto* table = qobject_cast<RecordsEditor*>(control_); table && !retired_) {
        refused_ = false;
        table->commit();
        return !refused_;
    }
    // Unchanged text is not stored again, since it shows only ten digits of the value.
    if (retired_ || !line_ ||
        (line_->text() == (is_mixed_ ? "" : qs(value_text(shown_))) && (!refused_ || is_mixed_)))
        return true;
    return attempt([&] { return parse_value(field_, line_->text().toStdString(), project_.profiles); });
}

bool FieldRow::eventFilter(QObject* watched, QEvent* event) {
    if (auto const type = event->type();
        type == QEvent::Enter || type == QEvent::Leave || type == QEvent::FocusIn || type == QEvent::FocusOut)
        if (vary_)
            vary_->setVisible(control_->isEnabled() && (type == QEvent::Enter || control_->hasFocus() ||
                                                        (type != QEvent::Leave && control_->underMouse())));
    if (event->type() == QEvent::Wheel) {
        event->ignore(); // Scrolling the panel must not change a value in passing.
        return true;
    }
    if (event->type() != QEvent::KeyPress && event->type() != QEvent::ShortcutOverride)
        return QObject::eventFilter(watched, event);
    auto const* key = static_cast<QKeyEvent*>(event);
    if (event->type() == QEvent::KeyPress && key->key() == Qt::Key_Escape)
        show_value(Value{shown_}, is_mixed_);
    // With nothing typed, undo and redo belong to the project.
    bool const is_history = key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo);
    return event->type() == QEvent::ShortcutOverride && is_history && line_ && !line_->isModified();
}

} // namespace islet::ui
