#include "ui/canvas/overlay.hpp"

#include "model/field.hpp"
#include "model/text.hpp"
#include "ui/canvas/symbols.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <cmath>

namespace islet::ui {
namespace {

QString kilowatts(double kw) {
    return qs(std::abs(kw) >= 99.95 ? fixed(kw, 0) : (std::abs(kw) < 0.05 ? "0" : fixed(kw, 1))) + " kW";
}

/// From a grey for the least to the storage colour, darkened, for the most.
QColor map_colour(double share) {
    QColor const full = theme().tone(Tone::battery);
    return share < 0.6 ? mix(mix(theme().dead, theme().surface, 0.3), full, share / 0.6)
                       : mix(full, theme().ink, share - 0.6);
}

/// "12.3k".
QString in_brief(double value) {
    double const size = std::abs(value);
    return qs(size < 1e3 ? fixed(value, 0)
                         : (size < 1e6 ? fixed(value / 1e3, size < 1e5 ? 1 : 0) + "k"
                                       : fixed(value / 1e6, 2) + "M"));
}

struct Scale {
    QString title;
    std::function<QColor(double)> colour_at;
    QString low, middle, high;
};

void draw_scale(QPainter& painter, QRectF const& box, Scale const& scale) {
    double const line = painter.fontMetrics().height();
    QRectF const bar{box.left(), box.top() + line + 2, box.width(), 7};
    QLinearGradient gradient{bar.topLeft(), bar.topRight()};
    for (int step = 0; step <= 12; ++step)
        gradient.setColorAt(step / 12.0, scale.colour_at(step / 12.0));
    painter.fillRect(bar, gradient);
    painter.setPen(theme().muted);
    painter.drawText(box, Qt::AlignLeft | Qt::AlignTop, scale.title);
    QRectF const ticks{bar.left(), bar.bottom() + 1, bar.width(), line};
    painter.drawText(ticks, Qt::AlignLeft, scale.low);
    painter.drawText(ticks, Qt::AlignHCenter, scale.middle);
    painter.drawText(ticks, Qt::AlignRight, scale.high);
}

} // namespace

Look plain_look(Shape const& shape) {
    return {.colour = colour_of(shape.is_dc ? Part::converter : shape.part),
            .closed = shape.switch_state != Switch::open};
}

Overlay::Overlay(Result const& result, int period, bool prefers_bus_map)
    : result_{result}, period_{period}, voltage_span_{voltage_span(result)},
      shows_bus_map_{prefers_bus_map && !result.page.bus_map.values.empty()} {
    if (shows_bus_map_) {
        auto const [least, most] = std::ranges::minmax_element(result.page.bus_map.values, {},
                                                               [](auto const& each) { return each.second; });
        least_mapped_ = least->second;
        most_mapped_ = most->second;
    }
    for (auto const& series : result.series.all()) {
        has_faults_ = has_faults_ || series.key.quantity == "failed";
        if (series.key.quantity == "source") {
            island_sources_.insert(series.labels.begin(), series.labels.end());
            current_sources_.insert(series.label_at(period));
        }
        if (series.key.quantity == "p_kw" &&
            (series.key.list == "lines" || series.key.list == "transformers"))
            largest_flow_kw_ = std::max(largest_flow_kw_, std::abs(series.values[period]));
    }
}

std::string Overlay::label(ElementRef const& element, char const* quantity) const {
    auto const* series = result_.series.find_whole({element.list, element.id, quantity});
    return series ? series->label_at(period_) : "";
}

std::optional<QColor> Overlay::island_of(std::string const& bus) const {
    auto const source =
        shows_outage() ? island_sources_.find(label({"buses", bus}, "source")) : island_sources_.end();
    return source == island_sources_.end()
               ? std::nullopt
               : std::optional{island_colour(std::distance(island_sources_.begin(), source))};
}

std::optional<QPointF> Overlay::truck_position(Diagram const& diagram, std::string const& truck) const {
    ElementRef const element{"trucks", truck};
    auto const* road = diagram.find({"roads", label(element, "road")});
    if (!road)
        return diagram.parking_place(truck, label(element, "at"));
    return QLineF{road->route[0], road->route[1]}.pointAt(value(element, "road_share").value_or(0.5));
}

std::optional<double> Overlay::value(ElementRef const& element, char const* quantity) const {
    auto const* values = result_.series.find({element.list, element.id, quantity});
    return values ? std::optional{(*values)[period_]} : std::nullopt;
}

void Overlay::dress_connection(Shape const& shape, Look& look) const {
    auto const p_kw = value(shape.element, "p_kw");
    if (!p_kw)
        return;
    if (shape.part == Part::soft_open_point || shape.part == Part::converter) {
        look.flow = std::abs(*p_kw) < 0.05 ? 0 : (*p_kw > 0 ? 1 : -1);
        look.reading = kilowatts(std::abs(*p_kw));
        return;
    }
    look.closed = value(shape.element, "closed") != 0.0;
    if (!look.closed || is_dead(shape.bus)) {
        look.colour = theme().dead;
        return;
    }
    auto const loading = value(shape.element, "loading");
    look.island = island_of(shape.bus);
    look.colour = loading ? loading_colour(*loading) : theme().muted;
    look.line_width = 1.5 + 3 * std::sqrt(std::abs(*p_kw) / largest_flow_kw_);
    look.flow = std::abs(*p_kw) < 0.01 ? 0 : (*p_kw > 0 ? 1 : -1);
    look.reading = loading ? qs(fixed(100 * *loading, 0)) + "%" : kilowatts(std::abs(*p_kw));
}

Look Overlay::ghost_look(Shape const& shape) const {
    Look look = plain_look(shape);
    look.is_ghost = true;
    // Neighbours leave room for one label, so it tells of all that the bus gets.
    double kw = 0, kwh = 0;
    for (auto const& unit : result_.additions.generators)
        kw += unit.bus == shape.bus ? unit.p_max_kw : 0;
    for (auto const& unit : result_.additions.renewables)
        kw += unit.bus == shape.bus ? unit.rating_kw : 0;
    for (auto const& unit : result_.additions.batteries)
        kwh += unit.bus == shape.bus ? unit.capacity_kwh : 0;
    look.reading = qs(kwh > 0 ? "+" + fixed(kwh, 0) + " kWh" : "+" + fixed(kw, 0) + " kW");
    return look;
}

Look const& Overlay::look(Shape const& shape) const {
    auto const known = looks_.find(&shape);
    return known != looks_.end() ? known->second : looks_.emplace(&shape, find_look(shape)).first->second;
}

Look Overlay::find_look(Shape const& shape) const {
    Look look = plain_look(shape);
    if (shows_bus_map_) {
        auto const found = result_.page.bus_map.values.find(shape.element.id);
        if (shape.part == Part::bus && found != result_.page.bus_map.values.end()) {
            look.colour = map_colour(most_mapped_ > least_mapped_
                                         ? (found->second - least_mapped_) / (most_mapped_ - least_mapped_)
                                         : 1);
            look.island = look.colour;
            look.reading = in_brief(found->second);
        }
    } else if (shape.is_connection()) {
        dress_connection(shape, look);
    } else if (shape.part == Part::bus) {
        look.island = island_of(shape.bus);
        if (auto const v_pu = value(shape.element, "v_pu")) {
            look.colour = *v_pu == 0 ? theme().dead : voltage_colour((*v_pu - 1) / voltage_span_);
            look.reading = *v_pu == 0 ? "dead" : qs(fixed(*v_pu, 3));
        }
    } else if (auto const p_kw = value(shape.element, "p_kw")) {
        bool const is_off = value(shape.element, "on") == 0.0;
        look.reading = is_off ? "off" : (label(shape.element, "road").empty() ? kilowatts(*p_kw) : "driving");
        if (info_of(shape.part).stance == Stance::reactive)
            look.reading = qs(fixed(value(shape.element, "q_kvar").value_or(0), 0)) + " kvar";
        if (auto const soc = value(shape.element, "soc")) {
            look.level = *soc;
            look.reading += ", " + qs(fixed(100 * *soc, 0)) + "%";
        }
        if (is_off || (shape.is_equipment() && is_dead(shape.bus)))
            look.colour = theme().dead;
        else if (value(shape.element, "demand_kw").value_or(*p_kw) - *p_kw > 0.01)
            look.colour = theme().tone(Tone::shed);
    }
    return look;
}

QString Overlay::details(Shape const& shape) const {
    struct Reading {
        char const* quantity;
        char const* label;
        char const* unit;
        int decimals;
        double factor = 1;
    };
    static std::vector<Reading> const readings{
        {"v_pu", "Voltage", "p.u.", 4},         {"v_ac_pu", "In the exact power flow", "p.u.", 4},
        {"angle_deg", "Angle", "°", 2},         {"marginal_price", "Marginal price", "¤/kWh", 4},
        {"p_kw", "Active power", "kW", 1},      {"q_kvar", "Reactive power", "kvar", 1},
        {"demand_kw", "Demand", "kW", 1},       {"available_kw", "Available", "kW", 1},
        {"loss_kw", "Losses", "kW", 2},         {"loading", "Loading", "%", 1, 100},
        {"soc", "State of charge", "%", 1, 100}};
    QString text;
    for (auto const& [quantity, words] :
         {std::pair{"source", "\nIsland formed by "}, {"at", "\nParked at "}, {"road", "\nDriving on "}})
        if (std::string const name = label(shape.element, quantity); !name.empty())
            text += words + qs(name);
    BusMap const& map = result_.page.bus_map;
    if (auto const found = map.values.find(shape.element.id);
        found != map.values.end() && shape.part == Part::bus)
        text += qs("\n" + map.label + ": " + fixed(found->second, 0) + " " + map.unit);
    if (has_failed(shape.element))
        text += "\nFailed";
    for (auto const& reading : readings)
        if (auto const number = value(shape.element, reading.quantity))
            text += QString{"\n%1: %2 %3"}.arg(reading.label,
                                               qs(fixed(reading.factor * *number, reading.decimals)),
                                               qs(unit_text(reading.unit, result_.currency)));
    return text;
}

void Overlay::draw_island_key(QPainter& painter, QRect const& view) const {
    std::vector<std::pair<QString, QColor>> entries;
    std::size_t number = 0;
    for (auto const& source : island_sources_)
        if (QColor const colour = island_colour(number++); current_sources_.contains(source))
            entries.emplace_back("Fed by " + qs(source), mix(theme().surface, colour, 0.45));
    if (current_sources_.contains(""))
        entries.emplace_back("Dead", theme().dead);
    QRectF box{view.left() + 10.0, view.top() + 8.0, 0, painter.fontMetrics().height() + 8.0};
    for (auto const& [text, colour] : entries) {
        box = {box.right(), box.top(), painter.fontMetrics().horizontalAdvance(text) + 30.0, box.height()};
        painter.fillRect(box, theme().surface);
        painter.fillRect(QRectF{box.left() + 4, box.center().y() - 5, 14, 10}, colour);
        painter.setPen(theme().ink);
        painter.drawText(box.adjusted(22, 0, 0, 0), Qt::AlignVCenter, text);
    }
}

void Overlay::draw_legend(QPainter& painter, QRect const& view, bool is_current) const {
    draw_island_key(painter, view);
    std::vector<Scale> scales;
    if (result_.metrics.contains("v_min_pu"))
        scales.push_back({"Voltage (p.u.)", [](double share) { return voltage_colour(2 * share - 1); },
                          qs(fixed(1 - voltage_span_, 2)), "1.00", qs(fixed(1 + voltage_span_, 2))});
    if (result_.metrics.contains("max_loading"))
        scales.push_back({"Loading", loading_colour, "0", "50%", "100%"});
    if (BusMap const& map = result_.page.bus_map; shows_bus_map_)
        scales = {{qs(map.label + (map.unit.empty() ? "" : " (" + map.unit + ")")), map_colour,
                   in_brief(least_mapped_), "", in_brief(most_mapped_)}};
    QString const name = painter.fontMetrics().elidedText(qs(result_.study), Qt::ElideRight, 140);
    QString const when =
        result_.horizon.periods > 1 && !shows_bus_map_ ? qs(result_.horizon.label(period_)) : "";
    QString const caption =
        name + '\n' + when + (is_current ? "" : (when.isEmpty() ? "Out of date" : ", out of date"));

    constexpr double padding = 9, scale_width = 128, gap = 16;
    double const caption_width = painter.fontMetrics().boundingRect(QRect{}, 0, caption).width() + 2;
    double const height = 2 * painter.fontMetrics().height() + 10;
    QRectF box{view.left() + 10 + padding, view.bottom() - 10 - padding - height, caption_width, height};
    painter.setPen(is_current ? theme().border : theme().caution);
    painter.setBrush(theme().surface);
    painter.drawRoundedRect(box.adjusted(-padding, -padding + 3,
                                         padding + static_cast<double>(scales.size()) * (scale_width + gap),
                                         padding - 3),
                            5, 5);
    painter.setPen(is_current ? theme().ink : theme().caution);
    painter.drawText(box, Qt::AlignLeft | Qt::AlignVCenter, caption.trimmed());
    for (auto const& scale : scales) {
        box = {box.right() + gap, box.top(), scale_width, height};
        draw_scale(painter, box, scale);
    }
}

} // namespace islet::ui
