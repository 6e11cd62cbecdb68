#pragma once

#include "results/result.hpp"

#include <QColor>

namespace islet::ui {

struct Theme {
    bool dark = false;
    QColor window, surface, border, faint;
    QColor ink, muted;
    QColor accent, on_accent;
    QColor good, caution, danger, dead;

    /// One colour a technology, from Okabe and Ito's colour-blind-safe set. `variant` tells its units apart.
    QColor tone(Tone tone, int variant = 0) const;
    QColor of(Severity severity) const;
    QColor of(Status status) const;
    /// `colour` as a pale background.
    QColor wash(QColor const& colour) const;
};

Theme const& theme();
void apply_theme(bool dark);

/// While it lives, `theme()` is the light one, for what is printed or exported.
class PaperTheme {
public:
    PaperTheme();
    ~PaperTheme();
    PaperTheme(PaperTheme const&) = delete;
    PaperTheme& operator=(PaperTheme const&) = delete;

private:
    Theme before_;
};

QColor mix(QColor const& from, QColor const& to, double share);

/// From -1, far below nominal voltage, to 1, far above.
QColor voltage_colour(double position);
QColor loading_colour(double share_of_rating);
QColor island_colour(std::size_t number);

/// How far from 1 p.u. a result's voltage scale reaches.
double voltage_span(Result const& result);

} // namespace islet::ui
