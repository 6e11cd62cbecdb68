#include "model/field_table.hpp"

namespace islet {
using namespace tables;

Fields ProjectInfo::fields() {
    Table table;
    table.add(&ProjectInfo::name, "name", "Name", "", "The project's title.").cosmetic();
    table.add(&ProjectInfo::description, "description", "Description", "",
              "What it shows, and where its data comes from.");
    table.cosmetic();
    table.add(&ProjectInfo::currency, "currency", "Currency", "",
              "The label of all costs, such as USD. Nothing is converted.");
    table.optional("1 January of a 365-day year", &ProjectInfo::start, "start", "Start date", "",
                   "The project's first hour, as 2025-06-01 or 2025-06-01 06:00.");
    table.group("Emission prices");
    constexpr char const* emission_help = "Paid on what generators emit, in studies that operate them.";
    table.add(&ProjectInfo::co2_price, "co2_price", "CO₂", "¤/kg", emission_help, from_zero);
    table.add(&ProjectInfo::nox_price, "nox_price", "NOx", "¤/kg", emission_help, from_zero);
    table.add(&ProjectInfo::so2_price, "so2_price", "SO₂", "¤/kg", emission_help, from_zero);
    table.group("Reports");
    table.add(&ProjectInfo::client, "client", "Client", "", "Whom reports are for.").cosmetic();
    table.add(&ProjectInfo::author, "author", "Author", "", "Who answers for the reports.").cosmetic();
    table.add(&ProjectInfo::revision, "revision", "Revision", "", "The issue of the reports, such as B.")
        .cosmetic();
    table
        .add(&ProjectInfo::logo, "logo", "Logo", "",
             "A PNG, JPEG or BMP image for the title block, in base64.")
        .cosmetic()
        .opaque();
    table.group("Map");
    table.optional("not on a map", &ProjectInfo::origin_lat, "origin_lat", "Origin latitude", "°",
                   "Where the drawing's x = 0, y = 0 lies on the earth. North is up.", {-89, 89});
    table.cosmetic();
    table.optional("not on a map", &ProjectInfo::origin_lon, "origin_lon", "Origin longitude", "°",
                   "Positive is east.", {-180, 180});
    table.cosmetic();
    table.add(&ProjectInfo::metres_per_unit, "metres_per_unit", "Scale", "m",
              "The distance that one unit of the drawing stands for.", {1e-3, 1e6});
    table.cosmetic();
    return table.unnamed();
}

Fields Annotation::fields() {
    Table table;
    table.cosmetic();
    table.require(&Annotation::text, "text", "Text", "", "What it says on the drawing.").cosmetic();
    table.add(&Annotation::width, "width", "Width", "", "In the drawing's units. The text wraps within it.",
              {20, 5000});
    table.cosmetic();
    return table.drawn();
}

Fields SitePlan::fields() {
    Table table;
    table.cosmetic();
    table.optional("0", &SitePlan::x, "x", "Left edge", "", "In the drawing's units.").cosmetic();
    table.optional("0", &SitePlan::y, "y", "Top edge", "", "In the drawing's units.").cosmetic();
    table.add(&SitePlan::width, "width", "Width", "", "In the drawing's units. The height follows.",
              above_zero);
    table.cosmetic();
    table.add(&SitePlan::opacity, "opacity", "Opacity", "", "0 hides it.", share).cosmetic();
    table.require(&SitePlan::image, "image", "Image", "", "A PNG, JPEG or BMP file, in Base64.")
        .opaque()
        .cosmetic();
    return table.fields();
}

Fields Profile::fields() {
    Table table;
    table.require(&Profile::step_min, "step_min", "Step", "min", "How long each value lasts.", {1, 527040})
        .whole();
    table.require(&Profile::values, "values", "Values", "",
                  "From the project's first hour on; they repeat past their end.");
    table.group("Source");
    table.optional(
        "not known", &Profile::first_date, "first_date", "First date", "",
        "When the first value was recorded, or \"a typical year\". Plans say from it how series were "
        "paired.");
    table.cosmetic();
    table.optional("not known", &Profile::source_kw, "source_kw", "A value of 1 was", "kW",
                   "In the file that it came from. A forecast of it is imported at the same scale.",
                   above_zero);
    table.cosmetic();
    return table.fields();
}

Fields Study::fields() {
    Table table;
    table.require(&Study::kind, "kind", "Kind", "", "The question that it answers.");
    table.group("Time");
    table.add(&Study::start_h, "start_h", "Start", "h", "Hours after the project's first hour.", {0, 1e6});
    table.add(&Study::hours, "hours", "Length", "h", "How long it lasts: a whole number of steps.",
              {0, 1e6, true});
    table.count(&Study::step_min, "step_min", "Step", "min", "The length of a period.", {1, 1440});
    table.group("Method");
    table.add(&Study::network, "network", "Network", "", "How the plan takes the network into account.", any,
              {{"ac", "Exact AC"}, {"linear", "Linear, lossless"}, {"copper_plate", "Copper plate"}});
    table.optional("0.0001; 0.001 for a year", &Study::gap, "gap", "Optimality gap", "",
                   "It stops once the plan is proven this close to the best, as a share of its cost.", share);
    table.add(&Study::time_limit_s, "time_limit_s", "Time limit", "s",
              "For the whole study. After this it returns the best plan found.", {0, 1e7, true});
    table.count(&Study::seed, "seed", "Seed", "",
                "Starts the solver's random choices; the same seed gives the same plan.", {0, 2e9});
    return table.fields();
}

} // namespace islet
