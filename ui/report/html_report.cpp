#include "ui/report/html_report.hpp"

#include "ui/report/report_figures.hpp"
#include "ui/style/qt_text.hpp"

#include <QBuffer>
#include <QFile>
#include <QImage>

namespace islet::ui {
namespace {

/// All text passes through here.
QString tagged(char const* tag, std::string const& text, char const* css_class = nullptr) {
    return QString{"<"} + tag + (css_class ? QString{" class=\""} + css_class + '"' : "") + '>' +
           qs(text).toHtmlEscaped() + "</" + tag + '>';
}

QString embedded(char const* type, QByteArray const& bytes, QString const& description) {
    return QString{"<img alt=\""} + description.toHtmlEscaped() + "\" src=\"data:image/" + type + ";base64," +
           bytes.toBase64() + "\">";
}

class HtmlWriter {
public:
    explicit HtmlWriter(Report const& report) : report_{report} {}

    QString write() {
        QFile style{":/report.css"};
        style.open(QIODevice::ReadOnly);
        html_ = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
                "style-src 'unsafe-inline'\">\n" +
                tagged("title", report_.title) + "\n<style>\n" + style.readAll() +
                "</style>\n</head>\n<body>\n<header>";
        if (QBuffer png; logo_of(report_.logo).save(&png, "PNG"))
            html_ += embedded("png", png.data(), "Logo");
        html_ += tagged("h1", report_.title) + tagged("p", report_.subtitle) + "<dl>";
        for (auto const& [label, text] : report_.title_block)
            html_ += "<div>" + tagged("dt", label) + tagged("dd", text) + "</div>";
        html_ += "</dl></header>\n";
        for (auto const& each : report_.blocks) {
            std::visit([&](auto const& content) { write(content); }, each);
            html_ += '\n';
        }
        return html_ + "</body>\n</html>\n";
    }

private:
    void write(block::Heading const& heading) {
        html_ += "<a id=\"section-" + qs(heading.number) + "\"></a>" +
                 tagged(heading.level == 1 ? "h2" : "h3", heading.number + " " + heading.text);
    }

    void write(block::Paragraph const& paragraph) {
        constexpr std::array<char const*, 3> classes{nullptr, "lead", "note"};
        html_ += tagged("p", paragraph.text, classes.at(static_cast<std::size_t>(paragraph.style)));
    }

    void write(block::Contents const& /*contents*/) {
        html_ += "<nav><h3>Contents</h3>";
        for (auto const& each : report_.blocks)
            if (auto const* heading = std::get_if<block::Heading>(&each))
                html_ += "<a href=\"#section-" + qs(heading->number) + "\">" +
                         tagged("span", heading->number + " " + heading->text,
                                heading->level == 1 ? nullptr : "part") +
                         "</a>";
        html_ += "</nav>";
    }

    void write(Caveat const& caveat) {
        constexpr std::array classes{"remark", "warning", "error"};
        html_ += QString{"<aside class=\"%1\">"}.arg(classes.at(static_cast<std::size_t>(caveat.severity))) +
                 tagged("strong", caveat.title) + tagged("span", caveat.text) + "</aside>";
    }

    void write(std::vector<Headline> const& headlines) {
        html_ += "<div class=\"cards\">";
        for (auto const& [label, value, detail] : headlines)
            html_ +=
                "<div>" + tagged("span", label) + tagged("strong", value) + tagged("span", detail) + "</div>";
        html_ += "</div>";
    }

    void write(Table const& table) {
        auto const is_numeric = numeric_columns(table);
        html_ += "<div class=\"scrolls\"><table>" +
                 (table.title.empty() ? "" : tagged("caption", table.title)) + "<thead><tr>";
        for (std::size_t column = 0; column < table.columns.size(); ++column)
            html_ +=
                tagged("th", heading_text(table.columns[column]), is_numeric[column] ? "number" : nullptr);
        html_ += "</tr></thead><tbody>\n";
        for (auto const& row : table.rows) {
            html_ += std::ranges::count(row, Cell{"BROKEN"}) > 0 ? "<tr class=\"broken\">" : "<tr>";
            for (std::size_t column = 0; column < row.size(); ++column)
                html_ += tagged("td", cell_text(row[column], table.columns[column]),
                                is_numeric[column] ? "number" : nullptr);
            html_ += "</tr>\n";
        }
        html_ += "</tbody></table></div>";
    }

    void write(block::ChartFigure const& chart) { write(figures_of(chart)); }
    void write(block::DiagramFigure const& diagram) { write(figures_of(diagram)); }

    void write(std::vector<CaptionedFigure> const& figures) {
        for (auto const& [figure, caption] : figures)
            html_ +=
                "<figure>" +
                tagged("figcaption", "Figure " + std::to_string(++figures_) + ". " + caption.toStdString()) +
                embedded("svg+xml", figure.svg(), caption) + "</figure>";
    }

    Report const& report_;
    QString html_;
    int figures_ = 0;
};

} // namespace

QString html_of(Report const& report) {
    return HtmlWriter{report}.write();
}

} // namespace islet::ui
