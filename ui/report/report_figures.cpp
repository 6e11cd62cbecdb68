#include "ui/report/report_figures.hpp"

#include "ui/canvas/site_plan_layer.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/figures/drawing_figure.hpp"
#include "ui/style/qt_text.hpp"

#include <QBuffer>

namespace islet::ui {

std::vector<CaptionedFigure> figures_of(block::ChartFigure const& chart) {
    auto [figure, title] =
        ChartView::on_paper(chart.result, *chart.chart, peak_period(*chart.result), figure_width, false);
    return {{std::move(figure), std::move(title)}};
}

std::vector<CaptionedFigure> figures_of(block::DiagramFigure const& diagram) {
    Result const& result = *diagram.run->result;
    int const period = peak_period(result);
    auto const figures = drawing_in_pages(
        {diagram.run->inputs, &result, period, false, diagram.run->is_current}, {figure_width + 140, 1080});
    QString caption = "The network";
    if (!result.series.empty() && result.horizon.periods > 1)
        caption += " at " + qs(result.horizon.label(period));
    if (result.additions != Project{})
        caption += result.resizes ? ", with the sizes that the study chose"
                                  : ", with the proposed equipment in dashed frames";
    std::vector<CaptionedFigure> captioned;
    captioned.reserve(figures.size());
    for (auto const& figure : figures)
        captioned.push_back({figure, captioned.empty() ? caption
                                                       : QString{"Enlarged, part %1 of %2, from the top left"}
                                                             .arg(captioned.size())
                                                             .arg(figures.size() - 1)});
    return captioned;
}

QImage logo_of(std::string const& base64) {
    if (base64.empty())
        return {};
    QImage const image = picture_of({.image = base64});
    if (image.isNull())
        throw InputError{"The logo is damaged, or is not a PNG, JPEG or BMP image. Choose another."};
    constexpr QSize largest{720, 280};
    return image.width() > largest.width() || image.height() > largest.height()
               ? image.scaled(largest, Qt::KeepAspectRatio, Qt::SmoothTransformation)
               : image;
}

std::string read_logo(Path const& file) {
    QBuffer reduced;
    if (!logo_of(QByteArray::fromStdString(read_file(file)).toBase64().toStdString()).save(&reduced, "PNG"))
        throw InputError{"The file is empty. Choose a PNG, JPEG or BMP image."};
    return reduced.data().toBase64().toStdString();
}

} // namespace islet::ui
