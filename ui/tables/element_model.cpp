#include "ui/tables/element_model.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"
#include "studies/sweep/parameter.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <QRegularExpression>

#include <numeric>

namespace islet::ui {
namespace {

/// Numbers, also those that are names, in order of size; then other names, with "L2" before "L10".
std::pair<double, QString> sort_key(Field const& field, Value const& value) {
    static QRegularExpression const digits{"\\d+"};
    if (auto const* number = std::get_if<double>(&value))
        return {*number, {}};
    QString const text = qs(shown_text(field, value)).toLower();
    QString padded;
    qsizetype done = 0;
    for (auto runs = digits.globalMatch(text); runs.hasNext();) {
        auto const run = runs.next();
        padded += text.mid(done, run.capturedStart() - done) + run.captured().rightJustified(12, '0');
        done = run.capturedEnd();
    }
    return {std::numeric_limits<double>::infinity(), padded + text.mid(done)};
}

} // namespace

std::string column_heading(ElementList const& list, Field const& field, std::string const& currency) {
    bool const is_unclear =
        field.key.starts_with("soc_") || std::ranges::count(list.fields, field.label, &Field::label) > 1;
    return heading_text({is_unclear && !field.group.empty() ? field.group + ": " + field.label : field.label,
                         unit_text(field.unit, currency)});
}

std::string shown_text(Field const& field, Value const& value) {
    if (auto const* flag = std::get_if<bool>(&value))
        return *flag ? "yes" : "no";
    std::string const text = value_text(value);
    auto const choice = std::ranges::find(field.choices, text, &Choice::key);
    return choice == field.choices.end() ? text : choice->label;
}

ElementModel::ElementModel(Document& document) : document_{document}, list_{&list_of("buses")} {}

void ElementModel::show_list(ElementList const& list) {
    beginResetModel();
    list_ = &list;
    sort_column_ = -1;
    columns_.clear();
    for (auto const& field : list.fields)
        if (!field.is_opaque && field.type != FieldType::numbers && field.type != FieldType::records &&
            (field.group != "Position" || list.placement == Placement::node))
            columns_.push_back(&field);
    choose_rows();
    endResetModel();
}

void ElementModel::filter(QString const& text) {
    filter_ = text.trimmed();
    sort(sort_column_, sort_order_);
}

void ElementModel::sort(int column, Qt::SortOrder order) {
    beginResetModel();
    sort_column_ = column < columnCount() ? column : -1;
    sort_order_ = order;
    choose_rows();
    endResetModel();
}

void ElementModel::follow_project() {
    if (list_->size(document_.project()) != listed_size_)
        sort(sort_column_, sort_order_);
    else if (!rows_.empty())
        emit dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
}

std::function<bool(std::size_t)> ElementModel::filter_test() const {
    static QRegularExpression const comparison{R"(^(.+?)\s*(<=|>=|<|>|=)\s*(.+)$)"};
    auto const parts = comparison.match(filter_);
    auto const named = std::ranges::find_if(columns_, [&](Field const* field) {
        std::string const name = lower_case(parts.captured(1).toStdString());
        return field->key == name || lower_case(field->label) == name;
    });
    if (named == columns_.end())
        return [this](std::size_t index) {
            return filter_.isEmpty() || std::ranges::any_of(columns_, [&](Field const* field) {
                       return field->group != "Position" && qs(shown_text(*field, value(index, *field)))
                                                                .contains(filter_, Qt::CaseInsensitive);
                   });
        };
    return [this, field = *named, sign = parts.captured(2), text = parts.captured(3),
            limit = parse_number(parts.captured(3).toStdString())](std::size_t index) {
        Value const cell = value(index, *field);
        if (auto const* number = std::get_if<double>(&cell); number && limit)
            return sign.contains(*number < *limit ? '<' : (*number > *limit ? '>' : '='));
        return sign == "=" && qs(shown_text(*field, cell)).compare(text, Qt::CaseInsensitive) == 0;
    };
}

void ElementModel::choose_rows() {
    listed_size_ = list_->size(document_.project());
    rows_.resize(listed_size_);
    std::iota(rows_.begin(), rows_.end(), 0);
    std::erase_if(rows_, std::not_fn(filter_test()));
    if (sort_column_ < 0)
        return;
    std::vector<std::pair<double, QString>> keys(listed_size_);
    for (std::size_t const index : rows_)
        keys[index] = sort_key(field(sort_column_), value(index, field(sort_column_)));
    std::ranges::stable_sort(rows_, [&](std::size_t a, std::size_t b) {
        return sort_order_ == Qt::AscendingOrder ? keys[a] < keys[b] : keys[b] < keys[a];
    });
}

Value ElementModel::value(std::size_t index, Field const& field) const {
    // A view may ask between a deletion and the news of it.
    if (index >= list_->size(document_.project()))
        return {};
    Element const& element = list_->at(document_.project(), index);
    Value held = field.get(element);
    return !field.applies || field.applies(element) || held != field.default_value ? held : Value{};
}

QVariant ElementModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation == Qt::Vertical)
        return role == Qt::DisplayRole ? section + 1 : QVariant{};
    if (role == Qt::ToolTipRole)
        return as_tooltip(qs(field(section).help + "\nIn files: " + field(section).key));
    if (role == Qt::TextAlignmentRole)
        return QVariant::fromValue((is_numeric(field(section)) ? Qt::AlignRight : Qt::AlignLeft) |
                                   Qt::AlignVCenter);
    return role == Qt::DisplayRole
               ? qs(column_heading(*list_, field(section), document_.project().info.currency))
               : QVariant{};
}

QVariant ElementModel::data(QModelIndex const& cell, int role) const {
    if (role == Qt::TextAlignmentRole)
        return headerData(cell.column(), Qt::Horizontal, role);
    if (role == Qt::BackgroundRole && !flags(cell).testFlag(Qt::ItemIsEditable))
        return theme().window;
    if (role != Qt::DisplayRole && role != Qt::EditRole && role != Qt::ForegroundRole)
        return {};
    Field const& shown = field(cell.column());
    Value const held = value(rows_[cell.row()], shown);
    if (role == Qt::ForegroundRole)
        return held == shown.default_value && !shown.required ? theme().muted : theme().ink;
    return qs(shown_text(shown, held));
}

Qt::ItemFlags ElementModel::flags(QModelIndex const& cell) const {
    Qt::ItemFlags const plain = Qt::ItemIsEnabled | Qt::ItemIsSelectable;
    if (!cell.isValid() || rows_[cell.row()] >= list_->size(document_.project()))
        return plain;
    Element const& element = list_->at(document_.project(), rows_[cell.row()]);
    Field const& shown = field(cell.column());
    bool const is_open = !shown.is_derived_in(element) && (!shown.applies || shown.applies(element) ||
                                                           shown.get(element) != shown.default_value);
    return is_open ? plain | Qt::ItemIsEditable : plain;
}

bool ElementModel::setData(QModelIndex const& cell, QVariant const& text, int /*role*/) {
    emit typed(cell, text.toString());
    return true;
}

} // namespace islet::ui
