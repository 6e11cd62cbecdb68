#pragma once

#include "ui/report/pages.hpp"

#include <QAbstractScrollArea>

namespace islet::ui {

/// Pages one under the other, as wide as there is room for.
class PagePreview : public QAbstractScrollArea {
public:
    PagePreview();

    Pages const& pages() const { return pages_; }
    /// With no pages, it shows the note.
    void show_pages(Pages pages, QString note = {});

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    QSizeF sheet_size() const;
    void fit_scroll_bar();

    Pages pages_;
    QString note_;
};

} // namespace islet::ui
