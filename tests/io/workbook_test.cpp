#include "io/network_tables/network_tables.hpp"
#include "io/xml.hpp"
#include "tests/io/series_fixture.hpp"

#include <QTemporaryDir>
#include <xlsxwriter.h>

namespace islet::test {
namespace {

/// A workbook as a script writes it, with two buses and a line.
class Workbooks : public testing::Test {
protected:
    Workbooks() {
        format_set_num_format(percent, "0.0%");
        sheet("buses", {{"id", "kv"}, {"a", "11"}, {"b", "11"}});
        sheet("lines", {{"from", "to", "r_ohm", "x_ohm"}, {"a", "b", "1", "1"}});
    }

    lxw_worksheet* sheet(char const* name, std::vector<std::vector<char const*>> const& rows) {
        lxw_worksheet* added = workbook_add_worksheet(book, name);
        for (lxw_row_t row = 0; row < rows.size(); ++row)
            for (std::size_t column = 0; column < rows[row].size(); ++column)
                worksheet_write_string(added, row, static_cast<lxw_col_t>(column), rows[row][column],
                                       nullptr);
        return added;
    }

    ImportedNetwork close_and_import() {
        workbook_close(book);
        return import_tables(file);
    }

    QTemporaryDir folder;
    Path file = folder.filePath("book.xlsx").toStdString();
    lxw_workbook* book = workbook_new(file.c_str());
    lxw_format* percent = workbook_add_format(book);
};

TEST_F(Workbooks, PercentCellsAreReadAsShown) {
    worksheet_write_number(sheet("loads", {{"bus", "p_kw", "profile"}, {"b", "10"}}), 1, 2, 0.85, percent);
    lxw_worksheet* units = sheet(
        "transformers", {{"from", "to", "rating_kva", "r_percent", "x_percent"}, {"a", "b", "400", "1"}});
    worksheet_write_number(units, 1, 4, 0.059, percent);
    lxw_worksheet* shares = sheet("shares", {{"Time", "PV (share)"}, {"10:00"}, {"11:00"}});
    worksheet_write_number(shares, 1, 1, 0.5, percent);
    worksheet_write_number(shares, 2, 1, 0.85, percent);
    Project const project = close_and_import().project;
    EXPECT_EQ(project.loads.at(0).profile.constant, 0.85);
    EXPECT_EQ(project.transformers.at(0).x_percent, 5.9);
    SeriesOptions options;
    options.sheet = "shares";
    TimeSeries const series = read_series(read_file(file), options);
    EXPECT_EQ(series.unit.symbol, "%");
    EXPECT_THAT(series.values, ElementsAre(50, 85));
}

TEST_F(Workbooks, AMergedCellReachesEachRowAndAHiddenSheetIsLeftOut) {
    lxw_worksheet* loads = sheet("loads", {{"bus", "p_kw", "Power\r\nfactor"}, {"a", "40"}, {"b", "80"}});
    worksheet_merge_range(loads, 1, 2, 2, 2, "", nullptr);
    worksheet_write_number(loads, 1, 2, 0.8, nullptr);
    worksheet_hide(sheet("old loads", {{"bus", "p_kw"}, {"b", "999"}}));
    ImportedNetwork const network = close_and_import();
    ASSERT_EQ(network.project.loads.size(), 2);
    EXPECT_EQ(network.project.loads[1].q_kvar, 60);
    EXPECT_THAT(said(network.notes), HasSubstr("Hidden sheets are left out: 'old loads'"));
}

TEST_F(Workbooks, AFormulaThatWasNeverCalculatedIsRefused) {
    worksheet_write_formula(sheet("loads", {{"bus", "p_kw"}, {"b"}}), 1, 1, "=50*2", nullptr);
    EXPECT_THAT(refusal([&] { close_and_import(); }),
                HasSubstr("'loads': Row 2 has a formula with no result"));
}

TEST_F(Workbooks, AFormulaWithItsResultIsRead) {
    worksheet_write_formula_num(sheet("loads", {{"bus", "p_kw"}, {"b"}}), 1, 1, "=50*2", nullptr, 100);
    EXPECT_EQ(close_and_import().project.loads.at(0).p_kw, 100);
}

TEST(TableExport, AProfileNamedLikeANumberStaysAProfileAndTheNumberANumber) {
    Project const project = project_of("'buses': [{'id': 'a', 'kv': 11}], 'grids': [{'id': 'g', 'bus': 'a', "
                                       "'buy_price': '2025', 'sell_price': 2025}],"
                                       "'profiles': [{'id': '2025', 'step_min': 60, 'values': [1, 2]}]");
    for (auto const& bytes :
         {write_csv(export_tables(project).tables), write_xlsx(export_tables(project).tables)}) {
        Notes notes;
        EXPECT_TRUE(import_tables(read_sheets(bytes, {}, notes), {}, "").project.grids == project.grids);
    }
}

TEST(TableExport, CharactersThatXmlForbidsBreakNoWorkbook) {
    Notes notes;
    auto const sheets = read_sheets(
        write_xlsx({{"a\xEF\xBF\xBF", {{std::string{"b\x01\xEF\xBF\xBE"}, std::string{"_x0041_"}}}}}), {},
        notes);
    EXPECT_EQ(sheets.at(0).name(), "a");
    EXPECT_THAT(sheets[0].cells(0), ElementsAre("b\xEF\xBF\xBE", "_x0041_"));
    EXPECT_EQ(fit_for_xml("x\xFFy\x0b"), "x\uFFFDy");
}

} // namespace

} // namespace islet::test
