#include "io/json.hpp"

#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

/// Finds what the parser would accept in silence or choke on, before any value is built.
class Guard : public nlohmann::json_sax<Json> {
public:
    Guard(std::string_view text, std::size_t most_items) : text_{text}, most_items_{most_items} {}

    bool null() override { return count(); }
    bool boolean(bool) override { return count(); }
    bool number_integer(number_integer_t) override { return count(); }
    bool number_unsigned(number_unsigned_t) override { return count(); }
    bool number_float(number_float_t, string_t const&) override { return count(); }
    bool binary(binary_t&) override { return count(); }
    bool string(string_t& value) override {
        if (!levels_.empty() && levels_.back().key == "id")
            levels_.back().id = value;
        return count();
    }
    bool start_object(std::size_t) override { return enter(); }
    bool start_array(std::size_t) override { return enter(); }
    bool end_object() override { return leave(); }
    bool end_array() override { return leave(); }

    bool key(string_t& key) override {
        if (!levels_.back().keys.insert(key).second)
            throw InputError{"The key {} appears twice in {}. Keep one.", in_quotes(key), place()};
        levels_.back().key = key;
        return true;
    }

    bool parse_error(std::size_t position, std::string const& token, Json::exception const& error) override {
        std::string_view const before = text_.substr(0, std::min(position, text_.size()));
        std::string reason = error.what();
        if (reason.find("UTF-8") != std::string::npos)
            reason = "the text is not UTF-8. Save the file as UTF-8";
        else if (error.id == 406)
            reason = in_quotes(token) + " is too large a number";
        else if (auto const dash = reason.find(" - "); dash != std::string::npos)
            reason = reason.substr(dash + 3, reason.find("; last read") - dash - 3) +
                     ". Check the commas, quotes and brackets there";
        throw InputError{"This is not valid JSON. Line {}, column {}: {}.",
                         std::ranges::count(before, '\n') + 1, before.size() - (before.rfind('\n') + 1),
                         reason};
    }

private:
    struct Level {
        std::set<std::string> keys;
        std::string key, id;
        std::size_t items = 0;
    };

    std::string place() const {
        if (levels_.size() < 3)
            return levels_.size() < 2 ? "the project" : in_quotes(levels_[0].key);
        return fmt::format("item {} of {}{}", levels_[1].items, in_quotes(levels_[0].key),
                           levels_[2].id.empty() ? "" : " (" + in_quotes(levels_[2].id) + ")");
    }

    bool count() {
        if (!levels_.empty() && ++levels_.back().items > most_items_)
            throw InputError{"A list in {} is longer than the limit of {} values. Take a longer step.",
                             place(), fixed(limits::series_rows, 0)};
        return true;
    }

    bool enter() {
        count();
        if (std::ssize(levels_) == limits::nesting)
            throw InputError{"It is nested more than {} levels deep, which is the limit.", limits::nesting};
        levels_.emplace_back();
        return true;
    }

    bool leave() {
        levels_.pop_back();
        return true;
    }

    std::string_view text_;
    std::size_t most_items_;
    std::vector<Level> levels_;
};

Json guarded_parse(std::string_view text, std::size_t most_items) {
    Guard guard{text, most_items};
    Json::sax_parse(text, &guard);
    return Json::parse(text);
}

} // namespace

Json parse_json(std::string_view text) {
    if (trimmed(text).empty())
        throw InputError{"The file is empty."};
    // Its values take many times the room of their text.
    if (static_cast<double>(text.size()) > limits::memory_bytes / 10)
        throw InputError{"It is too large to read as JSON within the limit of memory. Split it."};
    return guarded_parse(text, limits::series_rows);
}

Json parse_stored_json(std::string_view text) {
    return guarded_parse(text, text.size());
}

std::string json_string(std::string const& text) {
    return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace islet
