#include "io/series/clock.hpp"
#include "io/series/layouts/layouts.hpp"
#include "io/xml.hpp"
#include "model/calendar.hpp"
#include "model/limits.hpp"

#include <cmath>
#include <map>

// The elements and their codes are those of NAESB's Energy Services Provider Interface.
namespace islet {
namespace {

class GreenButtonReader {
public:
    PlainTable read(std::string_view xml, Notes& notes) {
        XmlReader reader;
        reader.on_start = [this](std::string_view name, XmlReader::Attributes const& attributes) {
            begin(name, attributes);
        };
        reader.on_text = [this](std::string_view piece) { text_ += text_.size() < 100 ? piece : ""; };
        reader.on_end = [this](std::string_view name) { end(name); };
        reader.feed(xml, true);
        notes.emplace_back("It is Green Button meter data. Line numbers count its readings.");
        return plain_table(notes);
    }

private:
    using Figures = std::map<std::string, double, std::less<>>;
    struct Interval {
        double start_s, duration_s, value;
    };
    /// One entry of the feed: a kind of reading, a meter's reading that links a kind to its blocks, or
    /// blocks.
    struct Entry {
        std::string self, up;
        std::vector<std::string> related;
        std::optional<Figures> type;
        std::vector<Interval> intervals;
    };

    void begin(std::string_view name, XmlReader::Attributes const& attributes) {
        text_.clear();
        if (name == "entry") {
            limits::require_rows(entries_.size());
            entries_.emplace_back();
        }
        if (name == "ReadingType" || name == "IntervalReading" || name == "LocalTimeParameters")
            figures_.clear();
        if (name != "link")
            return;
        std::string const target{attributes["href"]};
        if (attributes["rel"] == "related")
            entries_.back().related.push_back(target);
        else if (attributes["rel"] == "self" || attributes["rel"] == "up")
            (attributes["rel"] == "self" ? entries_.back().self : entries_.back().up) = target;
    }

    void end(std::string_view name) {
        if (auto const number = parse_number(trimmed(text_)); number && figures_.size() < 100)
            figures_[std::string{name}] = *number;
        text_.clear();
        if (name == "ReadingType")
            entries_.back().type = figures_;
        if (name == "LocalTimeParameters" && std::abs(figure(figures_, "tzOffset", 1e9)) <= 14 * 3600)
            offset_min_ = static_cast<int>(figures_["tzOffset"] / 60);
        if (name != "IntervalReading")
            return;
        limits::require_rows(++readings_);
        Interval const interval{figure(figures_, "start", -1), figure(figures_, "duration", 0),
                                figure(figures_, "value", std::nan(""))};
        if (interval.start_s < 0 || interval.start_s > 5e9)
            throw InputError{"Reading {} has no start in seconds since 1970. Download the file again.",
                             readings_};
        entries_.back().intervals.push_back(interval);
    }

    static double figure(Figures const& figures, std::string_view name, double fallback) {
        auto const found = figures.find(name);
        return found == figures.end() ? fallback : found->second;
    }

    /// The kind of reading at each address under which blocks may lie.
    std::map<std::string, Figures const*> types_by_address() const {
        std::map<std::string, Figures const*> types, by_address;
        for (auto const& entry : entries_)
            if (entry.type && !entry.self.empty())
                types[entry.self] = &*entry.type;
        for (auto const& entry : entries_) {
            auto const linked = std::ranges::find_if(
                entry.related, [&](std::string const& link) { return types.contains(link); });
            if (linked == entry.related.end())
                continue;
            by_address[entry.self] = types[*linked];
            for (auto const& link : entry.related)
                by_address[link] = types[*linked];
        }
        by_address.erase("");
        return by_address;
    }

    static std::string meter_reading_of(Entry const& blocks) {
        std::string const& address = blocks.up.empty() ? blocks.self : blocks.up;
        return address.substr(0, address.find("/IntervalBlock"));
    }

    static std::string unit_of(Figures const& type) {
        static std::map<double, char const*> const units{{72, "Wh"}, {38, "W"}, {73, "varh"}, {63, "var"}};
        auto const found = units.find(figure(type, "uom", 0));
        // Commodities above 3 are gas, water and the like, which may be in Wh too.
        return found == units.end() || figure(type, "commodity", 0) > 3 ? "" : found->second;
    }

    static std::string channel_of(Figures const& type) {
        double const direction = figure(type, "flowDirection", 1);
        std::string const unit = unit_of(type);
        return std::string{unit.starts_with("var") ? "reactive " : (unit == "W" ? "power " : "")} +
               (direction == 19 ? "export" : (direction == 4 ? "net" : "consumption"));
    }

    struct Stream {
        Figures const* type = nullptr;
        std::vector<Interval> intervals;
    };
    /// By what is measured, the meter's reading, and whether they are days.
    using Streams = std::map<std::tuple<std::string, std::string, bool>, Stream>;

    Streams streams(Notes& notes) const {
        auto const linked = types_by_address();
        auto const first_type =
            std::ranges::find_if(entries_, [](Entry const& entry) { return entry.type.has_value(); });
        if (first_type == entries_.end())
            throw InputError{"This Green Button file has no ReadingType, which gives the unit. Download it "
                             "again, or as CSV."};
        // Where links are lacking, blocks follow their kind.
        Figures const* latest = &*first_type->type;
        Streams all;
        std::size_t others = 0;
        for (auto const& entry : entries_) {
            latest = entry.type ? &*entry.type : latest;
            auto const found =
                linked.contains(entry.up) ? linked.find(entry.up) : linked.find(meter_reading_of(entry));
            Figures const* type = found == linked.end() ? latest : found->second;
            for (auto const& interval : entry.intervals) {
                double const minutes =
                    (interval.duration_s > 0 ? interval.duration_s : figure(*type, "intervalLength", 0)) / 60;
                if (unit_of(*type).empty() || minutes > minutes_a_day + 60 || minutes < 0) {
                    ++others;
                    continue;
                }
                Stream& stream = all[{channel_of(*type), found == linked.end() ? "" : meter_reading_of(entry),
                                      minutes >= minutes_a_day - 60}];
                stream.type = type;
                stream.intervals.push_back(
                    {interval.start_s, minutes * 60,
                     interval.value *
                         std::pow(10, std::clamp(figure(*type, "powerOfTenMultiplier", 0), -12.0, 12.0))});
            }
        }
        if (all.empty())
            throw InputError{"This Green Button file has no readings of electricity by the day or less. "
                             "Download interval data."};
        if (others > 0)
            add_line(notes, "{} left out, being of other things than electricity or longer than a day.",
                     counted(others, "reading is", "readings are"));
        return all;
    }

    PlainTable plain_table(Notes& notes) const {
        Streams const all = streams(notes);
        std::string const zone = offset_min_ == 0 ? "Z" : offset_text(offset_min_).substr(3);
        std::vector<std::string> names;
        std::map<std::string, int> uses;
        TableBuilder table;
        table.cell("Start").cell("Channel").cell("Value").cell("Unit").end_row();
        for (auto const& [key, stream] : all) {
            bool const is_daily = std::get<2>(key);
            std::string const name = (is_daily ? "daily " : "") + std::get<0>(key),
                              unit = unit_of(*stream.type);
            names.push_back(++uses[name] == 1 ? name : fmt::format("meter {} {}", uses[name], name));
            for (auto const& interval : stream.intervals) {
                std::int64_t minute = std::llround(interval.start_s / 60) + offset_min_;
                // A day of summer time begins an hour before the standard midnight.
                if (is_daily && offset_min_ != 0 && modulo(minute, minutes_a_day) == minutes_a_day - 60)
                    minute += 60;
                table.cell(start_text(minute) + zone)
                    .cell(names.back())
                    .cell(std::isnan(interval.value) ? "" : exact(tidy(interval.value)))
                    .cell(unit)
                    .end_row();
            }
        }
        return {table.finish(), {"Channel", names}};
    }

    std::vector<Entry> entries_{1};
    Figures figures_;
    std::string text_;
    int offset_min_ = 0;
    std::size_t readings_ = 0;
};

} // namespace

bool is_green_button(std::string_view head) {
    head = trimmed(head.substr(0, 65'536));
    return head.find('<') <= 3 && (head.find("naesb.org/espi") != std::string_view::npos ||
                                   head.find("IntervalReading>") != std::string_view::npos);
}

PlainTable from_green_button(std::string_view xml, Notes& notes) {
    return GreenButtonReader{}.read(xml, notes);
}

} // namespace islet
