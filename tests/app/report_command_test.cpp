#include "io/store/store.hpp"
#include "io/table/xlsx.hpp"
#include "model/text.hpp"
#include "tests/app/command_line_fixture.hpp"
#include "tests/support/matchers.hpp"

#include <QRegularExpression>
#include <QXmlStreamReader>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <numeric>

namespace islet::test {
namespace {

class Reports : public CommandLine {
protected:
    /// What another program prints.
    QString output_of(QString const& program, QStringList const& arguments) {
        QProcess reader;
        reader.setWorkingDirectory(folder.path());
        reader.start(program, arguments);
        EXPECT_TRUE(reader.waitForFinished() && reader.exitCode() == 0)
            << program.toStdString() << " is needed, from poppler-utils.";
        return QString::fromUtf8(reader.readAllStandardOutput());
    }

    std::vector<std::string> pages_of(QString const& pdf) {
        std::vector<std::string> pages;
        for (auto const& page : output_of("pdftotext", {"-layout", pdf, "-"}).split('\f', Qt::SkipEmptyParts))
            pages.push_back(page.simplified().toStdString());
        return pages;
    }

    /// The cell under a heading, in the row that begins with `first`.
    std::string cell_in_book(char const* file, std::string const& sheet_name, std::string const& first,
                             std::string const& heading) {
        for (Notes notes; auto const& sheet : read_xlsx(read_file(path(file)), notes)) {
            Cells const headings = sheet.cells(0);
            for (std::size_t row = 1; sheet.name() == sheet_name && row < sheet.size(); ++row)
                if (Cells const cells = sheet.cells(row); cells[0] == first)
                    return std::string{
                        cell_at(cells, std::ranges::find(headings, heading) - headings.begin())};
        }
        return "missing";
    }

    void write_awkward_project() {
        write_text_file(path("odd.json"),
                        write_project_json(project_of(
                            "'name': '<i>%1</i>', 'buses': [{'id': '<b>&', 'kv': 11}, {'id': '=1+1', 'kv': "
                            "11}, {'id': '变电站', 'kv': 11}],"
                            "'lines': [{'id': 'L', 'from': '<b>&', 'to': '=1+1', 'r_ohm': 1, 'x_ohm': 1}, "
                            "{'id': 'M', 'from': '=1+1', 'to': '变电站', 'r_ohm': 1, 'x_ohm': 1}],"
                            "'grids': [{'id': '@grid', 'bus': '<b>&', 'buy_price': 0.1}], 'loads': [{'id': "
                            "'<script>', 'bus': '变电站', 'p_kw': 100}],"
                            "'studies': [{'id': 'a/b:[c]', 'kind': 'schedule', 'hours': 2}]")));
    }
};

TEST_F(Reports, GiveTheResultsFiguresInEveryFormat) {
    ASSERT_EQ(islet({"convert", feeder, "site.islet"}).code, 0);
    auto const result = nlohmann::json::parse(islet({"run", "site.islet", "--json"}).out);
    for (char const* file : {"r.pdf", "r.html", "r.xlsx", "r.csv"})
        ASSERT_EQ(islet({"report", "site.islet", file, "--client", "Valley Power"}).code, 0);
    EXPECT_EQ(load_store(path("site.islet"), WithRuns::yes).runs.size(), 1U);
    double const objective = result["objective"], v_pu = result["series"]["buses"]["18"]["v_pu"][19];

    auto const pages = pages_of("r.pdf");
    EXPECT_THAT(pages.front(), AllOf(HasSubstr(fixed(objective, 2) + " USD"), HasSubstr("Valley Power"),
                                     Not(HasSubstr("Not "))));
    std::string whole;
    for (std::size_t page = 0; page < pages.size(); ++page) {
        EXPECT_THAT(pages[page], HasSubstr(fmt::format("Page {} of {}", page + 1, pages.size())));
        whole += pages[page];
        if (pages[page].find("7 Compliance Buses") != std::string::npos) {
            EXPECT_THAT(pages.front(), HasSubstr(fmt::format("7 Compliance {} ", page + 1)));
        }
    }
    EXPECT_THAT(
        whole,
        AllOf(HasSubstr("Lowest voltage (p.u.) 0.9500 " + fixed(result["metrics"]["v_min_pu"], 4) + " Bus '"),
              HasSubstr("Fuel " + fixed(result["costs"]["fuel"], 2)),
              HasSubstr("Project fingerprint " + result["fingerprint"].get<std::string>()),
              HasSubstr("Buses, continued Name"), HasSubstr("balanced, radial and in steady state")));
    EXPECT_EQ(output_of("pdfimages", {"-list", "r.pdf"}).count('\n'), 2)
        << "Only the headings: every chart is a vector drawing.";

    EXPECT_NEAR(std::stod(cell_in_book("r.xlsx", "Costs", "Total", "Cost (USD)")), objective, 1e-9);
    EXPECT_NEAR(std::stod(cell_in_book("r.xlsx", "Series of buses", "19:00", "18 v_pu (p.u.)")), v_pu, 1e-12);
    EXPECT_THAT(read_text_file(path("r.csv")), AllOf(HasSubstr("\r\nTotal," + exact(objective) + "\r\n"),
                                                     HasSubstr("," + exact(v_pu) + ",")));
    std::string const html = read_text_file(path("r.html"));
    EXPECT_THAT(html, HasSubstr(fixed(objective, 2)));
    EXPECT_FALSE(QString::fromStdString(html).contains(QRegularExpression{R"((src|href)="(?!data:|#))"}));
}

TEST_F(Reports, KeepUsersTextAsText) {
    write_awkward_project();
    for (char const* file : {"r.pdf", "r.html", "r.xlsx", "r.csv"})
        ASSERT_EQ(islet({"report", "odd.json", file, "--author", "=HYPERLINK(\"x\")"}).code, 0);
    auto const pages = pages_of("r.pdf");
    EXPECT_THAT(pages.front(), HasSubstr("<i>%1</i>"));
    EXPECT_THAT(std::accumulate(pages.begin(), pages.end(), std::string{}),
                AllOf(HasSubstr("L <b>& =1+1"), HasSubstr("M =1+1 变电站")));
    EXPECT_THAT(read_text_file(path("r.html")),
                AllOf(HasSubstr("<td>&lt;b&gt;&amp;</td><td>=1+1</td>"), HasSubstr("变电站"),
                      Not(HasSubstr("<script")), Not(HasSubstr("<i>"))));
    EXPECT_EQ(cell_in_book("r.xlsx", "Input Lines", "L", "To bus"), "=1+1");
    EXPECT_EQ(cell_in_book("r.xlsx", "Input Lines", "M", "To bus"), "变电站");
    EXPECT_FALSE(
        QString::fromStdString(read_text_file(path("r.csv"))).contains(QRegularExpression{"[\n,]\"?[=@+]"}));

    ASSERT_EQ(islet({"report", "odd.json", "d.svg", "--figure", "drawing"}).code, 0);
    QXmlStreamReader svg{QByteArray::fromStdString(read_file(path("d.svg")))};
    QStringList texts;
    while (!svg.atEnd())
        if (svg.readNext() == QXmlStreamReader::Characters)
            texts << svg.text().toString();
    EXPECT_FALSE(svg.hasError());
    EXPECT_TRUE(texts.contains("<b>&") && texts.contains("变电站"));
}

TEST_F(Reports, WarnOnPageOneAndRunAgainWhenTheProjectHasChanged) {
    write_awkward_project();
    islet({"convert", "odd.json", "site.islet"});
    islet({"run", "site.islet", "--set", "a/b:[c].network=linear"});
    EXPECT_EQ(
        islet({"report", "site.islet", "old.pdf", "--run", "1", "--sections", "costs", "--paper", "letter"})
            .code,
        0);
    EXPECT_THAT(pages_of("old.pdf").front(), AllOf(HasSubstr("Out of date"), HasSubstr("Not AC-checked")));
    EXPECT_TRUE(output_of("pdfinfo", {"old.pdf"}).contains("(letter)"));
    EXPECT_EQ(islet({"report", "site.islet", "new.pdf"}).err, "");
    EXPECT_EQ(load_store(path("site.islet"), WithRuns::yes).runs.size(), 2U);
    EXPECT_EQ(islet({"report", "odd.json", "none.pdf", "--set", "@grid.import_limit_kw=1"}).code, 1);
    EXPECT_THAT(pages_of("none.pdf").front(), HasSubstr("No plan"));
}

TEST_F(Reports, RefuseBadInputBeforeTheyWrite) {
    write_awkward_project();
    islet({"convert", "odd.json", "net.xlsx"});
    for (auto const& [arguments, remedy] : std::vector<std::pair<QStringList, char const*>>{
             {{"odd.json", "r.docx"}, ".pdf, .html"},
             {{"odd.json", "no/r.pdf"}, "no such folder"},
             {{"net.xlsx", "net.xlsx"}, "the project itself"},
             {{"odd.json", "r.pdf", "--sections", "cost"}, "Did you mean 'costs'"},
             {{"odd.json", "r.pdf", "--logo", "odd.json"}, "not a PNG"},
             {{"odd.json", "r.pdf", "--figure", "nothing"}, "dispatch"},
             {{"odd.json", "r.pdf", "--run", "1"}, "no run 1"}}) {
        Finished const refused = islet(QStringList{"report"} + arguments);
        EXPECT_EQ(refused.code, 2);
        EXPECT_THAT(refused.err, HasSubstr(remedy));
    }
    EXPECT_FALSE(std::filesystem::exists(path("r.pdf")));
}

TEST_F(CommandLine, TeachesWithoutTheStudio) {
    EXPECT_THAT(islet({"lesson", "2", "--answers", "--output", "day.json"}).out,
                HasSubstr("'peaker' sets the price"));
    EXPECT_NEAR(
        nlohmann::json::parse(islet({"explain", "day.json", "--at", "3:00", "--json"}).out)["marginal_price"]
            .get<double>(),
        0.1, 1e-9);
    EXPECT_THAT(islet({"explain", "day.json", "--at", "3:30"}).err, HasSubstr("from '00:00' to '23:00'"));
    ASSERT_EQ(islet({"try", "day.json", "--template", "mine.csv"}).code, 0);
    EXPECT_GT(
        nlohmann::json::parse(islet({"try", "day.json", "mine.csv", "--json"}).out)["excess"].get<double>(),
        10);
    EXPECT_EQ(islet({"try", "day.json", "mine.csv", "--set", "middle.p_max_kw=300"}).code, 1);
}

} // namespace
} // namespace islet::test
