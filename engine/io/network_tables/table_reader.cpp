#include "io/catalogue.hpp"
#include "io/encoding.hpp"
#include "io/network_tables/network_tables.hpp"
#include "io/network_tables/sections.hpp"
#include "io/series/stamp.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"
#include "model/field_text.hpp"
#include "model/limits.hpp"
#include "model/map_frame.hpp"
#include "model/ratings.hpp"
#include "model/unique_ids.hpp"

#include <fmt/format.h>

#include <set>

namespace islet {
namespace {

using Figures = std::map<std::string, Value, std::less<>>;

std::optional<double> number_in(Figures const& figures, std::string_view key) {
    auto const found = figures.find(key);
    return found == figures.end() ? std::nullopt : std::optional{std::get<double>(found->second)};
}

bool is_numeric(Field const& field) {
    return field.type == FieldType::number || field.type == FieldType::whole_number ||
           field.type == FieldType::varying;
}

/// The apostrophe that keeps a spreadsheet from running text as a formula is no part of it.
std::string text_in(std::string_view cell) {
    return cell_text(cell.size() > 1 && cell[0] == '\'' &&
                             std::string_view{"=+-@'"}.find(cell[1]) != std::string_view::npos
                         ? cell.substr(1)
                         : cell);
}

class TableReader {
public:
    explicit TableReader(TableFormat const& format) : format_{format} {}

    ImportedNetwork read(std::vector<Sheet> const& sheets, std::string const& name) {
        project_.info.name = is_utf8(name) ? name : "";
        std::vector<Section> sections;
        for (auto const& sheet : sheets) {
            auto const found = sections_of(sheet);
            sections.insert(sections.end(), found.begin(), found.end());
            if (found.empty() && !sheet.name().empty())
                notes_.add("These hold no table of a network, and were passed over", in_quotes(sheet.name()));
        }
        // Ids are handed out, and voltages looked up, in this order.
        std::ranges::stable_sort(sections, {},
                                 [](Section const& section) { return section.list->key != "buses"; });
        find_profiles(sections);
        settle_decimal_mark(sections);
        reserve_ids(sections);
        for (auto const& section : sections)
            read_section(section);
        if (project_.buses.empty())
            throw InputError{"No table of buses or lines was found. Buses need the headings id and kv; lines "
                             "need from, to, r_ohm "
                             "and x_ohm; loads need bus and p_kw."};
        place_buses(project_, coordinates_, true);
        limits::require_buses(project_.buses.size());
        settle_conductors(project_);
        ensure_a_source();
        return {std::move(project_), notes_.lines(), std::move(columns_)};
    }

private:
    template <class Visit>
    static void for_each_cell(std::vector<Section> const& sections, Visit visit) {
        Cells cells;
        for (auto const& section : sections) {
            for (std::size_t row = section.first_row; row < section.end_row; ++row) {
                section.sheet->split(row, cells);
                for (std::size_t column = 0; column < std::min(cells.size(), section.headings.size());
                     ++column)
                    if (section.headings[column].field)
                        visit(*section.headings[column].field, cells[column]);
            }
        }
    }

    void find_profiles(std::vector<Section> sections) {
        std::erase_if(sections, [](Section const& section) { return section.list->key != "profiles"; });
        for_each_cell(sections, [&](Field const& field, std::string_view cell) {
            if (field.key == "id" && !cell.empty())
                profile_ids_.insert(text_in(cell));
        });
    }

    /// Even one that looks like a number.
    bool names_a_profile(Field const& field, std::string_view cell) const {
        return field.type == FieldType::varying && profile_ids_.contains(text_in(cell));
    }

    void settle_decimal_mark(std::vector<Section> const& sections) {
        for (auto const& section : sections)
            if (section.list->key == "buses" || section.list->key == "lines")
                limits::require_buses((section.end_row - section.first_row) /
                                      (section.list->key == "lines" ? 2 : 1));
        DecimalEvidence evidence;
        for_each_cell(sections, [&](Field const& field, std::string_view cell) {
            if (is_numeric(field) && !evidence.is_ample() && !names_a_profile(field, cell))
                evidence.add(cell.substr(0, cell.find('%')));
        });
        mark_ = format_.decimal
                    ? *format_.decimal
                    : evidence.verdict(sections.empty() ? ',' : sections.front().sheet->separator());
    }

    /// Tables number their buses, lines and loads each from 1, while a project's ids are all different.
    void reserve_ids(std::vector<Section> const& sections) {
        if (std::ranges::any_of(sections,
                                [](Section const& section) { return section.list->key == "buses"; }))
            return;
        buses_are_implied_ = true;
        std::set<std::string> ends;
        for_each_cell(sections, [&](Field const& field, std::string_view cell) {
            if (field.target_list == "buses" && ends.insert(text_in(cell)).second)
                ids_.take(text_in(cell));
        });
    }

    static std::string place(Section const& section, std::size_t row) {
        return fmt::format("{}{}",
                           section.sheet->name().empty() ? "" : in_quotes(section.sheet->name()) + ", ",
                           section.sheet->name().empty() ? section.sheet->place(row)
                                                         : lower_case(section.sheet->place(row)));
    }

    static std::string use_of(ColumnHeading const& heading) {
        if (!heading.field)
            return {};
        std::string const unit = unit_text(heading.field->unit, "");
        return heading.field->label + (unit.empty() ? "" : " (" + unit + ")") +
               (heading.factor == 1 ? "" : fmt::format(", times {:g}", heading.factor));
    }

    void check_headings(Section const& section) {
        Cells const names = section.sheet->cells(section.heading_row);
        std::set<std::string> keys;
        for (std::size_t column = 0; column < names.size(); ++column) {
            Field const* field = section.headings[column].field;
            std::string const name = cell_text(names[column]);
            if (!name.empty())
                columns_.push_back({section.list->title + ": " + name,
                                    section.first_row < section.end_row
                                        ? cell_text(cell_at(section.sheet->cells(section.first_row), column))
                                        : "",
                                    use_of(section.headings[column])});
            if (std::string const hint =
                    name.size() > 5 ? suggestion(name, keys_of(section.list->fields)) : "";
                !field && !name.empty())
                notes_.add("Islet has no use for these columns",
                           in_quotes(name) + " of " + lower_case(section.list->title) +
                               (hint.empty() ? "" : " (" + hint.substr(1) + ")"));
            if (field && section.headings[column].lacks_unit)
                throw InputError{
                    "{}: the column {} gives no unit that Islet can convert. Call it {}, for values in {}.",
                    place(section, section.heading_row), in_quotes(name), field->key,
                    unit_text(field->unit, "")};
            if (field && field->key != "id" && !keys.insert(field->key).second)
                throw InputError{"{}: two columns give {}. Remove one.", place(section, section.heading_row),
                                 field->key};
        }
    }

    Value value_of(ColumnHeading const& heading, std::string_view cell) const {
        Field const& field = *heading.field;
        std::string const text = text_in(cell), word = folded(text);
        if (names_a_profile(field, cell))
            return text_in(cell);
        if (auto const hundredths = is_numeric(field) && cell.ends_with('%')
                                        ? read_number(trimmed(cell.substr(0, cell.size() - 1)), mark_)
                                        : std::nullopt) {
            if (!field.unit.starts_with('%') && !field.unit.empty() && field.unit != "p.u.")
                throw InputError{"{} is a percentage, and this is in {}. Correct the cell or its format.",
                                 in_quotes(text), unit_text(field.unit, "")};
            return field.unit.starts_with('%') ? *hundredths : tidy(*hundredths / 100);
        }
        if (auto const number = is_numeric(field) ? read_number(cell, mark_) : std::nullopt)
            return heading.factor == 1 ? *number : tidy(*number * heading.factor);
        if (is_numeric(field) && field.type != FieldType::varying &&
            (is_number(cell) || text.find_first_of("0123456789") > 1))
            throw InputError{"{} is not a number with a decimal {}. Correct it.", in_quotes(text),
                             mark_ == DecimalMark::point ? "point" : "comma"};
        if (field.key == "switch" && (word == "0" || word == "false" || word == "off" || word == "1" ||
                                      word == "true" || word == "on"))
            return std::string{word == "0" || word == "false" || word == "off" ? "open" : "none"};
        // A spreadsheet rewrites a date in its own manner.
        if (auto const stamp = field.key == "start" && field.type == FieldType::text && !parse_start(text)
                                   ? parse_stamp(text)
                                   : std::nullopt;
            stamp && stamp->order)
            if (auto const midnight = stamp->midnight(*stamp->order))
                return start_text(*midnight + stamp->second_of_day.value_or(0) / 60);
        return field.type == FieldType::varying
                   ? Value{text}
                   : parse_value(field, field.type == FieldType::choice ? word : text);
    }

    Figures figures_in(Section const& section, Cells const& cells) const {
        Figures figures;
        for (std::size_t column = 0; column < cells.size(); ++column) {
            Field const* field = column < section.headings.size() ? section.headings[column].field : nullptr;
            if (column >= section.headings.size() && !cells[column].empty() &&
                section.sheet->separator() == ',')
                throw InputError{"It has more cells than there are headings. Remove the extra comma, or "
                                 "quote the cell that holds it."};
            if (!field || cells[column].empty() || (cells[column] == "-" && !field->required))
                continue;
            try {
                Value value = value_of(section.headings[column], cells[column]);
                if (auto const fault = range_fault(*field, value))
                    throw InputError{*fault};
                // Of a number and a name, the number is what other tables refer to.
                if (figures.contains(field->key) &&
                    folded(section.sheet->cells(section.heading_row)[column]).ends_with("name"))
                    continue;
                figures[field->key] = std::move(value);
            } catch (InputError const& error) {
                throw InputError{"In column {}, {}",
                                 in_quotes(cell_text(section.sheet->cells(section.heading_row)[column])),
                                 error.what()};
            }
        }
        return figures;
    }

    void read_section(Section const& section) {
        check_headings(section);
        Cells cells;
        for (std::size_t row = section.first_row; row < section.end_row; ++row) {
            section.sheet->split(row, cells);
            bool const is_total =
                row + 1 == section.end_row && std::ranges::any_of(cells, [](std::string_view cell) {
                    return lower_case(cell) == "total" || lower_case(cell) == "sum";
                });
            if (is_total || cells.front().starts_with("```")) {
                notes_.add("Rows of totals or remarks are left out", place(section, row));
                continue;
            }
            try {
                add_element(*section.list, figures_in(section, cells));
            } catch (InputError const& error) {
                throw InputError{"{}: {}", place(section, row), error.what()};
            }
        }
    }

    std::string id_for(ElementList const& list, Figures& figures) {
        auto const text = [&](char const* key) {
            return figures.contains(key) ? value_text(figures[key]) : "";
        };
        std::string id = text("id");
        if (id.empty() && (list.placement == Placement::node || list.placement == Placement::not_drawn))
            throw InputError{"The {} has no id. Give it one.", list.singular};
        if (list.placement == Placement::not_drawn)
            return id;
        std::string const stem =
            list.key == "lines" ? "L" : (list.key == "transformers" ? "T" : list.singular);
        if (id.empty())
            return ids_.take(
                stem + (list.placement == Placement::link ? text("from") + "-" + text("to") : text("bus")));
        if (!ids_by_list_[list.key].insert(id).second)
            throw InputError{"Another {} has the id {}. Rename one.", list.singular, in_quotes(id)};
        if (ids_.take(id) == id)
            return id;
        notes_.add("Where an id is taken by another table, the kind is put before it, as in", stem + id);
        return ids_.take(stem + id);
    }

    void add_element(ElementList const& list, Figures figures) {
        if (list.key == "profiles") {
            add_profile_value(figures);
            return;
        }
        if (!list.key.empty())
            figures["id"] = id_for(list, figures);
        if (list.key == "lines")
            complete_line(figures);
        if (auto const factor = number_in(figures, "power_factor");
            factor && figures.contains("p_kw") && !figures.contains("q_kvar"))
            figures["q_kvar"] = tidy(*number_in(figures, "p_kw") * tan_phi(*factor));
        auto const element = list.key.empty() ? list.clone(project_.info) : list.blank();
        for (auto const& field : list.fields)
            if (figures.contains(field.key))
                field.set(*element, figures[field.key]);
        for (auto const& field : list.fields) {
            if (field.required && !figures.contains(field.key) && !field.is_derived_in(*element))
                throw InputError{"The {} has no {}. Fill it in, or add that column.", list.singular,
                                 field.key};
            if (field.is_derived_in(*element) && figures.contains(field.key))
                throw InputError{"The line has both a conductor and {}. Remove one.", field.key};
        }
        if (list.key.empty())
            list.replace(project_, 0, *element);
        else
            list.insert(project_, list.size(project_), *element);
        if (list.key == "buses")
            complete_bus(figures);
        if (list.key == "buses" || list.key == "lines")
            add_load_at(value_text(figures[list.key == "buses" ? "id" : "to"]), figures);
    }

    void add_profile_value(Figures& figures) {
        auto const value = number_in(figures, "value"), step_min = number_in(figures, "step_min");
        if (figures.contains("id") &&
            (project_.profiles.empty() || project_.profiles.back().id != value_text(figures["id"])) &&
            step_min)
            project_.profiles.push_back({{value_text(figures["id"])}, *step_min});
        else if (project_.profiles.empty() ||
                 (figures.contains("id") && project_.profiles.back().id != value_text(figures["id"])))
            throw InputError{"A profile's first row needs its id and step_min."};
        if (!value)
            throw InputError{"The row has no value. Fill it in."};
        project_.profiles.back().values.push_back(*value);
    }

    void add_load_at(std::string const& bus, Figures const& figures) {
        if (double const kw = number_in(figures, "p_kw").value_or(0),
            kvar = number_in(figures, "q_kvar").value_or(0);
            kw != 0 || kvar != 0)
            project_.loads.push_back({{{ids_.take("load" + bus)}, bus}, kw, kvar});
    }

    void complete_bus(Figures& figures) {
        Bus const& bus = project_.buses.back();
        kv_at_[bus.id] = bus.kv;
        auto const lat = number_in(figures, "lat"), lon = number_in(figures, "lon");
        coordinates_.push_back(lat && lon ? std::optional{DrawingPoint{*lon, *lat}} : std::nullopt);
        if (std::string const type = folded(value_text(figures["type"]));
            type == "slack" || type == "ref" || type == "reference" || type == "swing" || type == "grid" ||
            type == "3")
            slack_buses_.push_back(bus.id);
    }

    void complete_line(Figures& figures) {
        for (char const* end : {"from", "to"}) {
            if (!buses_are_implied_ || !figures.contains(end) || kv_at_.contains(value_text(figures[end])))
                continue;
            if (auto const kv = number_in(figures, "kv"); !kv && project_.buses.empty())
                throw InputError{"The network's voltage is not given. Add a table of buses with the columns "
                                 "id and kv, or a column kv to the lines."};
            project_.buses.push_back(
                {{value_text(figures[end])},
                 number_in(figures, "kv").value_or(project_.buses.empty() ? 0 : project_.buses.back().kv)});
            kv_at_[project_.buses.back().id] = project_.buses.back().kv;
        }
        for (auto const& [key, per_km] :
             {std::pair{"r_ohm", "r_ohm_per_km"}, {"x_ohm", "x_ohm_per_km"}, {"b_us", "b_us_per_km"}}) {
            if (!figures.contains(per_km))
                continue;
            if (!figures.contains("length_km") || figures.contains(key))
                throw InputError{"{} needs a length_km, and takes the place of {}.", per_km, key};
            figures[key] = tidy(*number_in(figures, per_km) * *number_in(figures, "length_km"));
        }
        if (auto const amperes = number_in(figures, "max_a"))
            figures.try_emplace("rating_a", *amperes);
        if (figures.contains("conductor") && figures.contains("r_ohm") && figures.contains("x_ohm")) {
            figures.erase("conductor");
            notes_.add("Lines that give their impedance keep it, and their conductor is left out",
                       value_text(figures["id"]));
        }
    }

    void ensure_a_source() {
        if (!project_.grids.empty() ||
            (slack_buses_.empty() && (!project_.generators.empty() || !project_.batteries.empty())))
            return;
        if (slack_buses_.empty()) {
            // The root of a feeder is the bus that no line runs to.
            std::set<std::string> fed;
            for (auto const& line : project_.lines)
                fed.insert(line.switch_state == Switch::open ? "" : line.to);
            for (auto const& unit : project_.transformers)
                fed.insert(unit.to);
            auto const root =
                std::ranges::find_if(project_.buses, [&](Bus const& bus) { return !fed.contains(bus.id); });
            slack_buses_.push_back((root == project_.buses.end() ? project_.buses.front() : *root).id);
            notes_.add(fmt::format(
                "The tables name no source, so a grid at 1 p.u. is put at bus {}, where the lines begin",
                in_quotes(slack_buses_.front())));
        }
        for (auto const& bus : slack_buses_)
            project_.grids.push_back({{{ids_.take("grid")}, bus}});
    }

    TableFormat const& format_;
    DecimalMark mark_ = DecimalMark::point;
    Project project_;
    NoteList notes_;
    ColumnUses columns_;
    std::set<std::string> profile_ids_;
    UniqueIds ids_;
    std::map<std::string, std::set<std::string>> ids_by_list_;
    std::unordered_map<std::string, double> kv_at_;
    std::vector<std::optional<DrawingPoint>> coordinates_;
    std::vector<std::string> slack_buses_;
    bool buses_are_implied_ = false;
};

} // namespace

ImportedNetwork import_tables(std::vector<Sheet> const& sheets, TableFormat const& format,
                              std::string const& name) {
    return TableReader{format}.read(sheets, name);
}

bool holds_network_tables(std::vector<Sheet> const& sheets) {
    return std::ranges::any_of(sheets, [](Sheet const& sheet) {
        return std::ranges::any_of(sections_of(sheet), [](Section const& section) {
            return std::ranges::any_of(section.headings, [](ColumnHeading const& heading) {
                return heading.field && (heading.field->key == "kv" || heading.field->target_list == "buses");
            });
        });
    });
}

} // namespace islet
