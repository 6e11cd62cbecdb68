#pragma once

#include "report/report.hpp"
#include "ui/figures/figure.hpp"

// The pictures that a PDF and an HTML report share.
namespace islet::ui {

struct CaptionedFigure {
    Figure figure;
    QString caption;
};

/// Figures are drawn this wide and then reduced to the page, which makes their text the size of a table's.
inline constexpr int figure_width = 820;

std::vector<CaptionedFigure> figures_of(block::ChartFigure const& chart);
std::vector<CaptionedFigure> figures_of(block::DiagramFigure const& diagram);

/// Null if there is none. Throws an InputError if it cannot be decoded.
QImage logo_of(std::string const& base64);

/// The logo in an image file, as a project keeps it. Throws an InputError.
std::string read_logo(Path const& file);

} // namespace islet::ui
