#pragma once

#include "ui/document/document.hpp"

#include <QTreeWidget>

namespace islet::ui {

/// What is wrong with the project, kept up to date as it is edited.
class ProblemList : public QTreeWidget {
    Q_OBJECT
public:
    explicit ProblemList(Document& document);

signals:
    void problem_picked(islet::Problem const& problem);

private:
    void refresh();

    Document& document_;
};

} // namespace islet::ui
