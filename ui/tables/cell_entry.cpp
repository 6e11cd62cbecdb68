#include "ui/tables/cell_entry.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"
#include "ui/document/operations.hpp"
#include "ui/style/qt_text.hpp"

#include <QPoint>

#include <set>
#include <unordered_map>

namespace islet::ui {
namespace {

Value parse_cell(Field const& field, QString const& text, Project const& project) {
    std::string const typed = text.trimmed().toStdString();
    auto const choice = std::ranges::find_if(
        field.choices, [&](Choice const& each) { return lower_case(each.label) == lower_case(typed); });
    if (field.type == FieldType::flag && (lower_case(typed) == "yes" || lower_case(typed) == "no"))
        return lower_case(typed) == "yes";
    if (typed.empty() && !field.required)
        return field.default_value;
    return parse_value(field, choice == field.choices.end() ? typed : choice->key, project.profiles);
}

/// Null if no column has this heading.
Field const* column_headed(QString const& heading, ElementModel const& model, std::string const& currency) {
    auto const found = std::ranges::find_if(model.columns(), [&](Field const* field) {
        return std::ranges::any_of(
            std::array{field->key, column_heading(model.list(), *field, currency),
                       column_heading(model.list(),
                                      {.key = field->key, .label = field->label, .group = field->group},
                                      currency)},
            [&](std::string const& name) {
                return qs(name).compare(heading.trimmed(), Qt::CaseInsensitive) == 0;
            });
    });
    return found == model.columns().end() ? nullptr : *found;
}

class CellPaster {
public:
    CellPaster(Edit& edit, ElementModel const& model) : edit_{edit}, model_{model}, list_{model.list()} {}

    void paste(std::vector<QStringList> const& rows, QPoint corner) {
        // In a single column of names, the first may be a name that only looks like a heading.
        bool const may_be_headed =
            rows.front().size() > 1 || model_.field(corner.x()).type == FieldType::number;
        bool const has_headings = may_be_headed && read_headings(rows.front());
        for (int column = 0; !has_headings && column < rows.front().size(); ++column) {
            if (corner.x() + column >= model_.columnCount())
                throw InputError{"The copied cells are wider than the table from here."};
            columns_.push_back(&model_.field(corner.x() + column));
        }
        name_column_ = std::ranges::find(columns_, "id", &Field::key) - columns_.begin();
        bool const by_name = has_headings && name_column_ < std::ssize(columns_);
        std::unordered_map<std::string, std::size_t> named;
        for (std::size_t index = 0; by_name && index < list_.size(edit_.project()); ++index)
            named.emplace(list_.at(edit_.project(), index).id, index);
        for (int row = has_headings ? 1 : 0, place = corner.y(); row < std::ssize(rows); ++row, ++place) {
            try {
                if (rows[row].size() != std::ssize(columns_))
                    throw InputError{"It has another number of cells than the first."};
                auto const same =
                    by_name ? named.find(rows[row][name_column_].trimmed().toStdString()) : named.end();
                if (by_name ? same != named.end() : place < model_.rowCount())
                    fill(by_name ? same->second : model_.index_of(place), rows[row]);
                else
                    add(rows[row]);
            } catch (InputError const& error) {
                throw InputError{"Nothing was pasted. Row " + std::to_string(row + 1) + ": " + error.what()};
            }
        }
    }

private:
    bool read_headings(QStringList const& cells) {
        for (auto const& cell : cells)
            columns_.push_back(column_headed(cell, model_, edit_.project().info.currency));
        auto const unknown = std::ranges::find(columns_, nullptr);
        // One such word may be a value: a profile called "profile", or a bus called "bus".
        if (unknown != columns_.end() && std::ssize(columns_) - std::ranges::count(columns_, nullptr) < 2) {
            columns_.clear();
            return false;
        }
        if (unknown != columns_.end())
            throw InputError{"Nothing was pasted. No column is headed " +
                             in_quotes(cells[unknown - columns_.begin()].toStdString()) +
                             "; use the table's headings, with their units."};
        if (std::set(columns_.begin(), columns_.end()).size() < columns_.size())
            throw InputError{"Nothing was pasted. Two columns have the same heading."};
        return true;
    }

    /// A conductor decides the impedance, and a kind decides which fields apply, so those go first.
    void fill(std::size_t index, QStringList const& cells) {
        for (bool const decides : {true, false})
            for (std::size_t column = 0; column < columns_.size(); ++column)
                if (Field const& field = *columns_[column];
                    decides == (field.type == FieldType::reference || field.type == FieldType::choice))
                    if (!is_pasted_copy_of_derived(index, field))
                        enter_cell(edit_, list_, index, field, cells[static_cast<qsizetype>(column)]);
    }

    /// A copied row has a line's conductor and also the figures that follow from it.
    bool is_pasted_copy_of_derived(std::size_t index, Field const& field) const {
        return field.is_derived_in(list_.at(edit_.project(), index)) &&
               std::ranges::count(columns_, "conductor", &Field::key) > 0;
    }

    void add(QStringList const& cells) {
        if (name_column_ == std::ssize(columns_))
            throw InputError{"It lies past the table's end. To add elements, paste their names too."};
        auto const blank = list_.blank();
        blank->id = cells[name_column_].trimmed().toStdString();
        if (taken_.empty())
            taken_ = taken_ids(edit_.project(), list_.key);
        if (blank->id.empty() || !taken_.insert(blank->id).second)
            throw InputError{blank->id.empty()
                                 ? "A name is needed."
                                 : "The name " + in_quotes(blank->id) + " is taken; choose another."};
        edit_.append(list_.key, *blank);
        std::size_t const index = list_.size(edit_.project()) - 1;
        fill(index, cells);
        for (auto const& field : list_.fields) {
            auto const column = std::ranges::find(columns_, &field) - columns_.begin();
            if (field.required && !field.is_derived_in(list_.at(edit_.project(), index)) &&
                cells.value(column).trimmed().isEmpty())
                throw InputError{"A new " + list_.singular + " needs " +
                                 in_quotes(column_heading(list_, field, edit_.project().info.currency)) +
                                 "."};
        }
    }

    Edit& edit_;
    ElementModel const& model_;
    ElementList const& list_;
    std::vector<Field const*> columns_;
    std::ptrdiff_t name_column_ = 0;
    std::unordered_set<std::string> taken_;
};

} // namespace

void enter_cell(Edit& edit, ElementList const& list, std::size_t index, Field const& field,
                QString const& text) {
    Element const& element = list.at(edit.project(), index);
    if (qs(shown_text(field, field.get(element))) == text.trimmed())
        return;
    ElementRef const name{list.key, element.id};
    try {
        set_field(edit, Located{&list, index}, field, parse_cell(field, text, edit.project()));
    } catch (InputError const& error) {
        throw InputError{describe(name) + ", " + field.label + ": " + error.what()};
    }
}

void paste_cells(Edit& edit, ElementModel const& model, std::vector<QStringList> const& rows, QPoint corner) {
    if (rows.empty())
        throw InputError{"The clipboard holds no cells."};
    CellPaster{edit, model}.paste(rows, corner);
}

} // namespace islet::ui
