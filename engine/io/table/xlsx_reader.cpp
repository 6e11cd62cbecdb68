#include "io/table/merged_cells.hpp"
#include "io/table/xlsx.hpp"
#include "io/xml.hpp"
#include "model/calendar.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/text.hpp"

#include <QRegularExpression>

#include <fmt/format.h>
#include <zip.h>

#include <cmath>
#include <utility>

namespace islet {
namespace {

using Attributes = XmlReader::Attributes;

[[noreturn]] void refuse_as_damaged() {
    throw InputError{"This is not an .xlsx workbook, or it is damaged. Save it again as .xlsx or .csv."};
}

[[noreturn]] void refuse_as_too_large() {
    throw InputError{"Unpacked, it is larger than the limit of {} MB. Split it.", limits::file_bytes >> 20U};
}

std::size_t index_from(std::string_view text) {
    return static_cast<std::size_t>(std::clamp(parse_number(text).value_or(0), 0.0, 1e9));
}

class Archive {
public:
    explicit Archive(std::string_view bytes) {
        zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
        zip_.reset(source ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr);
        if (!zip_) {
            zip_source_free(source);
            refuse_as_damaged();
        }
    }

    /// False if there is no such part.
    bool read(std::string const& part, XmlReader& reader) {
        zip_stat_t about;
        if (zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &about) != 0)
            return false;
        if (about.size > limits::file_bytes - unpacked_)
            refuse_as_too_large();
        std::unique_ptr<zip_file_t, decltype(&zip_fclose)> const file{
            zip_fopen_index(zip_.get(), about.index, 0), zip_fclose};
        std::string piece(std::size_t{1} << 16U, '\0');
        for (zip_int64_t length = 1; length > 0;) {
            length = file ? zip_fread(file.get(), piece.data(), piece.size()) : -1;
            if (length < 0)
                refuse_as_damaged();
            unpacked_ += static_cast<std::size_t>(length);
            if (unpacked_ > limits::file_bytes)
                refuse_as_too_large();
            reader.feed({piece.data(), static_cast<std::size_t>(length)}, length == 0);
        }
        return true;
    }

private:
    std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
    std::size_t unpacked_ = 0;
};

enum class Shown { number, percent, date, date_and_time, time };

Shown shown_by_code(std::string_view code) {
    std::string letters;
    for (std::size_t at = 0; at < code.size(); ++at) {
        bool const is_elapsed = lower_case(code.substr(at, 2)) == "[h";
        if ((code[at] == '"' || code[at] == '[') && !is_elapsed)
            at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
        else if (code[at] == '\\' || code[at] == '_' || code[at] == '*')
            ++at;
        else
            letters += code[at];
    }
    letters = lower_case(letters);
    bool const has_time = letters.find_first_of("hs") != std::string::npos;
    if (letters.find_first_of("dy") != std::string::npos)
        return has_time ? Shown::date_and_time : Shown::date;
    if (letters.find('%') != std::string::npos)
        return Shown::percent;
    return has_time ? Shown::time : Shown::number;
}

Shown shown_by_built_in(std::size_t id) {
    if (id == 9 || id == 10)
        return Shown::percent;
    if (id == 22)
        return Shown::date_and_time;
    if ((id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47))
        return Shown::time;
    return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? Shown::date
                                                                                      : Shown::number;
}

/// A workbook writes what XML cannot hold as _x000D_.
std::string without_escapes(std::string text) {
    static QRegularExpression const escape{"_x([0-9A-Fa-f]{4})_"};
    if (text.find("_x") == std::string::npos)
        return text;
    QString const escaped = QString::fromStdString(text);
    QString plain;
    qsizetype done = 0;
    for (auto const& found : escape.globalMatch(escaped)) {
        plain +=
            escaped.mid(done, found.capturedStart() - done) + QChar{found.captured(1).toUShort(nullptr, 16)};
        done = found.capturedEnd();
    }
    return (plain + escaped.mid(done)).toStdString();
}

bool is_true(std::string_view flag) {
    return flag == "1" || flag == "true";
}

struct UncalculatedFormula : InputError {
    UncalculatedFormula(std::string const& sheet, std::size_t row)
        : InputError{"{}: Row {} has a formula with no result, since it was never calculated. Open the "
                     "workbook in a spreadsheet program, recalculate it, and save it again.",
                     in_quotes(sheet), row} {}
};

class Workbook {
public:
    Workbook(std::string_view bytes, Notes& notes) : archive_{bytes}, notes_{notes} {}

    std::vector<Sheet> read() {
        auto const parts = read_sheet_list();
        read_strings();
        read_styles();
        std::vector<Sheet> sheets;
        std::vector<std::string> hidden;
        for (auto const& part : parts) {
            try {
                Sheet sheet{read_cells(part), Sheet::private_separator, part.name};
                sheet.set_hidden(part.is_hidden);
                if (sheet.size() == 0)
                    continue;
                sheets.push_back(std::move(sheet));
            } catch (UncalculatedFormula const&) {
                if (!part.is_hidden)
                    throw;
            }
            if (part.is_hidden)
                hidden.push_back(in_quotes(part.name));
        }
        if (std::ranges::all_of(sheets, &Sheet::is_hidden))
            throw InputError{hidden.empty() ? "The workbook is empty."
                                            : "Only hidden sheets of the workbook hold anything. Show the "
                                              "one to read, and save it again."};
        if (!hidden.empty())
            add_line(notes_, "Hidden sheets are left out: {}.", listed(hidden));
        std::ranges::stable_partition(sheets, std::not_fn(&Sheet::is_hidden));
        return sheets;
    }

private:
    struct Part {
        std::string name, file;
        bool is_hidden = false;
    };

    std::vector<Part> read_sheet_list() {
        std::map<std::string, std::string> targets;
        XmlReader links, book;
        links.on_start = [&](std::string_view, Attributes const& link) {
            std::string const target{link["Target"]};
            targets[std::string{link["Id"]}] = target.starts_with('/') ? target.substr(1) : "xl/" + target;
        };
        std::vector<Part> parts;
        book.on_start = [&](std::string_view name, Attributes const& attributes) {
            if (name == "sheet")
                parts.push_back({attributes["name"].empty() ? "Sheet" : std::string{attributes["name"]},
                                 targets[std::string{attributes["id"]}],
                                 attributes["state"].ends_with("idden")});
            awaits_calculation_ =
                awaits_calculation_ || (name == "calcPr" && is_true(attributes["fullCalcOnLoad"]));
            if (name == "workbookPr" && is_true(attributes["date1904"]))
                days_to_1970_ = 24107;
        };
        if (!archive_.read("xl/_rels/workbook.xml.rels", links) || !archive_.read("xl/workbook.xml", book))
            refuse_as_damaged();
        return parts;
    }

    void read_strings() {
        bool in_text = false, in_phonetics = false;
        XmlReader reader;
        reader.on_start = [&](std::string_view name, Attributes const&) {
            if (name == "si")
                strings_.emplace_back();
            in_phonetics = in_phonetics || name == "rPh";
            in_text = name == "t" && !in_phonetics && !strings_.empty();
        };
        reader.on_end = [&](std::string_view name) {
            in_text = false;
            in_phonetics = in_phonetics && name != "rPh";
        };
        reader.on_text = [&](std::string_view text) {
            if (in_text)
                strings_.back() += text;
        };
        archive_.read("xl/sharedStrings.xml", reader);
    }

    void read_styles() {
        std::map<std::size_t, Shown> custom;
        bool in_cell_styles = false;
        XmlReader reader;
        reader.on_start = [&](std::string_view name, Attributes const& attributes) {
            std::size_t const id = index_from(attributes["numFmtId"]);
            if (name == "numFmt")
                custom[id] = shown_by_code(attributes["formatCode"]);
            else if (name == "xf" && in_cell_styles)
                styles_.push_back(custom.contains(id) ? custom[id] : shown_by_built_in(id));
            in_cell_styles = in_cell_styles || name == "cellXfs";
        };
        reader.on_end = [&](std::string_view name) { in_cell_styles = in_cell_styles && name != "cellXfs"; };
        archive_.read("xl/styles.xml", reader);
    }

    std::string number_text(double number, Shown shown) const {
        if (shown == Shown::percent)
            return number_text(tidy(100 * number), Shown::number) + '%';
        if (shown == Shown::number || number < 0 || number > 2e6) {
            // A fourth decimal shows that the point is not a thousands separator.
            std::string const text = exact(number);
            return text.size() > 4 && text[text.size() - 4] == '.' ? text + "0" : text;
        }
        std::int64_t const seconds = std::llround(number * 86400);
        if (number <= 1 || (shown == Shown::time && number < 2))
            return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        std::string const text = start_text(seconds / 60 - days_to_1970_ * minutes_a_day);
        return shown == Shown::date && seconds % 86400 == 0 ? text.substr(0, 10)
                                                            : fmt::format("{}:{:02}", text, seconds % 60);
    }

    std::string content_of(std::string value, std::string const& type, std::size_t style) const {
        if (type == "s" && !value.empty()) {
            if (index_from(value) >= strings_.size())
                refuse_as_damaged();
            value = strings_[index_from(value)];
        } else if (type == "b") {
            value = value == "1" ? "true" : "false";
        } else if (auto const number = type.empty() || type == "n" ? parse_number(value) : std::nullopt) {
            return number_text(*number, style < styles_.size() ? styles_[style] : Shown::number);
        }
        std::string quoted = "\"";
        for (char const letter : without_escapes(std::move(value)))
            quoted.append(letter == '"' ? 2 : 1, static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
        return quoted + '"';
    }

    std::string read_cells(Part const& part) {
        constexpr std::size_t most_rows = 1'048'576, most_columns = 16'384;
        std::string text, value, type;
        std::size_t row = 0, column = 0, separators = 0, style = 0;
        bool in_value = false, is_formula = false;
        std::vector<MergedRange> merged;
        // For each column with formulas, the row of the first; 0 once one of them has a result other than 0.
        std::map<std::size_t, std::size_t> all_zero_from;
        std::size_t hidden_rows = 0;
        XmlReader reader;
        reader.on_start = [&](std::string_view name, Attributes const& attributes) {
            in_value = name == "v" || name == "t";
            is_formula = name != "c" && (is_formula || name == "f");
            if (name == "row") {
                std::size_t const next = std::max(row + 1, std::min(index_from(attributes["r"]), most_rows));
                text.append(next - std::max<std::size_t>(row, 1), '\n');
                row = next;
                column = separators = 0;
                hidden_rows += is_true(attributes["hidden"]) ? 1 : 0;
            } else if (name == "mergeCell") {
                std::string_view const range = attributes["ref"];
                merged.push_back({CellPlace::of(range.substr(0, range.find(':'))),
                                  CellPlace::of(range.substr(range.find(':') + 1))});
            } else if (name == "c") {
                column = std::max(column + 1, CellPlace::of(attributes["r"]).column);
                type = attributes["t"];
                style = index_from(attributes["s"]);
                value.clear();
            }
        };
        reader.on_text = [&](std::string_view piece) { value += in_value ? piece : ""; };
        reader.on_end = [&](std::string_view name) {
            in_value = false;
            if (name != "c" || (value.empty() && (!is_formula || type == "str")))
                return;
            if (value.empty())
                throw UncalculatedFormula{part.name, row};
            if (is_formula)
                all_zero_from.try_emplace(column, row).first->second *= value == "0" ? 1 : 0;
            if (column > most_columns || column <= separators)
                refuse_as_damaged();
            text.append(column - 1 - std::exchange(separators, column - 1), Sheet::private_separator);
            text += content_of(std::move(value), type, style);
            value.clear();
            if (written_ + text.size() > limits::file_bytes)
                refuse_as_too_large();
        };
        archive_.read(part.file, reader);
        // A script that cannot calculate writes 0 for every result, and asks the next program to do the work.
        for (auto const& formulas : all_zero_from)
            if (awaits_calculation_ && formulas.second > 0)
                throw UncalculatedFormula{part.name, formulas.second};
        if (std::size_t const ranges = spread_merged_cells(text, merged); ranges > 0 && !part.is_hidden)
            add_line(notes_, "In {}, the value of merged cells counts for each of them ({}).",
                     in_quotes(part.name), counted(ranges, "range", "ranges"));
        if (hidden_rows > 0 && !part.is_hidden)
            add_line(notes_, "Warning: {} has {}, read like the others.", in_quotes(part.name),
                     counted(hidden_rows, "hidden row", "hidden rows"));
        written_ += text.size();
        if (written_ > limits::file_bytes)
            refuse_as_too_large();
        return text;
    }

    Archive archive_;
    Notes& notes_;
    bool awaits_calculation_ = false;
    std::vector<std::string> strings_;
    std::vector<Shown> styles_;
    std::int64_t days_to_1970_ = 25569;
    std::size_t written_ = 0;
};

} // namespace

std::vector<Sheet> read_xlsx(std::string_view bytes, Notes& notes) {
    return Workbook{bytes, notes}.read();
}

} // namespace islet
