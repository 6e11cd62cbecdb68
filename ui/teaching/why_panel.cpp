#include "ui/teaching/why_panel.hpp"

#include "model/schema.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/theme.hpp"

namespace islet::ui {

WhyPanel::WhyPanel(Document& document, ResultCursor& cursor, std::function<Project()> inputs)
    : document_{document}, cursor_{cursor}, inputs_{std::move(inputs)} {
    setObjectName("why_panel");
    setAccessibleName("Why this hour?");
    setFrameShape(NoFrame);
    setOpenLinks(false);
    this->document()->setDocumentMargin(9);
    connect(&cursor, &ResultCursor::result_changed, this, [this] { explainer_.reset(); });
    connect(&cursor, &ResultCursor::moved, this, &WhyPanel::refresh);
    connect(&document, &Document::checked, this, &WhyPanel::refresh);
    connect(&document, &Document::selection_changed, this, &WhyPanel::refresh, Qt::QueuedConnection);
    connect(this, &QTextBrowser::anchorClicked, this, [this](QUrl const& link) {
        if (ElementRef const element = linked_.at(link.fragment().toUInt());
            find_element(document_.project(), element))
            document_.select({element});
    });
}

void WhyPanel::showEvent(QShowEvent* event) {
    QTextBrowser::showEvent(event);
    refresh();
}

QString WhyPanel::paragraphs(std::vector<Reason> const& reasons) {
    QString html;
    for (auto const& [text, element] : reasons) {
        std::string const name = element.list.empty() ? "" : describe(element);
        html += "<p style='margin:4px 0; white-space:pre-wrap'><a style='text-decoration:none' href='#" +
                QString::number(linked_.size()) + "'>" + qs(name).toHtmlEscaped() + "</a>" +
                qs(text.substr(name.size())).toHtmlEscaped() + "</p>";
        linked_.push_back(element);
    }
    return html;
}

void WhyPanel::refresh() {
    if (!isVisible())
        return;
    if (!cursor_.result()) {
        setPlainText("Run a study, and click a period in one of its charts.");
        return;
    }
    try {
        if (!explainer_)
            explainer_.emplace(inputs_(), cursor_.result());
    } catch (InputError const& error) {
        setPlainText(error.what());
        return;
    }
    Selection const& selection = document_.selection();
    Explanation const why = explainer_->explain(
        cursor_.period(), selection.size() == 1 && selection[0].list == "buses" ? selection[0].id : "");
    Result const& result = *cursor_.result();
    linked_.clear();
    QString html = "<p style='margin:0; font-size:large'><b>" +
                   qs(result.horizon.label(cursor_.period()) +
                      (why.price ? " · " + result.money(*why.price, 4) + "/kWh" : ""))
                       .toHtmlEscaped() +
                   "</b></p>";
    if (!document_.is_current(result))
        html += "<p style='margin:4px 0; color:" + theme().caution.name() +
                "'>This is of a run whose inputs have changed.</p>";
    html += paragraphs({{why.price_text}});
    html += paragraphs(why.setters);
    html += "<p style='margin:10px 0 0; color:" + theme().muted.name() + "'><b>" +
            (why.limits.empty() ? "No limit is reached" : "Limits that are reached") + "</b></p>";
    setHtml(html + paragraphs(why.limits));
}

} // namespace islet::ui
