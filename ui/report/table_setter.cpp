#include "ui/report/table_setter.hpp"

#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

#include <numeric>

#include <QFontMetricsF>

namespace islet::ui {
namespace {

constexpr double cell_padding = 5, row_padding = 2, widest_column = 250, most_stretch = 70;
constexpr qsizetype most_cell_lines = 30;

class TableSetter {
public:
    TableSetter(PageFlow& flow, Table const& table)
        : flow_{flow}, table_{table}, is_numeric_{numeric_columns(table)} {
        for (auto const& row : table.rows)
            for (auto& line = texts_.emplace_back(); auto const& cell : row)
                line.push_back(qs(cell_text(cell, table.columns[line.size()])));
        QFontMetricsF const metrics{body_.font()};
        for (std::size_t column = 0; column < table.columns.size(); ++column) {
            // A heading wraps between its words.
            double width = 0;
            for (auto const& word : heading(column).split(' '))
                width = std::max(width, bold_.width_of(word));
            width = std::max(width, bold_.width_of(heading(column)) / 2.4);
            for (auto const& line : texts_)
                width = std::max(width, is_stressed(line) ? bold_.width_of(line[column])
                                                          : metrics.horizontalAdvance(line[column]));
            natural_.push_back(width + 2 * cell_padding + 1 + indent(column));
        }
    }

    void set() {
        std::vector<std::vector<std::size_t>> parts{{0}};
        double used = least(0);
        for (std::size_t column = 1; column < natural_.size(); ++column) {
            if (used + least(column) > flow_.body().width() && parts.back().size() > 1) {
                parts.push_back({0});
                used = least(0);
            }
            parts.back().push_back(column);
            used += least(column);
        }
        for (std::size_t part = 0; part < parts.size(); ++part)
            set_part(parts[part],
                     qs(table_.title) + (parts.size() > 1
                                             ? QString{" (part %1 of %2)"}.arg(part + 1).arg(parts.size())
                                             : ""));
    }

private:
    struct Row {
        std::vector<QStringList> cells;
        double height = 0;
    };

    QString heading(std::size_t column) const { return qs(heading_text(table_.columns[column])); }
    /// Keeps a text clear of the number that ends just before it.
    double indent(std::size_t column) const {
        return column > 0 && is_numeric_[column - 1] && !is_numeric_[column] ? 8 : 0;
    }
    double least(std::size_t column) const {
        return std::min(natural_[column], is_numeric_[column] ? widest_column : 0.6 * widest_column);
    }
    bool is_stressed(QStringList const& line) const {
        return line.contains("BROKEN") || (table_.columns.size() == 2 && line.front() == "Total");
    }

    /// Spare room goes first to the columns that wrap, and then to all.
    void share_width(std::vector<std::size_t> const& columns) {
        double spare = flow_.body().width(), wanted = 0;
        for (std::size_t const column : columns) {
            spare -= least(column);
            wanted += natural_[column] - least(column);
        }
        double const granted = std::min(spare, wanted);
        widths_.clear();
        for (std::size_t const column : columns)
            widths_.push_back(
                least(column) + (wanted > 0 ? granted * (natural_[column] - least(column)) / wanted : 0) +
                std::min(most_stretch, (spare - granted) / static_cast<double>(columns.size())));
        width_ = std::accumulate(widths_.begin(), widths_.end(), 0.0);
    }

    template <class Text>
    Row measure(std::vector<std::size_t> const& columns, TextStyle const& style, Text text_of) const {
        Row row;
        for (std::size_t const column : columns) {
            QStringList lines =
                style.wrap(text_of(column), widths_[row.cells.size()] - 2 * cell_padding - indent(column));
            if (lines.size() > most_cell_lines)
                lines = lines.first(most_cell_lines) << "…";
            row.height = std::max(row.height,
                                  static_cast<double>(lines.size()) * style.line_height() + 2 * row_padding);
            row.cells.push_back(std::move(lines));
        }
        return row;
    }

    void put(Row const& row, std::vector<std::size_t> const& columns, TextStyle const& style,
             std::optional<QColor> const& shade) {
        QRectF cell{flow_.rest().topLeft(), QSizeF{width_, row.height}};
        if (shade)
            flow_.fill(cell, *shade);
        for (std::size_t index = 0; index < columns.size(); ++index) {
            cell.setWidth(widths_[index]);
            flow_.add(style.mark(
                row.cells[index],
                cell.adjusted(cell_padding + indent(columns[index]), row_padding, -cell_padding, 0),
                is_numeric_[columns[index]] ? Qt::AlignRight : Qt::AlignLeft));
            cell.moveLeft(cell.right());
        }
        flow_.advance(row.height);
    }

    void rule(QColor const& colour) { flow_.fill({flow_.rest().topLeft(), QSizeF{width_, 0.7}}, colour); }

    void set_part(std::vector<std::size_t> const& columns, QString const& title) {
        share_width(columns);
        Row const headings = measure(columns, bold_, [&](std::size_t column) { return heading(column); });
        auto const begin = [&](QString const& caption) {
            if (!caption.trimmed().isEmpty())
                flow_.write(caption.trimmed(), {11, true, theme().ink});
            flow_.advance(3);
            put(headings, columns, bold_, theme().faint);
        };
        flow_.space(10);
        double const line = body_.line_height() + 2 * row_padding;
        flow_.keep_together(20 + headings.height +
                            line * static_cast<double>(texts_.size() <= 14 ? texts_.size() : 4));
        begin(title);
        for (std::size_t index = 0; index < texts_.size(); ++index) {
            bool const is_broken = texts_[index].contains("BROKEN");
            TextStyle const style{body_.size_px, is_stressed(texts_[index]),
                                  is_broken ? theme().danger : theme().ink};
            Row const row =
                measure(columns, style, [&](std::size_t column) { return texts_[index][column]; });
            // The last row does not go over alone.
            if (row.height + (index + 2 == texts_.size() ? line : 0) > flow_.rest().height()) {
                flow_.new_page();
                begin(title.isEmpty() ? "Continued" : title + ", continued");
            }
            put(row, columns, style,
                index % 2 == 1 ? std::optional{mix(theme().surface, theme().window, 0.8)} : std::nullopt);
        }
        rule(theme().border);
        flow_.advance(8);
    }

    PageFlow& flow_;
    Table const& table_;
    TextStyle const body_{10, false, theme().ink}, bold_{10, true, theme().ink};
    std::vector<bool> is_numeric_;
    std::vector<QStringList> texts_;
    /// By column of the table, and of the part in hand.
    std::vector<double> natural_, widths_;
    double width_ = 0;
};

} // namespace

void set_table(PageFlow& flow, Table const& table) {
    TableSetter{flow, table}.set();
}

} // namespace islet::ui
