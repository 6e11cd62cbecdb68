#pragma once

#include "ui/document/document.hpp"

#include <QTreeWidget>

namespace islet::ui {

/// Everything in the project by list, and its stored runs.
class ProjectTree : public QTreeWidget {
    Q_OBJECT
public:
    explicit ProjectTree(Document& document);

    /// The run under the cursor, if it is on one.
    std::optional<std::string> current_run() const;

signals:
    void element_picked(islet::ElementRef const& element);
    void element_activated(islet::ElementRef const& element);
    void run_picked(std::string const& id);

private:
    struct Row {
        std::string id;
        QString text;
        QIcon icon;
    };

    /// Fills a group only while it is open, so that a large network costs nothing until it is looked at.
    void refresh();
    void fill(QTreeWidgetItem& group, std::vector<Row> const& rows);
    std::vector<Row> rows_of(std::string const& key) const;
    void follow_selection();
    void pick();

    Document& document_;
    /// Which way a selection is being passed, so that it does not come back.
    bool following_ = false, picking_ = false;
};

} // namespace islet::ui
