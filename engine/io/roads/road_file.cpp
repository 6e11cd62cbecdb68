#include "io/roads/road_file.hpp"

#include "io/json.hpp"
#include "io/series/heading_words.hpp"
#include "io/xml.hpp"
#include "model/problem.hpp"

#include <QRegularExpression>

#include <fmt/format.h>

#include <set>
#include <unordered_map>

namespace islet {
namespace {

using Tags = std::map<std::string, std::string, std::less<>>;

/// A loaded truck's mean speed in km/h, stops included. These are Islet's own round figures.
constexpr auto class_speeds = std::to_array<std::pair<std::string_view, double>>({{"motorway", 80},
                                                                                  {"trunk", 60},
                                                                                  {"primary", 50},
                                                                                  {"secondary", 40},
                                                                                  {"tertiary", 35},
                                                                                  {"unclassified", 30},
                                                                                  {"road", 30},
                                                                                  {"residential", 25},
                                                                                  {"service", 15},
                                                                                  {"track", 15},
                                                                                  {"living_street", 8}});
constexpr double unknown_class_kmh = 30;
constexpr std::string_view closed_classes =
    " footway path pedestrian steps cycleway bridleway corridor platform elevator construction proposed "
    "abandoned raceway busway bus_guideway bus_stop rest_area services escape via_ferrata river stream canal "
    "drain rail light_rail narrow_gauge subway tram monorail funicular ";

std::string tag_in(Tags const& tags, std::string_view key) {
    auto const found = tags.find(key);
    return found == tags.end() ? "" : lower_case(found->second);
}

bool is_among(std::string const& word, std::string_view spaced_words) {
    return !word.empty() && spaced_words.find(" " + word + " ") != std::string_view::npos;
}

/// The most particular tag that speaks of trucks prevails. "no" stands for any value that bars them.
std::string access_for_trucks(Tags const& tags) {
    for (char const* key : {"hgv", "motor_vehicle", "vehicle", "access"})
        if (std::string const value = tag_in(tags, key); !value.empty())
            return is_among(value, " agricultural forestry agricultural;forestry bus psv ") ? "no" : value;
    return tag_in(tags, "motorcar") == "no" ? "no" : "";
}

/// A gate opens unless it is said not to, and a bollard stands unless it is said to give way.
bool stops_trucks(Tags const& tags) {
    std::string const barrier = tag_in(tags, "barrier"), access = access_for_trucks(tags);
    if (barrier.empty() || !access.empty())
        return !barrier.empty() && access == "no";
    return tag_in(tags, "locked") == "yes" ||
           is_among(barrier, " bollard block bus_trap sump_buster cycle_barrier motorcycle_barrier "
                             "jersey_barrier stile horse_stile turnstile full-height_turnstile kissing_gate "
                             "wicket_gate planter log debris tank_trap chain rope wall fence ");
}

/// Ends each way at a barrier, so that nothing passes through it.
void cut_at_barriers(std::set<int> const& barriers, RoadFile& file) {
    std::set<int> met;
    std::vector<Way> ways;
    for (auto const& way : file.ways) {
        ways.push_back({{}, way.speed_kmh});
        for (int const node : way.nodes) {
            if (!barriers.contains(node)) {
                ways.back().nodes.push_back(node);
                continue;
            }
            met.insert(node);
            GeoPoint const place = file.nodes[node];
            ways.back().nodes.push_back(static_cast<int>(file.nodes.size()));
            ways.push_back({{static_cast<int>(file.nodes.size()) + 1}, way.speed_kmh});
            file.nodes.insert(file.nodes.end(), 2, place);
            file.barrier_ends += 2;
        }
    }
    file.ways = std::move(ways);
    if (!met.empty())
        add_line(file.notes,
                 "Roads are cut at {} that a truck cannot pass, such as bollards and locked gates.",
                 counted(met.size(), "barrier", "barriers"));
}

/// Decides from a way's tags whether and how fast a truck drives on it, and counts what it leaves out.
class Classifier {
public:
    std::optional<double> speed_kmh(Tags const& tags) {
        auto const tag = [&](std::string_view key) { return tag_in(tags, key); };
        std::string kind = tag("highway") + (tags.contains("highway") ? "" : tag("fclass"));
        kind = kind.starts_with("track_") ? "track" : kind;
        std::string const access = access_for_trucks(tags);
        if (is_among(kind, closed_classes) || access == "no" || tag("area") == "yes") {
            ++left_out_[access == "no" ? "closed to trucks" : (tag("area") == "yes" ? "area" : kind)];
            return std::nullopt;
        }
        one_way_ += tag("oneway") == "yes" || tag("oneway") == "-1" ? 1 : 0;
        private_ += access == "private" ? 1 : 0;
        if (auto const given = parse_number(tag("speed_kmh")); given >= 1 && given <= 200)
            return given;
        bool const is_ramp = kind.ends_with("_link");
        auto const* known = std::ranges::find(class_speeds, kind.substr(0, kind.size() - (is_ramp ? 5 : 0)),
                                              &std::pair<std::string_view, double>::first);
        unknown_ += known == class_speeds.end() ? 1 : 0;
        double const usual =
            known == class_speeds.end() ? unknown_class_kmh : known->second * (is_ramp ? 0.75 : 1);
        std::string const limit = tag("maxspeed");
        double const signed_kmh =
            parse_number(limit.substr(0, limit.find_first_not_of("0123456789."))).value_or(0) *
            (limit.ends_with("mph") ? 1.609344 : 1);
        return signed_kmh >= 1 ? std::min(usual, signed_kmh) : usual;
    }

    void add_notes(Notes& notes) const {
        std::vector<std::string> kinds;
        kinds.reserve(left_out_.size());
        for (auto const& [kind, count] : left_out_)
            kinds.push_back(fmt::format("{} ({})", kind, count));
        if (!kinds.empty())
            notes.push_back("Ways that a truck cannot use are left out: " + listed(kinds) + ".");
        if (one_way_ > 0)
            add_line(notes, "Islet's roads are two-way, so {} taken in both directions.",
                     counted(one_way_, "one-way street is", "one-way streets are"));
        if (private_ > 0)
            add_line(notes, "{} taken as open to the trucks.",
                     counted(private_, "private way is", "private ways are"));
        if (unknown_ > 0)
            add_line(notes, "{} no known highway class or speed_kmh, and {} driven at {} km/h.",
                     counted(unknown_, "way has", "ways have"), unknown_ == 1 ? "is" : "are",
                     unknown_class_kmh);
    }

private:
    std::map<std::string, std::size_t> left_out_;
    std::size_t one_way_ = 0, private_ = 0, unknown_ = 0;
};

GeoPoint checked_point(std::optional<double> lat, std::optional<double> lon) {
    if (!lat || !lon || std::abs(*lat) > 89 || std::abs(*lon) > 180)
        throw InputError{
            "A point is not a longitude and a latitude in degrees. Export the roads in WGS 84 (EPSG:4326)."};
    return {*lat, *lon};
}

class GeoJsonReader {
public:
    RoadFile read(Json const& root) {
        if (!root.is_object() || !root.contains("type"))
            throw InputError{"This is not GeoJSON: it has no \"type\"."};
        Json const features = root.contains("features") ? Json{} : Json::array({root});
        Json const& list = root.contains("features") ? root["features"] : features;
        // Where some lines are tagged as highways, the others are rivers, fences and railways.
        bool const is_tagged =
            std::ranges::any_of(list, [](Json const& feature) { return is_highway(tags_of(feature)); });
        std::string other_tag;
        for (auto const& feature : list) {
            Tags const tags = tags_of(feature);
            if (stops_trucks(tags))
                add_barrier(feature.value("geometry", Json{}));
            std::string const other = is_highway(tags) ? "" : tag_of_another_thing(tags);
            other_tag = other.empty() ? other_tag : other;
            if (feature.is_object() && (is_tagged ? is_highway(tags) : other.empty()))
                add_geometry(feature.contains("geometry") ? feature["geometry"] : feature, tags);
            else
                ++others_;
        }
        if (file_.ways.empty() && !other_tag.empty())
            throw InputError{"It has no roads: its features have the property {}, as other things do. Export "
                             "a layer of roads, or give the roads a highway property.",
                             in_quotes(other_tag)};
        cut_at_barriers(barriers_, file_);
        classifier_.add_notes(file_.notes);
        if (others_ > 0)
            islet::add_line(file_.notes, "{} left out.",
                            counted(others_, "feature that is no road is", "features that are no roads are"));
        return std::move(file_);
    }

private:
    static bool is_highway(Tags const& tags) {
        return tags.contains("highway") || tags.contains("fclass") || tags.contains("speed_kmh");
    }

    /// A key that power lines, rivers, railways and the like have, and roads do not. Empty if there is none.
    static std::string tag_of_another_thing(Tags const& tags) {
        for (auto const& [key, value] : tags) {
            bool const is_key =
                is_among(key, " power cables circuits circuit conductor feeder phases kv waterway railway "
                              "pipeline aerialway barrier building boundary natural landuse ") ||
                key.find("volt") != std::string::npos || key.ends_with("_kv");
            bool const is_kind = is_among(key, " type class category layer feature ") &&
                                 mentions(value, {"power", "transmission", "cable", "overhead", "feeder",
                                                  "river", "stream", "canal", "rail", "railway", "pipeline"});
            if ((is_key && !value.empty() && value != "no") || is_kind)
                return key;
        }
        return {};
    }

    void add_barrier(Json const& geometry) {
        if (geometry.is_object() && geometry.value("type", Json{}) == "Point" &&
            geometry.contains("coordinates"))
            barriers_.insert(node_at(geometry["coordinates"]));
    }

    static Tags tags_of(Json const& feature) {
        Tags tags;
        if (feature.is_object() && feature.contains("properties") && feature["properties"].is_object())
            for (auto const& [key, value] : feature["properties"].items())
                if (value.is_string() || value.is_number())
                    tags[lower_case(key)] = value.is_string() ? value.get<std::string>() : value.dump();
        // GDAL gathers the rarer tags in one property, as "access"=>"no".
        static QRegularExpression const pair{R"re("([^"]+)"=>"([^"]*)")re"};
        if (auto const others = tags.find("other_tags"); others != tags.end())
            for (auto const& found : pair.globalMatch(QString::fromStdString(others->second)))
                tags.try_emplace(found.captured(1).toStdString(), found.captured(2).toStdString());
        return tags;
    }

    void add_geometry(Json const& geometry, Tags const& tags) {
        Json const type = geometry.is_object() ? geometry.value("type", Json{}) : Json{};
        if (type == "GeometryCollection" && geometry.contains("geometries")) {
            for (auto const& part : geometry["geometries"])
                add_geometry(part, tags);
        } else if ((type != "LineString" && type != "MultiLineString") || !geometry.contains("coordinates")) {
            ++others_;
        } else if (auto const speed_kmh = classifier_.speed_kmh(tags); speed_kmh && type == "LineString") {
            add_line(geometry["coordinates"], *speed_kmh);
        } else if (speed_kmh) {
            for (auto const& line : geometry["coordinates"])
                add_line(line, *speed_kmh);
        }
    }

    int node_at(Json const& position) {
        auto const part = [&](std::size_t at) {
            return position.is_array() && position.size() > at && position[at].is_number()
                       ? std::optional{position[at].get<double>()}
                       : std::nullopt;
        };
        GeoPoint const point = checked_point(part(1), part(0));
        // Points within about a centimetre are one.
        auto const [node, is_new] =
            numbers_.try_emplace({std::llround(point.lat * 1e7), std::llround(point.lon * 1e7)},
                                 static_cast<int>(file_.nodes.size()));
        if (is_new)
            file_.nodes.push_back(point);
        return node->second;
    }

    void add_line(Json const& positions, double speed_kmh) {
        file_.ways.push_back(
            {mapped<int>(positions, [&](Json const& position) { return node_at(position); }), speed_kmh});
    }

    RoadFile file_;
    Classifier classifier_;
    std::map<std::pair<long long, long long>, int> numbers_;
    std::set<int> barriers_;
    std::size_t others_ = 0;
};

RoadFile read_osm(std::string_view text) {
    RoadFile file;
    Classifier classifier;
    std::unordered_map<std::string, int> numbers;
    std::vector<std::pair<std::vector<std::string>, double>> ways;
    std::vector<std::string> references;
    Tags tags;
    std::set<int> barriers;
    std::string node_id;
    bool is_osm = false, is_deleted = false;
    auto const add_node = [&](std::string_view id, XmlReader::Attributes const& attributes) {
        if (!attributes["lat"].empty() && numbers.emplace(id, static_cast<int>(file.nodes.size())).second)
            file.nodes.push_back(
                checked_point(parse_number(attributes["lat"]), parse_number(attributes["lon"])));
    };
    XmlReader reader;
    reader.on_start = [&](std::string_view name, XmlReader::Attributes const& attributes) {
        is_osm = is_osm || name == "osm";
        if (name == "node") {
            node_id = attributes["id"];
            add_node(node_id, attributes);
            tags.clear();
        } else if (name == "way") {
            references.clear();
            tags.clear();
            is_deleted = attributes["action"] == "delete" || attributes["visible"] == "false";
        } else if (name == "nd" && !attributes["ref"].empty()) {
            add_node(references.emplace_back(attributes["ref"]), attributes);
        } else if (name == "tag") {
            tags.insert_or_assign(std::string{attributes["k"]}, attributes["v"]);
        }
    };
    reader.on_end = [&](std::string_view name) {
        if (name == "node" && stops_trucks(tags) && numbers.contains(node_id))
            barriers.insert(numbers[node_id]);
        if (auto const speed_kmh = name == "way" && !is_deleted && tags.contains("highway")
                                       ? classifier.speed_kmh(tags)
                                       : std::nullopt)
            ways.emplace_back(references, *speed_kmh);
    };
    reader.feed(text, true);
    if (!is_osm)
        throw InputError{"This XML is not from OpenStreetMap. Give an .osm or a GeoJSON file."};

    std::size_t absent = 0;
    for (auto const& [ids, speed_kmh] : ways) {
        file.ways.push_back({{}, speed_kmh});
        for (auto const& id : ids) {
            auto const node = numbers.find(id);
            absent += node == numbers.end() ? 1 : 0;
            if (node == numbers.end())
                file.ways.push_back({{}, speed_kmh});
            else
                file.ways.back().nodes.push_back(node->second);
        }
    }
    cut_at_barriers(barriers, file);
    classifier.add_notes(file.notes);
    if (absent > 0)
        add_line(file.notes, "Roads refer to {} that the file lacks, and are cut there.",
                 counted(absent, "node", "nodes"));
    return file;
}

} // namespace

RoadFile read_roads(std::string_view text) {
    RoadFile file = trimmed(text).starts_with('<') ? read_osm(text) : GeoJsonReader{}.read(parse_json(text));
    std::erase_if(file.ways, [](Way const& way) {
        return std::ranges::adjacent_find(way.nodes, std::not_equal_to{}) == way.nodes.end();
    });
    if (file.ways.empty())
        throw InputError{"It has no roads that a truck can use. Export lines, with OpenStreetMap's highway "
                         "tag if you have it."};
    return file;
}

} // namespace islet
