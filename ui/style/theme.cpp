#include "ui/style/theme.hpp"

#include <QApplication>
#include <QFile>
#include <QPalette>
#include <QStyleFactory>
#include <QToolTip>

#include <array>
#include <cmath>
#include <utility>

namespace islet::ui {
namespace {

Theme light_theme() {
    return {.dark = false,
            .window = 0xF3F5F7,
            .surface = 0xFFFFFF,
            .border = 0xD3D9DF,
            .faint = 0xE8ECF0,
            .ink = 0x1F2933,
            .muted = 0x5F6B78,
            .accent = 0x12707F,
            .on_accent = 0xFFFFFF,
            .good = 0x1E7B4F,
            .caution = 0xA15C00,
            .danger = 0xC0272D,
            .dead = 0xB4BBC2};
}

Theme dark_theme() {
    return {.dark = true,
            .window = 0x23282E,
            .surface = 0x1A1E23,
            .border = 0x3B434C,
            .faint = 0x2C323A,
            .ink = 0xE2E7EC,
            .muted = 0x9AA6B2,
            .accent = 0x45B8C9,
            .on_accent = 0x0D1B1E,
            .good = 0x5CC790,
            .caution = 0xF0B04C,
            .danger = 0xFF7B7B,
            .dead = 0x565E67};
}

Theme& current() {
    static Theme chosen = light_theme();
    return chosen;
}

QColor along(std::initializer_list<std::pair<double, QRgb>> stops, double position) {
    auto const* before = stops.begin();
    for (auto const* stop = before + 1; stop != stops.end(); before = stop++)
        if (position <= stop->first)
            return mix(before->second, stop->second,
                       std::max(0.0, (position - before->first) / (stop->first - before->first)));
    return before->second;
}

QPalette palette_of(Theme const& colours) {
    QPalette palette{colours.dark ? colours.border : colours.window, colours.window};
    for (auto const role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, colours.ink);
        palette.setColor(QPalette::Disabled, role, mix(colours.muted, colours.window, 0.35));
    }
    palette.setColor(QPalette::Base, colours.surface);
    palette.setColor(QPalette::AlternateBase, mix(colours.surface, colours.window, 0.6));
    palette.setColor(QPalette::ToolTipBase, colours.surface);
    palette.setColor(QPalette::PlaceholderText, mix(colours.muted, colours.surface, 0.25));
    palette.setColor(QPalette::Highlight, colours.accent);
    palette.setColor(QPalette::HighlightedText, colours.on_accent);
    palette.setColor(QPalette::Link, colours.accent);
    return palette;
}

QString style_sheet(Theme const& colours) {
    QFile file{":/studio.qss"};
    file.open(QIODevice::ReadOnly);
    QString sheet = QString::fromUtf8(file.readAll());
    for (auto const& [name, colour] : std::initializer_list<std::pair<char const*, QColor>>{
             {"@window", colours.window},
             {"@surface", colours.surface},
             {"@border", colours.border},
             {"@faint", colours.faint},
             {"@ink", colours.ink},
             {"@muted", colours.muted},
             {"@accent", colours.accent},
             {"@on_accent", colours.on_accent},
             {"@picked", colours.wash(colours.accent)},
             {"@good", colours.good},
             {"@danger", colours.danger},
             {"@caution", colours.caution},
             {"@pale_caution", colours.wash(colours.caution)},
             {"@pale_danger", colours.wash(colours.danger)}})
        sheet.replace(name, colour.name());
    return sheet;
}

} // namespace

QColor mix(QColor const& from, QColor const& to, double share) {
    auto const blend = [&](int a, int b) { return static_cast<int>(std::lround(a + (b - a) * share)); };
    return {blend(from.red(), to.red()), blend(from.green(), to.green()), blend(from.blue(), to.blue())};
}

QColor Theme::tone(Tone tone, int variant) const {
    static std::map<Tone, QRgb> const colours{{Tone::grid, 0x2B7BBA},      {Tone::generator, 0xD55E00},
                                              {Tone::pv, 0xE6B000},        {Tone::wind, 0x6CC3EE},
                                              {Tone::battery, 0x009E73},   {Tone::truck, 0x8061C2},
                                              {Tone::converter, 0x8C7A4B}, {Tone::shed, 0xCC79A7}};
    auto const found = colours.find(tone);
    QColor const base = found != colours.end() ? QColor{found->second} : (tone == Tone::load ? ink : muted);
    if (variant % 4 == 0)
        return base;
    return variant % 4 == 2 ? mix(base, Qt::black, 0.35)
                            : mix(base, Qt::white, variant % 4 == 1 ? 0.38 : 0.65);
}

QColor Theme::of(Severity severity) const {
    return severity == Severity::error ? danger : (severity == Severity::warning ? caution : accent);
}

QColor Theme::of(Status status) const {
    if (status == Status::optimal || status == Status::solved)
        return good;
    return status == Status::feasible || status == Status::cancelled ? caution : danger;
}

QColor Theme::wash(QColor const& colour) const {
    return mix(surface, colour, dark ? 0.2 : 0.12);
}

Theme const& theme() {
    return current();
}

PaperTheme::PaperTheme() : before_{std::exchange(current(), light_theme())} {}

PaperTheme::~PaperTheme() {
    current() = before_;
}

void apply_theme(bool dark) {
    current() = dark ? dark_theme() : light_theme();
    qApp->setStyleSheet({});
    QApplication::setStyle(QStyleFactory::create("Fusion"));
    QApplication::setPalette(palette_of(current()));
    QToolTip::setPalette(palette_of(current()));
    qApp->setStyleSheet(style_sheet(current()));
}

QColor voltage_colour(double position) {
    return along(
        {{-1, 0xB2182B}, {-0.66, 0xEE7B3A}, {-0.33, 0xE6C54F}, {0, 0x55BBA8}, {0.5, 0x3B82C4}, {1, 0x6A3FA8}},
        position);
}

QColor loading_colour(double share_of_rating) {
    return along({{0, 0x7F9DB8}, {0.5, 0x3B82C4}, {0.8, 0xE6A92E}, {1, 0xD5312B}}, share_of_rating);
}

QColor island_colour(std::size_t number) {
    constexpr std::array<QRgb, 7> colours{0x2B7BBA, 0xE6A000, 0x009E73, 0xCC79A7,
                                          0x8061C2, 0xD55E00, 0x56B4E9};
    return colours.at(number % colours.size());
}

double voltage_span(Result const& result) {
    double span = 0.05;
    for (char const* metric : {"v_min_pu", "v_max_pu"})
        if (auto const found = result.metrics.find(metric); found != result.metrics.end())
            span = std::max(span, std::ceil(std::abs(found->second - 1) * 100 - 1e-3) / 100);
    return span;
}

} // namespace islet::ui
