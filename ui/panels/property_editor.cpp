#include "ui/panels/property_editor.hpp"

#include "io/catalogue.hpp"
#include "model/text.hpp"
#include "studies/study_kind.hpp"
#include "ui/document/operations.hpp"
#include "ui/panels/field_row.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QGridLayout>
#include <QLineEdit>
#include <QPushButton>

namespace islet::ui {
namespace {

std::vector<Field const*> shown_fields(std::string const& list, Element const& element) {
    std::vector<Field const*> shown;
    for (auto const& field : fields_of(list, element)) {
        bool const is_fixed =
            field.group == "Position" || field.is_opaque || (list == "studies" && field.key == "kind");
        // A field that does not apply still shows while it holds something, so that it can be cleared.
        if (!is_fixed &&
            (!field.applies || field.applies(element) || field.get(element) != field.default_value))
            shown.push_back(&field);
    }
    // A study's own tables are what it is about, so they come straight after its name.
    std::ranges::stable_partition(
        shown, [](Field const* field) { return field->key == "id" || lists_elements(*field); });
    return shown;
}

/// Those that every one of these elements of one list has, and that make sense to set alike.
std::vector<Field const*> shared_fields(Project const& project, std::vector<Located> const& places) {
    auto shared = shown_fields(places.front().list->key, places.front().in(project));
    std::erase_if(shared, [&](Field const* field) {
        return field->key == "id" || field->key == "from" || field->key == "to" ||
               field->type == FieldType::numbers || field->type == FieldType::records ||
               std::ranges::any_of(places, [&](Located const& place) {
                   Element const& element = place.in(project);
                   return &fields_of(place.list->key, element) !=
                              &fields_of(place.list->key, places.front().in(project)) ||
                          (field->applies && !field->applies(element)) || field->is_derived_in(element);
               });
    });
    return shared;
}

} // namespace

PropertyEditor::PropertyEditor(Document& document) : document_{document} {
    setObjectName("property_editor");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setMinimumWidth(270);
    for (auto const signal : {&Document::changed, &Document::selection_changed})
        connect(&document, signal, this, &PropertyEditor::refresh);
    connect(&document, &Document::checked, this, &PropertyEditor::show_problems);
}

void PropertyEditor::refresh() {
    Selection const& selection = document_.selection();
    Project const& project = document_.project();
    auto const places =
        selection.empty() ? std::vector<Located>{{&project_list(), 0}} : locate(project, selection);
    std::map<std::string, std::size_t> counts;
    for (auto const& place : places)
        ++counts[place.list->key];
    std::vector<Field const*> fields;
    if (counts.size() == 1)
        fields = places.size() > 1 ? shared_fields(project, places)
                                   : shown_fields(places[0].list->key, places[0].in(project));
    bool const same_rows =
        widget() && counts == counts_ &&
        std::ranges::equal(fields, rows_, {}, {}, [](FieldRow const* row) { return &row->field(); });
    subject_ = selection.size() == 1 ? selection.front() : ElementRef{};
    counts_ = std::move(counts);
    if (!same_rows)
        rebuild(fields);
    for (auto* row : rows_) {
        Value const first = row->field().get(places[0].in(project));
        row->show_value(first, std::any_of(places.begin() + 1, places.end(), [&](Located const& place) {
                            return row->field().get(place.in(project)) != first;
                        }));
        row->control()->setEnabled(!row->field().is_derived_in(places[0].in(project)));
    }
    // One line of a form cannot show it whole.
    description_->setText(selection.empty() ? "\n" + qs(document_.project().info.description) : "");
    show_problems();
}

void PropertyEditor::add_title_of_many(QGridLayout& grid) {
    auto const named = [](std::string const& key, std::size_t count) {
        return qs(counted(count, list_of(key).singular, lower_case(list_of(key).title)));
    };
    std::size_t const size = document_.selection().size();
    auto* heading = plain_label(counts_.size() == 1 ? named(counts_.begin()->first, size)
                                                    : qs(counted(size, "element", "elements")));
    enlarge(heading, 1.2, true);
    grid.addWidget(heading, 0, 0, 1, 3);
    grid.addWidget(plain_label(counts_.size() == 1 ? "What you enter goes to all of them."
                                                   : "To edit them together, keep one kind:",
                               "muted", true),
                   1, 0, 1, 3);
    for (auto const& [key, count] : counts_.size() > 1 ? counts_ : decltype(counts_){}) {
        auto* button = new QPushButton{named(key, count)};
        button->setObjectName("only_" + qs(key));
        connect(button, &QPushButton::clicked, this, [this, list = key] {
            Selection kept = document_.selection();
            std::erase_if(kept, [&](ElementRef const& element) { return element.list != list; });
            document_.select(std::move(kept));
        });
        grid.addWidget(button, grid.rowCount(), 0, 1, 3);
    }
}

void PropertyEditor::add_title(QGridLayout& grid, Element const* element) {
    auto const* kind =
        subject_.list == "studies" ? find_study_kind(static_cast<Study const*>(element)->kind) : nullptr;
    auto* heading = plain_label(qs(kind ? kind->label : capitalised(list_of(subject_.list).singular)));
    enlarge(heading, 1.2, true);
    auto* title_row = new QHBoxLayout;
    title_row->addWidget(heading, 1);
    if (section_for(subject_.list, *element)) {
        auto* button = new QPushButton{"Catalogue…"};
        button->setObjectName("from_catalogue");
        button->setToolTip("Take its figures from the equipment catalogue");
        connect(button, &QPushButton::clicked, this, &PropertyEditor::catalogue_requested);
        title_row->addWidget(button);
    }
    grid.addLayout(title_row, 0, 0, 1, 3);
    if (kind)
        grid.addWidget(plain_label(qs(kind->help), "muted", true), 1, 0, 1, 3);
}

void PropertyEditor::rebuild(std::vector<Field const*> const& fields) {
    // One of the old controls may be in the middle of the signal that led here.
    for (auto* row : rows_)
        row->retire();
    rows_.clear();
    if (QWidget* old = takeWidget())
        old->deleteLater();

    auto* form = new QWidget;
    auto* grid = new QGridLayout{form};
    grid->setContentsMargins(10, 4, 8, 10);
    grid->setHorizontalSpacing(6);
    grid->setVerticalSpacing(4);
    grid->setColumnStretch(1, 1);
    grid->setColumnMinimumWidth(0, fontMetrics().horizontalAdvance("Maximum output"));
    Element const* only =
        document_.selection().size() > 1 ? nullptr : find_element(document_.project(), subject_);
    only ? add_title(*grid, only) : add_title_of_many(*grid);
    description_ = plain_label({}, "muted", true);
    general_problems_ = plain_label({}, "warning", true);
    grid->addWidget(general_problems_, grid->rowCount(), 0, 1, 3);
    std::string group;
    for (auto const* field : fields) {
        if (std::exchange(group, field->group) != field->group)
            grid->addWidget(plain_label(qs(group), "heading"), grid->rowCount(), 0, 1, 3);
        auto* row = rows_.emplace_back(new FieldRow{
            *field, document_.project(), [this, field](Value const& value) { store(*field, value); }, *grid});
        connect(row, &FieldRow::profile_requested, this,
                [this](std::string const& id) { emit profile_requested(id.empty() ? subject_.id : id); });
        connect(row, &FieldRow::tariff_requested, this, [this] { emit tariff_requested(subject_.id); });
        connect(row, &FieldRow::cell_variation_requested, this, &PropertyEditor::variation_requested);
        if (only)
            row->offer_variation([this, field](Variety variety) {
                emit variation_requested(variety, subject_.list.empty() ? "project" : subject_.id,
                                         field->key);
            });
    }
    grid->addWidget(description_, grid->rowCount(), 0, 1, 3);
    grid->setRowStretch(grid->rowCount(), 1);
    setWidget(form);
}

void PropertyEditor::store(Field const& field, Value const& value) {
    Selection const subjects = document_.selection();
    QString const whose =
        subjects.empty()
            ? ""
            : " of " +
                  qs(subjects.size() == 1 ? subjects[0].id : counted(subjects.size(), "element", "elements"));
    document_.edit("Change " + qs(field.label).toLower() + whose, [&](Edit& edit) {
        if (field.key == "id")
            document_.select_after_edit({{subjects[0].list, std::get<std::string>(value)}});
        for (auto const& place :
             subjects.empty() ? std::vector<Located>{{&project_list(), 0}} : locate(edit.project(), subjects))
            set_field(edit, place, field, value);
    });
}

void PropertyEditor::show_problems() {
    if (!general_problems_)
        return;
    Problems const& problems = document_.problems();
    auto const problem_with = [&](std::string const& key) {
        auto const found = std::ranges::find_if(problems, [&](Problem const& each) {
            return document_.selection().size() <= 1 && each.element == subject_ && each.field == key;
        });
        return found == problems.end() ? nullptr : &*found;
    };
    for (auto* row : rows_)
        row->show_problem(problem_with(row->field().key));
    auto const* general = subject_.list.empty() ? nullptr : problem_with("");
    general_problems_->setText(general ? qs(general->text) : "");
    general_problems_->setVisible(general != nullptr);
}

bool PropertyEditor::commit() {
    for (auto* row : std::vector{rows_}) {
        if (!row->commit()) {
            focus_field(row->field().key);
            return false;
        }
    }
    return true;
}

void PropertyEditor::focus_field(std::string const& key) {
    auto const row = std::ranges::find_if(rows_, [&](FieldRow const* each) {
        return key.empty() ? each->field().key != "id" && each->field().type != FieldType::reference
                           : each->field().key == key;
    });
    if (row == rows_.end())
        return;
    (*row)->control()->setFocus(Qt::TabFocusReason);
    ensureWidgetVisible((*row)->control());
}

} // namespace islet::ui
