#include "ui/report/typesetter.hpp"

#include "ui/report/report_figures.hpp"
#include "ui/report/table_setter.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <QPainter>

#include <utility>

namespace islet::ui {
namespace {

/// At most so many lines, so that one long text cannot push the rest off its page.
QStringList clipped(TextStyle const& style, QString const& text, double width, qsizetype most_lines) {
    QStringList lines = style.wrap(text, width);
    if (lines.size() <= most_lines)
        return lines;
    lines.resize(most_lines);
    lines.back() = QFontMetricsF{style.font()}.elidedText(lines.back() + " …", Qt::ElideRight, width);
    return lines;
}

double height_of(TextStyle const& style, QStringList const& lines) {
    return style.line_height() * static_cast<double>(lines.size());
}

class Typesetter {
public:
    Typesetter(Report const& report, QPageSize const& paper) : report_{report}, flow_{paper} {}

    Pages set() {
        flow_.pages().title = qs(report_.title);
        set_title_block();
        for (auto const& each : report_.blocks)
            std::visit([&](auto const& content) { set(content); }, each);
        set_pending(0);
        number_pages();
        return std::move(flow_.pages());
    }

private:
    void set_title_block() {
        double width = flow_.body().width(), logo_height = 0;
        if (QImage const logo = logo_of(report_.logo); !logo.isNull()) {
            QRectF area{{}, QSizeF{logo.size()}.scaled(170, 64, Qt::KeepAspectRatio)};
            area.moveTopRight(flow_.body().topRight());
            flow_.add([logo, area](QPainter& painter) { painter.drawImage(area, logo); });
            width -= area.width() + 20;
            logo_height = area.height();
        }
        for (auto const& [text, style] : {std::pair{report_.title, TextStyle{24, true, theme().ink}},
                                          {report_.subtitle, {14, false, theme().accent}}}) {
            QStringList const lines = clipped(style, qs(text), width, 3);
            flow_.add(style.mark(lines, flow_.rest()));
            flow_.advance(height_of(style, lines));
        }
        flow_.advance(std::max(0.0, flow_.body().top() + logo_height - flow_.rest().top()) + 12);
        flow_.fill({flow_.rest().topLeft(), QSizeF{flow_.body().width(), 2}}, theme().accent);
        QRectF cell = flow_.rest().adjusted(0, 8, 0, 0);
        double tallest = 0;
        for (std::size_t index = 0; index < report_.title_block.size(); ++index) {
            cell.setWidth(flow_.body().width() * (index < 2 ? 0.34 : 0.16));
            QStringList const lines =
                clipped(body_, qs(report_.title_block[index].second), cell.width() - 10, 4);
            flow_.add(small_.mark({qs(report_.title_block[index].first)}, cell));
            flow_.add(body_.mark(lines, cell.translated(0, small_.line_height())));
            tallest = std::max(tallest, height_of(body_, lines));
            cell.moveLeft(cell.right());
        }
        flow_.advance(tallest + small_.line_height() + 14);
        flow_.fill({flow_.rest().topLeft(), QSizeF{flow_.body().width(), 0.7}}, theme().border);
        flow_.advance(10);
    }

    /// A heading waits to learn how much room the start of its content needs.
    void set(block::Heading const& heading) { pending_.push_back(&heading); }

    void set_pending(double content_height) {
        flow_.keep_together(content_height + 52 * static_cast<double>(pending_.size()));
        for (auto const* heading : std::exchange(pending_, {})) {
            flow_.space(heading->level == 1 ? 18 : 12);
            page_of_[heading] = flow_.page();
            flow_.write(qs(heading->number + "  " + heading->text),
                        {heading->level == 1 ? 17 : 14, true, theme().accent});
            flow_.advance(6);
        }
    }

    void set(block::Paragraph const& paragraph) {
        using enum block::Paragraph::Style;
        // A short note belongs with what follows it.
        set_pending(pending_.empty() ? 0 : table_start_height + 40);
        flow_.write(qs(paragraph.text), paragraph.style == lead ? TextStyle{14, false, theme().ink}
                                                                : (paragraph.style == note ? small_ : body_));
        flow_.advance(7);
    }

    void set(Caveat const& caveat) {
        TextStyle const title{12, true, theme().of(caveat.severity)},
            text{caveat.title.empty() ? 11 : 12, false, theme().ink};
        QStringList const lines = clipped(text, qs(caveat.text), flow_.body().width() - 22, 40);
        double const title_height = caveat.title.empty() ? 0 : title.line_height();
        set_pending(title_height + height_of(text, lines) + 12);
        QRectF const box{flow_.rest().topLeft(),
                         QSizeF{flow_.body().width(), title_height + height_of(text, lines) + 12}};
        flow_.fill(box, theme().wash(title.colour));
        flow_.fill({box.topLeft(), QSizeF{3, box.height()}}, title.colour);
        flow_.add(title.mark({qs(caveat.title)}, box.translated(12, 6)));
        flow_.add(text.mark(lines, box.translated(12, 6 + title_height)));
        flow_.advance(box.height() + 6);
    }

    void set(std::vector<Headline> const& headlines) {
        constexpr double gap = 8, padding = 8;
        std::size_t const across = headlines.size() == 4 || headlines.size() > 6 ? 4 : 3;
        double const width = (flow_.body().width() + gap) / static_cast<double>(across) - gap;
        TextStyle const figure{14, true, theme().ink};
        flow_.space(4);
        for (std::size_t first = 0; first < headlines.size(); first += across) {
            set_pending(100);
            QRectF card{flow_.rest().topLeft(), QSizeF{width, 0}};
            std::vector<Pages::Mark> texts;
            std::size_t const count = std::min(across, headlines.size() - first);
            for (std::size_t index = 0; index < count; ++index) {
                QRectF box = card.translated(padding + static_cast<double>(index) * (width + gap), 6);
                Headline const& headline = headlines[first + index];
                for (auto const& [text, style] : {std::pair{headline.label, small_},
                                                  {headline.value, figure},
                                                  {headline.detail, small_}}) {
                    QStringList const lines = clipped(style, qs(text), width - 2 * padding, 3);
                    texts.push_back(style.mark(lines, box));
                    box.translate(0, height_of(style, lines));
                }
                card.setHeight(std::max(card.height(), box.top() + 6 - card.top()));
            }
            for (std::size_t index = 0; index < count; ++index)
                flow_.fill(card.translated(static_cast<double>(index) * (width + gap), 0), theme().window);
            for (auto& text : texts)
                flow_.add(std::move(text));
            flow_.advance(card.height() + gap);
        }
        flow_.advance(4);
    }

    void set(Table const& table) {
        set_pending(pending_.empty()
                        ? 0
                        : (table.rows.size() <= 14 ? 70 + 18.0 * static_cast<double>(table.rows.size())
                                                   : table_start_height + 30));
        set_table(flow_, table);
    }

    void set(block::ChartFigure const& chart) { set(figures_of(chart)); }
    void set(block::DiagramFigure const& diagram) { set(figures_of(diagram)); }

    void set(std::vector<CaptionedFigure> const& figures) {
        for (auto const& [figure, caption] : figures) {
            QSizeF const size = QSizeF{figure.size}.scaled(flow_.body().width(), flow_.body().height() - 150,
                                                           Qt::KeepAspectRatio);
            set_pending(size.height() + 34);
            flow_.write(QString{"Figure %1. "}.arg(++figures_) + caption, {11, true, theme().ink});
            flow_.add([drawn = figure, area = QRectF{flow_.rest().topLeft(), size}](QPainter& painter) {
                drawn.paint(painter, area);
            });
            flow_.advance(size.height() + 12);
        }
    }

    /// Its page numbers are filled in at the end.
    void set(block::Contents const& /*contents*/) {
        std::vector<block::Heading const*> headings;
        for (auto const& each : report_.blocks)
            if (auto const* heading = std::get_if<block::Heading>(&each))
                headings.push_back(heading);
        flow_.keep_together(48 + 20.0 * static_cast<double>(std::min<std::size_t>(headings.size(), 40)));
        flow_.space(18);
        flow_.write("Contents", {14, true, theme().accent});
        flow_.advance(4);
        for (auto const* heading : headings) {
            flow_.keep_together(20);
            QRectF const row = flow_.rest().adjusted(heading->level == 1 ? 0 : 22, 0, 0, 0);
            flow_.add(body_.mark({qs(heading->number)}, row));
            flow_.add(body_.mark(clipped(body_, qs(heading->text), row.width() - 90, 1),
                                 row.translated(heading->level == 1 ? 22 : 36, 0)));
            flow_.fill({row.left(), row.top() + 17.5, row.width(), 0.5}, theme().faint);
            entries_.push_back({heading, flow_.page(), row});
            flow_.advance(20);
        }
        if (flow_.page() == 0)
            flow_.new_page();
    }

    void number_pages() {
        auto& marks = flow_.pages().marks;
        for (auto const& [heading, page, row] : entries_)
            marks[page].push_back(
                body_.mark({QString::number(page_of_.at(heading) + 1)}, row, Qt::AlignRight));
        QRectF const foot = flow_.body().translated(0, flow_.body().height() + 26);
        QStringList const name =
            clipped(small_, qs(report_.title + " · " + report_.subtitle), foot.width() - 110, 1);
        for (std::size_t page = 0; page < marks.size(); ++page) {
            marks[page].push_back(small_.mark(name, foot));
            marks[page].push_back(small_.mark({QString{"Page %1 of %2"}.arg(page + 1).arg(marks.size())},
                                              foot, Qt::AlignRight));
        }
    }

    struct Entry {
        block::Heading const* heading;
        std::size_t page;
        QRectF row;
    };

    PaperTheme paper_;
    Report const& report_;
    PageFlow flow_;
    TextStyle const body_{12, false, theme().ink}, small_{10, false, theme().muted};
    std::vector<block::Heading const*> pending_;
    std::map<block::Heading const*, std::size_t> page_of_;
    std::vector<Entry> entries_;
    int figures_ = 0;
};

} // namespace

Pages typeset(Report const& report, QPageSize const& paper) {
    return Typesetter{report, paper}.set();
}

} // namespace islet::ui
