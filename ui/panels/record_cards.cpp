#include "ui/panels/record_cards.hpp"

#include "model/field_text.hpp"
#include "model/schema.hpp"
#include "model/sizes.hpp"
#include "ui/document/starters.hpp"
#include "ui/panels/field_row.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QComboBox>
#include <QGridLayout>
#include <QToolButton>

#include <utility>

namespace islet::ui {
namespace {

std::string title_of(Record const& record) {
    return value_text(cell_of(record, "element")) +
           (record.contains("field") ? "." + value_text(cell_of(record, "field")) : "");
}

} // namespace

RecordCards::RecordCards(Field const& field, Project const& project, RecordsEditor::Submit submit)
    : field_{field}, project_{project}, submit_{std::move(submit)}, cards_{new QVBoxLayout} {
    auto* column = new QVBoxLayout{this};
    column->setContentsMargins({});
    column->addLayout(cards_);
    if (field.key != "candidates") {
        column->addWidget(
            plain_label("To add one, point at any number and press its sweep button.", "muted", true));
        return;
    }
    adder_ = new QComboBox;
    adder_->setObjectName("add_to_" + qs(field.key));
    adder_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    adder_->setFocusPolicy(Qt::StrongFocus);
    connect(adder_, &QComboBox::activated, this, [this](int index) {
        Records more = records_;
        more.push_back(starter_candidate(project_, adder_->itemText(index).toStdString()));
        submit_([&] { return more; });
    });
    column->addWidget(adder_);
    setFocusProxy(adder_);
}

void RecordCards::offer_candidates() {
    adder_->clear();
    for (auto const& [unit, size] : sizes_in(project_))
        if (std::ranges::count(titles_, unit.id) == 0)
            adder_->addItem(qs(unit.id));
    adder_->setPlaceholderText(adder_->count() > 0 ? "Add a unit to size…" : "Draw a unit, then add it here");
    adder_->setEnabled(adder_->count() > 0);
    adder_->setCurrentIndex(-1);
}

void RecordCards::store(std::size_t index, Field const& column, Value const& value) {
    if (auto const fault = range_fault(column, value))
        throw InputError{*fault};
    Records changed = records_;
    set_cell(changed.at(index), column.key,
             value == column.default_value && !column.required ? Value{} : value);
    submit_([&] { return changed; });
}

void RecordCards::add_card(std::size_t index) {
    auto* card = new QFrame;
    card->setObjectName("card_" + qs(titles_[index]));
    card->setProperty("role", "card");
    auto* grid = new QGridLayout{card};
    grid->setContentsMargins(8, 4, 4, 6);
    grid->setHorizontalSpacing(5);
    grid->setVerticalSpacing(3);
    grid->setColumnStretch(1, 1);
    auto* title = plain_label(qs(titles_[index]), nullptr, true);
    enlarge(title, 1, true);
    auto* remove = icon_button("close", "Remove from " + qs(field_.label).toLower());
    remove->setObjectName("remove_" + qs(titles_[index]));
    connect(remove, &QToolButton::clicked, this, [this, index] {
        Records fewer = records_;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index));
        submit_([&] { return fewer; });
    });
    grid->addWidget(title, 0, 0, 1, 2);
    grid->addWidget(remove, 0, 2, Qt::AlignRight);
    std::string const element = value_text(cell_of(records_[index], "element"));
    std::string const kind = list_of(find_drawn(project_, element).value_or(ElementRef{}).list).title;
    bool is_in_group = false;
    for (auto const& column : field_.columns) {
        // A column in a group is for the elements of that list.
        if (column.key == "element" || column.key == "field" ||
            (!column.group.empty() && column.group != kind && !records_[index].contains(column.key)))
            continue;
        if (!column.group.empty() && !std::exchange(is_in_group, true))
            grid->addWidget(plain_label("For its capacity", "muted"), grid->rowCount(), 0, 1, 3);
        auto* row =
            new FieldRow{column, project_,
                         [this, index, &column](Value const& value) { store(index, column, value); }, *grid};
        if (adder_)
            row->offer_variation([this, element, &column](Variety variety) {
                emit variation_requested(variety, element, column.key);
            });
        rows_.emplace_back(row, index);
    }
    cards_->addWidget(card);
}

void RecordCards::show_records(Records const& records) {
    records_ = records;
    std::vector<std::string> titles(records.size());
    std::ranges::transform(records, titles.begin(), title_of);
    // Cards stay while only their figures change, and so does the focus.
    if (titles != titles_) {
        titles_ = std::move(titles);
        for (auto const& [row, index] : std::exchange(rows_, {}))
            row->retire();
        discard_widgets(*cards_);
        for (std::size_t index = 0; index < records.size(); ++index)
            add_card(index);
    }
    for (auto const& [row, index] : rows_) {
        Value const cell = cell_of(records[index], row->field().key);
        row->show_value(cell == Value{} ? row->field().default_value : cell);
    }
    if (adder_)
        offer_candidates();
}

bool RecordCards::commit() {
    return std::ranges::all_of(std::vector{rows_}, [](auto const& each) { return each.first->commit(); });
}

} // namespace islet::ui
