#pragma once

#include "teaching/explanation.hpp"
#include "ui/document/document.hpp"
#include "ui/document/result_cursor.hpp"

#include <QTextBrowser>

namespace islet::ui {

/// The period under the time slider in words: its price, what sets it, and the limits that bind.
class WhyPanel : public QTextBrowser {
    Q_OBJECT
public:
    /// `inputs` gives the project that the result on show came from.
    WhyPanel(Document& document, ResultCursor& cursor, std::function<Project()> inputs);

    void refresh();

protected:
    void showEvent(QShowEvent* event) override;

private:
    QString paragraphs(std::vector<Reason> const& reasons);

    Document& document_;
    ResultCursor& cursor_;
    std::function<Project()> inputs_;
    std::optional<Explainer> explainer_;
    /// What the links lead to.
    std::vector<ElementRef> linked_;
};

} // namespace islet::ui
