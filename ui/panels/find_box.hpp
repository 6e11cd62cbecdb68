#pragma once

#include "ui/document/document.hpp"

#include <QLineEdit>

class QCompleter;
class QStringListModel;

namespace islet::ui {

/// Lists the elements whose names hold what is typed, the closest first.
class FindBox : public QLineEdit {
    Q_OBJECT
public:
    explicit FindBox(Document const& document);

signals:
    void found(islet::ElementRef const& element);

private:
    void search(QString const& words);
    void pick(int row);

    Document const& document_;
    std::vector<ElementRef> matches_;
    QStringListModel* names_;
    QCompleter* completer_;
};

} // namespace islet::ui
