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
    : field_{field}, project_{project}, submit_{std::move(submit)}, grid_{new QGridLayout} {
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
        for (auto const& setting : field_.columns)
            if (!setting.choices.empty())
                records.back()[setting.key] = setting.choices.front().key;
        return records;
    });
}

void RecordsEditor::change(std::size_t row, Field const& setting, std::string const& text) {
    submit_([&] {
        Records records = records_.value_or(Records{});
        set_cell(records.at(row), setting.key, parse_value(setting, text));
        return records;
    });
}

QWidget* RecordsEditor::make_setting(std::size_t row, Field const& setting) {
    QString const shown = qs(value_text(cell_of(records_->at(row), setting.key)));
    if (setting.choices.empty()) {
        auto* line = new QLineEdit{shown};
        line->setPlaceholderText(qs(setting.when_absent));
        connect(line, &QLineEdit::editingFinished, this, [this, line, row, shown, &setting] {
            if (line->text() != shown)
                change(row, setting, line->text().toStdString());
        });
        return line;
    }
    auto* combo = new QComboBox;
    for (auto const& choice : setting.choices)
        combo->addItem(qs(choice.label), qs(choice.key));
    combo->setCurrentIndex(combo->findData(shown));
    connect(combo, &QComboBox::activated, this,
            [this, row, &setting](int index) { change(row, setting, setting.choices[index].key); });
    return combo;
}

void RecordsEditor::commit() {
    if (auto* line = qobject_cast<QLineEdit*>(focusWidget());
        line && line != focusProxy() && line->isVisible())
        emit line->editingFinished();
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
    int const columns = static_cast<int>(field_.columns.size());
    for (int column = 1; column < columns && !records.empty(); ++column) {
        Field const& setting = field_.columns[column];
        grid_->addWidget(
            plain_label(qs(setting.label + (setting.unit.empty() ? "" : " (" + setting.unit + ")")), "muted"),
            0, column, 1, column + 1 < columns ? 1 : 2);
    }
    for (int row = 0; row < std::ssize(records); ++row) {
        for (int column = 1; column < columns; ++column) {
            Field const& setting = field_.columns[column];
            QWidget* cell = make_setting(row, setting);
            cell->setObjectName(QString{"%1_%2"}.arg(qs(setting.key)).arg(row));
            cell->setFixedWidth(
                fontMetrics().horizontalAdvance(columns > 2 ? "to the end…" : "Repaired after"));
            cell->setToolTip(as_tooltip(qs(setting.help)));
            grid_->addWidget(cell, row + 1, column);
        }
        auto* remove = icon_button("close", "Remove from " + qs(field_.label).toLower());
        connect(remove, &QToolButton::clicked, this, [this, row] {
            Records fewer = records_.value_or(Records{});
            fewer.erase(fewer.begin() + row);
            submit_([&] { return fewer; });
        });
        grid_->addWidget(plain_label(qs(value_text(cell_of(records[row], "element"))), nullptr, true),
                         row + 1, 0);
        grid_->addWidget(remove, row + 1, columns);
    }
}

} // namespace islet::ui
