#include "ui/panels/records_editor.hpp"

#include "model/field_text.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QComboBox>
#include <QGridLayout>
#include <QLineEdit>
#include <QToolButton>

namespace islet::ui {

RecordsEditor::RecordsEditor(Field const& field, Project const& project, Submit submit)
    : field_{field}, setting_{field.columns.back()}, project_{project}, submit_{std::move(submit)},
      grid_{new QGridLayout} {
    auto* adder = new QLineEdit;
    adder->setObjectName("add_to_" + qs(field.key));
    adder->setPlaceholderText("Type a name, or right-click the drawing");
    connect(adder, &QLineEdit::returnPressed, this, [this, adder] {
        std::string const id = adder->text().trimmed().toStdString();
        adder->clear();
        add_named(id);
    });
    grid_->setSpacing(3);
    grid_->setColumnStretch(0, 1);
    auto* column = new QVBoxLayout{this};
    column->setContentsMargins({});
    column->setSpacing(3);
    column->addLayout(grid_);
    column->addWidget(adder);
    setFocusProxy(adder);
}

void RecordsEditor::add_named(std::string const& id) {
    submit_([&] {
        if (!find_drawn(project_, id))
            throw InputError{"Nothing on the drawing is called " + in_quotes(id) + "."};
        Records records = records_.value_or(Records{});
        records.push_back({{"element", id}});
        if (!setting_.choices.empty())
            records.back()[setting_.key] = setting_.choices.front().key;
        return records;
    });
}

void RecordsEditor::change(std::size_t row, std::string const& text) {
    submit_([&] {
        Records records = records_.value_or(Records{});
        set_cell(records.at(row), setting_.key, parse_value(setting_, text));
        return records;
    });
}

QWidget* RecordsEditor::make_setting(std::size_t row) {
    QString const shown = qs(value_text(cell_of(records_->at(row), setting_.key)));
    if (setting_.choices.empty()) {
        auto* line = new QLineEdit{shown};
        line->setPlaceholderText(qs(setting_.when_absent));
        connect(line, &QLineEdit::editingFinished, this, [this, line, row, shown] {
            if (line->text() != shown)
                change(row, line->text().toStdString());
        });
        return line;
    }
    auto* combo = new QComboBox;
    for (auto const& choice : setting_.choices)
        combo->addItem(qs(choice.label), qs(choice.key));
    combo->setCurrentIndex(combo->findData(shown));
    connect(combo, &QComboBox::activated, this,
            [this, row](int index) { change(row, setting_.choices[index].key); });
    return combo;
}

void RecordsEditor::show_records(Records const& records) {
    if (records == records_)
        return;
    records_ = records;
    while (QLayoutItem* item = grid_->takeAt(0)) {
        item->widget()->disconnect(this);
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
    if (!records.empty())
        grid_->addWidget(
            plain_label(qs(setting_.label + (setting_.unit.empty() ? "" : " (" + setting_.unit + ")")),
                        "muted"),
            0, 1, 1, 2);
    for (int row = 0; row < std::ssize(records); ++row) {
        QWidget* setting = make_setting(row);
        setting->setObjectName(QString{"%1_%2"}.arg(qs(setting_.key)).arg(row));
        setting->setFixedWidth(fontMetrics().horizontalAdvance("Repaired after"));
        setting->setToolTip(as_tooltip(qs(setting_.help)));
        auto* remove = icon_button("close", "Remove from " + qs(field_.label).toLower());
        connect(remove, &QToolButton::clicked, this, [this, row] {
            Records fewer = records_.value_or(Records{});
            fewer.erase(fewer.begin() + row);
            submit_([&] { return fewer; });
        });
        grid_->addWidget(plain_label(qs(value_text(cell_of(records[row], "element"))), nullptr, true),
                         row + 1, 0);
        grid_->addWidget(setting, row + 1, 1);
        grid_->addWidget(remove, row + 1, 2);
    }
}

} // namespace islet::ui
