#include "io/series/preamble.hpp"

#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/series/stamp.hpp"
#include "io/table/numbers.hpp"

#include <QRegularExpression>
#include <QTimeZone>

#include <set>

namespace islet {
namespace {

using Statements = std::vector<std::pair<std::string, std::string>>;

QRegularExpressionMatch search(QRegularExpression const& pattern, std::string const& text) {
    return pattern.match(QString::fromStdString(text));
}

/// "a: 1, b in kW" holds two, and so does a row of two labels over a row of two values.
void add_statements(Sheet const& sheet, std::size_t row, bool has_row_below, Statements& statements) {
    constexpr std::size_t most_cells = 40, longest_text = 400;
    static QRegularExpression const clause{
        R"re("?([^:=,;{}"]+?)"?(?:\s*[:=]\s*|\s+in\s+|\s{2,})"?((?:[^,;{}"]|(?<=\d),(?=\d))+))re"};
    static QRegularExpression const cut_figure{R"([:=]\s*\d{1,3}$)"},
        rest_of_figure{R"(^\d{1,3}(\.\d+)?\s*[kM]?W)"};
    Cells const cells = sheet.cells(row), below = has_row_below ? sheet.cells(row + 1) : Cells{};
    for (std::size_t at = 0; at < std::min(cells.size(), most_cells); ++at) {
        std::string label = cell_text(cells[at].substr(0, longest_text));
        // The comma of "Size: 1,950 kWp" was taken for a separator.
        if (sheet.separator() == ',' && search(cut_figure, label).hasMatch() &&
            search(rest_of_figure, cell_text(cell_at(cells, at + 1))).hasMatch())
            label += "," + cell_text(cells[++at].substr(0, longest_text));
        // Twice, since "Units: time in UTC" holds a statement within a statement.
        for (auto const& found : clause.globalMatch(QString::fromStdString(label))) {
            statements.emplace_back(found.captured(1).toStdString(),
                                    found.captured(2).trimmed().toStdString());
            if (auto const inner = clause.match(found.captured(2)); inner.hasMatch())
                statements.emplace_back(inner.captured(1).toStdString(),
                                        inner.captured(2).trimmed().toStdString());
        }
        if (label.empty())
            continue;
        if (!cell_at(below, at).empty() && std::ranges::none_of(cells, is_number) &&
            below.size() >= filled_count(cells) && filled_count(cells) > 2)
            statements.emplace_back(label, cell_text(below[at].substr(0, longest_text)));
        else
            statements.emplace_back(
                label, cell_text(cell_at(cells, at + 1).substr(0, longest_text)) +
                           (parse_unit(cell_at(cells, at + 2)) || folded(cell_at(cells, at + 2)) == "kwp"
                                ? " " + cell_text(cells[at + 2])
                                : ""));
    }
}

/// With each decimal mark that can read it.
std::vector<double> sizes_in(QString const& figure, double unit_kw) {
    std::vector<double> sizes;
    for (auto const mark : {DecimalMark::point, DecimalMark::comma})
        if (auto const size = read_number(figure.toStdString(), mark);
            size > 0 && std::ranges::count(sizes, *size * unit_kw) == 0)
            sizes.push_back(*size * unit_kw);
    return sizes;
}

std::optional<int> offset_stated(std::string const& label, std::string const& value) {
    // Not "12:00 UTC", which dates the export; nor "GMT/BST" or "(UTC) Dublin", which name a local clock.
    static QRegularExpression const pattern{
        R"(^(?:[^0-9]*[^0-9\s]\s+|[^0-9]*\()?((?:utc|gmt)(?:\s?[+-]\s?\d+(?::\d+)?)?)\)?[\s.]*$)"};
    if (mentions(label + " " + value, {"local", "created", "generated", "exported", "downloaded", "issued",
                                       "printed", "updated", "site"}) ||
        !mentions(label, {"time", "times",  "timestamp", "timestamps",  "timezone", "tz",   "zone",
                          "date", "dates",  "datetime",  "hours",       "stamps",   "data", "values",
                          "zeit", "zeiten", "zeitzone",  "zeitstempel", "fuseau",   "heure"}))
        return std::nullopt;
    auto const found = search(pattern, folded(value.empty() ? label : value));
    return found.hasMatch() ? parse_utc_offset(found.captured(1).remove(' ').toStdString()) : std::nullopt;
}

std::vector<double> rating_stated(std::string const& label, std::string const& value) {
    static QRegularExpression const unit{R"((?<![a-z])([km]?w)(?:p|c|dc)?(?![a-z/]))"},
        figure{R"(^(\d(?:[\d.,']|\s(?=\d{3}))*)\s*([a-z]*))"};
    if (!mentions(label,
                  {"size", "capacity", "nominal power", "peak power", "rated", "rating", "nameplate",
                   "installed", "nennleistung", "anlagengröße", "anlagenleistung", "puissance crête"}) ||
        mentions(label,
                 {"inverter", "battery", "storage", "contract", "contracted", "connection", "agreed",
                  "import", "export", "subscribed", "ratio", "factor", "module", "panel", "ac", "grid"}))
        return {};
    auto const number = search(figure, folded(value));

    auto const symbol = search(unit, folded(label) + " " + number.captured(2).toStdString());
    // Simulators that list their parameters give a bare "capacity" in kW.
    bool const is_bare = folded(label) == "capacity" && number.captured(2).isEmpty();
    auto const in = parse_unit(is_bare ? "kW" : symbol.captured(1).toStdString());
    return in ? sizes_in(number.captured(1), in->size) : std::vector<double>{};
}

/// Where several sizes are stated, the table may be of any one, or of all together.
std::vector<double> ratings_in(Statements const& statements) {
    std::set<double> sizes;
    double total = 0;
    auto const add = [&](std::vector<double> const& stated) {
        sizes.insert(stated.begin(), stated.end());
        total += stated.empty() ? 0 : stated.front();
    };
    std::set<std::string> labels;
    for (auto const& [label, value] : statements)
        if (labels.insert(label).second)
            add(rating_stated(label, value));
    if (sizes.empty())
        for (auto const& statement : statements)
            if (labels.erase(statement.first) > 0)
                add(peak_kw_in(statement.first));
    if (sizes.size() > 1)
        sizes.insert(total);
    return {sizes.begin(), sizes.end()};
}

std::optional<bool> ends_stated(std::string const& line) {
    static QRegularExpression const pattern{
        R"(\b(end|start|beginning) of (?:the |each |every |its )?(?:interval|period|step|hour)|(?:interval|period|hour)[ -](end|beginn)ing\b(?!.*\d))"};
    auto const found = search(pattern, folded(line));
    return found.hasMatch() ? std::optional{found.captured(1) == "end" || found.captured(2) == "end"}
                            : std::nullopt;
}

std::string zone_named(std::string const& value) {
    static QRegularExpression const pattern{
        "^(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)/[A-Za-z_/-]+"};
    QByteArray const name = search(pattern, value).captured().toUtf8();
    return !name.isEmpty() && QTimeZone{name}.isValid() ? name.toStdString() : "";
}

} // namespace

bool names_units(std::string const& heading) {
    return mentions(heading, {"unit", "units", "uom", "einheit", "maßeinheit", "unite", "unité", "unidad",
                              "unità", "eenheid", "enhet", "enhed", "yksikkö", "jednostka"});
}

std::vector<double> peak_kw_in(std::string const& text) {
    static QRegularExpression const pattern{R"((\d(?:[\d.,']|\s(?=\d{3}))*)[ _]?([km])w[pc](?![a-z]))"};
    auto const found = search(pattern, folded(text));
    return sizes_in(found.captured(1), found.captured(2) == "m" ? 1000 : 1);
}

Preamble Preamble::of(Sheet const& sheet, std::size_t title_rows) {
    constexpr std::size_t most_legend_rows = 15;
    Preamble preamble;
    for (std::size_t row = 0; row < title_rows; ++row)
        add_statements(sheet, row, row + 1 < title_rows, preamble.statements);
    for (auto const& [label, value] : preamble.statements) {
        if (!preamble.utc_offset_min)
            preamble.utc_offset_min = offset_stated(label, value);
        if (!preamble.stamps_are_ends)
            preamble.stamps_are_ends = ends_stated(fmt::format("{} {}", label, value));
        if (preamble.zone.empty())
            preamble.zone = zone_named(value);
    }
    preamble.ratings_kw = ratings_in(preamble.statements);
    for (std::size_t row = sheet.size() - 1; row > title_rows + 1 && row + most_legend_rows >= sheet.size() &&
                                             filled_count(sheet.cells(row)) == 1;
         --row)
        if (sheet.text(row).find_first_of("0123456789") != 0)
            add_statements(sheet, row, false, preamble.statements);
    return preamble;
}

std::optional<SeriesUnit> Preamble::unit_of(std::string const& heading) const {
    std::string const name = folded(heading);
    for (auto const& [label, value] : statements) {
        std::string_view subject = label;
        subject.remove_prefix(std::min(subject.find_first_not_of("# "), subject.size()));
        // With a figure before it, a unit is that figure's: "Consumption: 856 kWh".
        if (value.find_first_of("0123456789") != 0 && folded(subject) == name)
            if (auto unit = unit_in_heading(value))
                return unit;
    }
    return std::nullopt;
}

std::optional<SeriesUnit> Preamble::common_unit() const {
    for (auto const& [label, value] : statements)
        if (names_units(label) ||
            mentions(label, {"values", "data", "readings", "figures", "werte", "angaben", "valeurs"}))
            if (auto unit = parse_unit(value.ends_with('.') ? value.substr(0, value.size() - 1) : value))
                return unit;
    return std::nullopt;
}

} // namespace islet
