#include "ui/style/clipboard_cells.hpp"

#include <QClipboard>
#include <QGuiApplication>
#include <QRegularExpression>

namespace islet::ui {

std::vector<QStringList> clipboard_cells() {
    static QRegularExpression const cell{R"re((?:"((?:[^"]|"")*+)"|([^\t\n]*))(\t|\n))re"},
        guarded{"^'(?=\\s*[-=+@'])"};
    QString text = QGuiApplication::clipboard()->text().replace("\r\n", "\n").replace('\r', '\n');
    if (!text.isEmpty() && !text.endsWith('\n'))
        text += '\n';
    std::vector<QStringList> rows;
    bool begins_row = true;
    for (auto matches = cell.globalMatch(text); matches.hasNext();) {
        auto const match = matches.next();
        if (begins_row)
            rows.emplace_back();
        rows.back().push_back(
            QString{match.captured(1).replace("\"\"", "\"") + match.captured(2)}.remove(guarded));
        begins_row = match.captured(3) == "\n";
    }
    return rows;
}

} // namespace islet::ui
