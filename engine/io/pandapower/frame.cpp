#include "io/pandapower/frame.hpp"

#include "model/problem.hpp"
#include "model/text.hpp"

namespace islet::pandapower {

Json parse_python_json(std::string_view text) {
    std::string mended;
    mended.reserve(text.size());
    bool in_string = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        std::string_view const rest = text.substr(at);
        if (!in_string &&
            (rest.starts_with("NaN") || rest.starts_with("Infinity") || rest.starts_with("-Infinity"))) {
            mended += "null";
            at += rest.find_first_of("Ny", 1);
        } else if (in_string && rest.starts_with('\\')) {
            mended += text.substr(at++, 2);
        } else {
            in_string = in_string != rest.starts_with('"');
            mended += rest.front();
        }
    }
    return parse_json(mended);
}

Frame::Frame(Json const& network, std::string name) : name_{std::move(name)} {
    auto const entry = network.find(name_);
    if (entry == network.end() || entry->is_null())
        return;
    Json table = entry->is_object() ? entry->value("_object", Json{}) : Json{};
    if (table.is_string())
        table = parse_python_json(table.get_ref<std::string const&>());
    auto const is_list = [&](char const* key) {
        return table.is_object() && table.contains(key) && table[key].is_array();
    };
    if (!is_list("columns") || !is_list("index") || !is_list("data") ||
        table["index"].size() != table["data"].size() ||
        !std::ranges::all_of(table["data"], [&](Json const& row) {
            return row.is_array() && row.size() == table["columns"].size();
        }))
        throw InputError{
            "The table {} is not as pandapower 2 or 3 writes it. Load the network in pandapower and "
            "save it again with to_json.",
            in_quotes(name_)};
    for (std::size_t column = 0; column < table["columns"].size(); ++column)
        if (table["columns"][column].is_string())
            columns_.emplace(table["columns"][column].get<std::string>(), column);
    index_ = std::move(table["index"]);
    data_ = std::move(table["data"]);
}

std::vector<Frame::Row> Frame::rows() const {
    std::vector<Row> all;
    all.reserve(size());
    for (std::size_t position = 0; position < size(); ++position)
        all.emplace_back(*this, position);
    return all;
}

std::string Frame::Row::index() const {
    Json const& index = frame_->index_[position_];
    if (!index.is_number())
        throw InputError{"The table {} has an index that is not a number. Renumber it.",
                         in_quotes(frame_->name_)};
    return exact(index.get<double>());
}

Json const* Frame::Row::cell(char const* column) const {
    auto const found = frame_->columns_.find(column);
    return found == frame_->columns_.end() || frame_->data_[position_][found->second].is_null()
               ? nullptr
               : &frame_->data_[position_][found->second];
}

std::optional<double> Frame::Row::maybe(char const* column) const {
    Json const* value = cell(column);
    if (!value)
        return std::nullopt;
    if (value->is_boolean())
        return value->get<bool>() ? 1 : 0;
    if (!value->is_number() || std::abs(value->get<double>()) > 1e30)
        throw InputError{"{}, {}: {} is not a usable number. Correct it in pandapower.", capitalised(label()),
                         column, in_quotes(value->dump())};
    return value->get<double>();
}

double Frame::Row::number(char const* column) const {
    if (auto const value = maybe(column))
        return *value;
    throw InputError{"{} has no {}. Give it one, or save the network again with pandapower 2 or later.",
                     capitalised(label()), column};
}

std::string Frame::Row::text(char const* column) const {
    Json const* value = cell(column);
    return value && value->is_string() ? value->get<std::string>() : "";
}

} // namespace islet::pandapower
