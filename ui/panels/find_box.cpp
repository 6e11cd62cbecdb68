#include "ui/panels/find_box.hpp"

#include "ui/style/icons.hpp"
#include "ui/style/qt_text.hpp"

#include <QAbstractItemView>
#include <QCompleter>
#include <QStringListModel>

namespace islet::ui {

FindBox::FindBox(Document const& document)
    : document_{document}, names_{new QStringListModel{this}}, completer_{new QCompleter{names_, this}} {
    setObjectName("find_box");
    setAccessibleName("Find by name");
    setPlaceholderText("Find by name (Ctrl+F)");
    setFixedWidth(210);
    addAction(icon("find"), LeadingPosition);
    completer_->setWidget(this);
    completer_->setCompletionMode(QCompleter::UnfilteredPopupCompletion);
    completer_->setMaxVisibleItems(12);
    connect(this, &QLineEdit::textEdited, this, &FindBox::search);
    connect(this, &QLineEdit::returnPressed, this,
            [this] { pick(completer_->popup()->currentIndex().row()); });
    connect(completer_, qOverload<QModelIndex const&>(&QCompleter::activated), this,
            [this](QModelIndex const& index) { pick(index.row()); });
}

void FindBox::search(QString const& words) {
    constexpr std::size_t most_matches = 50;
    QString const wanted = words.trimmed();
    std::vector<std::pair<qsizetype, ElementRef>> ranked;
    for (auto const& list : element_lists()) {
        for (std::size_t index = 0; index < list.size(document_.project()) && !wanted.isEmpty(); ++index) {
            std::string const& id = list.at(document_.project(), index).id;
            QString const name = qs(id);
            if (qsizetype const place = name.indexOf(wanted, 0, Qt::CaseInsensitive); place >= 0)
                ranked.push_back({1000 * std::min<qsizetype>(place, 1) + name.size(), {list.key, id}});
        }
    }
    std::ranges::stable_sort(ranked, {}, [](auto const& match) { return match.first; });
    ranked.resize(std::min(ranked.size(), most_matches));
    matches_.clear();
    QStringList names;
    for (auto const& [rank, element] : ranked)
        names << qs(describe(matches_.emplace_back(element)));
    names_->setStringList(names.isEmpty() && !wanted.isEmpty() ? QStringList{"Nothing has that name"}
                                                               : names);
    completer_->complete();
    completer_->popup()->setCurrentIndex(completer_->completionModel()->index(0, 0));
}

void FindBox::pick(int row) {
    if (std::max(0, row) >= std::ssize(matches_))
        return;
    ElementRef const element = matches_[std::max(0, row)];
    matches_.clear();
    clear();
    completer_->popup()->hide();
    if (find_element(document_.project(), element))
        emit found(element);
}

} // namespace islet::ui
