#include "io/encoding.hpp"
#include "io/table/xlsx.hpp"
#include "io/xml.hpp"
#include "model/field_text.hpp"
#include "model/problem.hpp"

#include <QRegularExpression>
#include <QSet>
#include <QTemporaryDir>

#include <xlsxwriter.h>

#include <cmath>
#include <span>

namespace islet {
namespace {

/// A workbook writes what XML forbids as _xFFFF_, and so must escape text that looks like that.
std::string storable_text(std::string const& text) {
    static QRegularExpression const code{"_(?=x[0-9A-Fa-f]{4}_)"};
    if (is_ascii(text) && text.find("_x") == std::string::npos)
        return fit_for_xml(text);
    return fit_for_xml(QString::fromStdString(text)
                           .replace(code, "_x005F_")
                           .replace(QChar{0xFFFE}, "_xFFFE_")
                           .replace(QChar{0xFFFF}, "_xFFFF_")
                           .toStdString());
}

lxw_error write_cell(lxw_worksheet* sheet, lxw_row_t row, lxw_col_t column, Value const& value,
                     lxw_format* format) {
    if (auto const* number = std::get_if<double>(&value))
        return std::isfinite(*number) ? worksheet_write_number(sheet, row, column, *number, format)
                                      : LXW_NO_ERROR;
    if (auto const* flag = std::get_if<bool>(&value))
        return worksheet_write_boolean(sheet, row, column, *flag ? 1 : 0, format);
    return worksheet_write_string(sheet, row, column, storable_text(value_text(value)).c_str(), format);
}

/// Excel takes 31 characters, none of a few, and no two names that differ only in case.
std::string sheet_name(std::string const& wanted, QSet<QString>& taken) {
    QString const stem = QString::fromStdString(fit_for_xml(wanted))
                             .replace(QRegularExpression{R"([][:*?/\\'\x00-\x1f\x{10000}-\x{10ffff}])"}, " ")
                             .simplified();
    QString name = stem.isEmpty() ? "Table" : stem.left(31);
    for (int number = 2; taken.contains(name.toLower()) || name.toLower() == "history"; ++number)
        name = stem.left(26) + " " + QString::number(number);
    taken.insert(name.toLower());
    return name.toStdString();
}

void fit_columns(lxw_worksheet* sheet, OutputTable const& table) {
    for (std::size_t column = 0; column < table.rows.front().size(); ++column) {
        std::size_t widest = 12;
        for (auto const& row : std::span{table.rows}.first(std::min<std::size_t>(table.rows.size(), 200)))
            if (auto const* text = column < row.size() ? std::get_if<std::string>(&row[column]) : nullptr)
                widest = std::max(widest, text->size());
        auto const index = static_cast<lxw_col_t>(column);
        worksheet_set_column(sheet, index, index, std::min(70.0, 2 + 1.1 * static_cast<double>(widest)),
                             nullptr);
    }
}

lxw_error write_sheet(lxw_workbook* book, std::string const& name, OutputTable const& table,
                      lxw_format* heading) {
    lxw_worksheet* sheet = workbook_add_worksheet(book, name.c_str());
    if (!sheet)
        return LXW_ERROR_CREATING_TMPFILE;
    worksheet_freeze_panes(sheet, 1, 0);
    fit_columns(sheet, table);
    for (lxw_row_t row = 0; row < table.rows.size(); ++row)
        for (std::size_t column = 0; column < table.rows[row].size(); ++column)
            if (lxw_error const error = write_cell(sheet, row, static_cast<lxw_col_t>(column),
                                                   table.rows[row][column], row == 0 ? heading : nullptr))
                return error;
    return LXW_NO_ERROR;
}

} // namespace

std::string write_xlsx(std::vector<OutputTable> const& tables) {
    std::size_t cells = 0;
    for (auto const& table : tables) {
        cells += table.rows.size() * table.rows.front().size();
        if (table.rows.size() > LXW_ROW_MAX || table.rows.front().size() > LXW_COL_MAX)
            throw InputError{"The table of {} is larger than a workbook holds. Write .csv instead.",
                             table.name};
    }
    // The library writes only to a file, and not safely over an old one.
    QTemporaryDir const folder;
    std::string const file = folder.filePath("book.xlsx").toStdString();
    // A large book is streamed row by row, at the price of repeating its texts.
    std::string scratch = folder.path().toStdString();
    lxw_workbook_options options{.constant_memory = static_cast<std::uint8_t>(cells > 500'000),
                                 .tmpdir = scratch.data()};
    lxw_workbook* book = folder.isValid() ? workbook_new_opt(file.c_str(), &options) : nullptr;
    if (!book)
        throw InputError{
            "It cannot be written, because no temporary folder can be made. Check the free space."};
    lxw_format* heading = workbook_add_format(book);
    format_set_bold(heading);
    lxw_error error = LXW_NO_ERROR;
    QSet<QString> names;
    for (auto const& table : tables)
        error = error ? error : write_sheet(book, sheet_name(table.name, names), table, heading);
    if (lxw_error const closing = workbook_close(book); error || closing)
        throw InputError{"It cannot be written: {}", lxw_strerror(error ? error : closing)};
    return read_file(path_from(file));
}

} // namespace islet
