#include "io/roads/into_project.hpp"
#include "network/road_map.hpp"
#include "tests/io/series_fixture.hpp"

namespace islet::test {
namespace {

/// A hundredth of a degree on the equator, in km.
constexpr double block_km = 1.111951;

/// A main road along the equator, a side street from its middle vertex, a footway and a road that is cut off.
constexpr char const* geojson = R"({"type": "FeatureCollection", "features": [
    {"properties": {"highway": "primary", "oneway": "yes"}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [0.005, 0], [0.01, 0], [0.02, 0]]}},
    {"properties": {"highway": "residential", "maxspeed": "20"}, "geometry": {"type": "MultiLineString", "coordinates": [[[0.01, 0], [0.01, 0.005]], [[0.01, 0.005], [0.01, 0.01]]]}},
    {"properties": {"highway": "footway"}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [0.01, 0.01]]}},
    {"properties": {"waterway": "river"}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [0.01, 0.01]]}},
    {"properties": {"highway": "primary"}, "geometry": {"type": "LineString", "coordinates": [[0, 0.02], [0.001, 0.02]]}}]})";

Project two_buses() {
    return project_of("'buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}]");
}

double minutes_between(Project const& project, std::string const& from, std::string const& to) {
    std::map<std::string, double> minutes{{from, 0}};
    for (std::size_t round = 0; round < 200; ++round)
        for (auto const& road : project.roads)
            for (auto const& [near, far] : {std::pair{road.from, road.to}, {road.to, road.from}})
                if (minutes.contains(near) &&
                    (!minutes.contains(far) || minutes[near] + road.travel_min < minutes[far]))
                    minutes[far] = minutes[near] + road.travel_min;
    return minutes.at(to);
}

TEST(Roads, AreReducedToJunctionsWithStationsOnTheNearestRoad) {
    Project project = two_buses();
    Notes const notes = replace_roads(project, read_roads(geojson),
                                      {{{"a", GeoPoint{-0.001, 0.0025}}, {"b", GeoPoint{0.0075, 0.0101}}}});
    EXPECT_EQ(project.road_nodes.size(), 6);
    EXPECT_EQ(project.roads.size(), 5);
    EXPECT_NEAR(minutes_between(project, "Sa", "Sb"), 0.75 * block_km * 60 / 50 + 0.75 * block_km * 60 / 20,
                1e-3);
    EXPECT_THAT(said(notes), AllOf(HasSubstr("footway (1)"), HasSubstr("one-way"), HasSubstr("1 piece"),
                                   HasSubstr("'Sa' is put on the nearest road, 111 m")));
    EXPECT_FALSE(has_errors(check_project(project)));
}

TEST(Roads, StationsFollowTheirBusesOnAMapAndAreAskedForOffOne) {
    Project project = two_buses();
    EXPECT_THAT(refusal([&] { replace_roads(project, read_roads(geojson), {{{"a"}}}); }),
                HasSubstr("--station a=LAT,LON"));
    project = two_buses();
    EXPECT_THAT(refusal([&] {
                    replace_roads(project, read_roads(geojson), {{{"a", GeoPoint{36.8, -1.3}}}});
                }),
                HasSubstr("latitude first"));
    project = two_buses();
    place_buses(project, {DrawingPoint{0.005, 0.0001}, DrawingPoint{0.015, -0.0001}}, true);
    replace_roads(project, read_roads(geojson), {{{"a"}}});
    add_station_on_nearest_road(project, "b");
    EXPECT_NEAR(minutes_between(project, "Sa", "Sb"), block_km * 60 / 50, 1e-3);
}

TEST(Roads, AnOsmWayIsCutAtANodeThatIsMissing) {
    RoadFile const file = read_roads(
        R"(<osm><way><nd ref="1"/><nd ref="2"/><nd ref="9"/><nd ref="3"/><tag k="highway" v="trunk"/></way>
        <way><nd ref="1"/><nd ref="3"/><tag k="building" v="yes"/></way>
        <node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.01"/><node id="3" lat="0" lon="0.03"/></osm>)");
    Project project;
    EXPECT_THAT(said(replace_roads(project, file, {})), HasSubstr("1 node that the file lacks"));
    ASSERT_EQ(project.roads.size(), 1);
    EXPECT_NEAR(project.roads[0].travel_min, block_km, 1e-4);
}

TEST(Roads, FaultsAreNamed) {
    EXPECT_THAT(refusal([] {
                    read_roads(
                        R"({"type": "LineString", "coordinates": [[390000, 5810000], [390100, 5810000]]})");
                }),
                HasSubstr("WGS 84"));
    EXPECT_THAT(refusal([] { read_roads("<osm>\n<way></osm>"); }), HasSubstr("Line 2"));
    EXPECT_THAT(refusal([] { read_roads(R"({"type": "Point", "coordinates": [1, 2]})"); }),
                HasSubstr("no roads"));
}

TEST(Roads, PublishedMapsBecomeValidProjects) {
    if (!shared_path("data"))
        GTEST_SKIP() << "The shared data is absent.";
    // Of Nairobi's 900 lines, 112 are footways, paths, steps and pedestrian streets, and a few are closed.
    EXPECT_NEAR(
        read_roads(read_text_file(shared_path("data/roads/nairobi_roads.geojson").value())).ways.size(), 788,
        4);
    for (char const* name : {"nairobi_roads.geojson", "neukoelln.osm"}) {
        Project project = two_buses();
        replace_roads(project,
                      read_roads(read_text_file(shared_path(std::string{"data/roads/"} + name).value())), {});
        EXPECT_FALSE(has_errors(check_project(project)));
        std::map<std::string, int> roads_at;
        for (auto const& road : project.roads)
            for (auto const& end : {road.from, road.to})
                ++roads_at[end];
        EXPECT_GT(roads_at.size(), 20);
        EXPECT_THAT(roads_at, Each(testing::Pair(testing::_, Not(2))));
    }
}

TEST(Roads, TrucksGoRoundBarriersAndWaysClosedToThem) {
    auto const minutes = [](std::string const& node_tags, std::string const& way_tags) {
        Project project = two_buses();
        std::string const road = "<tag k='highway' v='road'/></way>";
        replace_roads(
            project,
            read_roads("<osm><node id='1' lat='0' lon='0'/><node id='2' lat='0' lon='0.01'>" + node_tags +
                       "</node><node id='3' lat='0' lon='0.02'/>"
                       "<node id='4' lat='0.01' lon='0'/><node id='5' lat='0.01' lon='0.02'/><way><nd "
                       "ref='1'/><nd ref='2'/><nd ref='3'/>" +
                       way_tags + road + "<way><nd ref='1'/><nd ref='4'/><nd ref='5'/><nd ref='3'/>" + road +
                       "</osm>"),
            {{{"a", GeoPoint{0, 0}}, {"b", GeoPoint{0, 0.02}}}});
        return minutes_between(project, "Sa", "Sb");
    };
    double const straight = 2 * block_km * 60 / 30;
    std::string const bollard = "<tag k='barrier' v='bollard'/>", gate = "<tag k='barrier' v='gate'/>",
                      no_vehicles = "<tag k='vehicle' v='no'/>", trucks = "<tag k='hgv' v='yes'/>";
    for (auto const& [node, way] :
         {std::pair<std::string, std::string>{bollard, ""}, {gate + no_vehicles, ""}, {"", no_vehicles}})
        EXPECT_NEAR(minutes(node, way), 2 * straight, 1e-2) << node << way;
    for (auto const& [node, way] :
         {std::pair<std::string, std::string>{bollard + trucks, ""}, {gate, ""}, {"", no_vehicles + trucks}})
        EXPECT_NEAR(minutes(node, way), straight, 1e-2) << node << way;
}

TEST(Roads, ALayerOfPowerLinesIsNone) {
    for (std::string const properties :
         {R"("power": "line")", R"("VOLTAGE_KV": 33)", R"("type": "Transmission line")"})
        EXPECT_THAT(refusal([&] {
                        read_roads(
                            R"({"type": "Feature", "properties": {)" + properties +
                            R"(}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 0]]}})");
                    }),
                    HasSubstr("It has no roads:"));
}

} // namespace
} // namespace islet::test
