#include "ui/help/help_window.hpp"

#include "ui/style/theme.hpp"

#include <QAbstractTextDocumentLayout>
#include <QDesktopServices>
#include <QDir>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QScreen>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>
#include <QVBoxLayout>

namespace islet::ui {
namespace {

constexpr int page_role = Qt::UserRole, widest_picture = 700;

QString source_of(QString const& page) {
    QFile file{":/docs/" + page};
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString{};
}

/// As links name a heading.
QString anchor_of(QString const& heading) {
    static QRegularExpression const others{"[^\\w\\- ]"};
    return heading.toLower().remove(others).replace(' ', '-');
}

void fit_pictures(QTextBlock const& block, double pixel_ratio) {
    for (auto part = block.begin(); !part.atEnd(); ++part) {
        QTextImageFormat format = part.fragment().charFormat().toImageFormat();
        QImage const picture = format.isValid() ? QImage{":/docs/" + format.name()} : QImage{};
        if (picture.isNull())
            continue;
        QTextCursor cursor{block};
        format.setWidth(std::min(widest_picture, picture.width()));
        cursor.document()->addResource(
            QTextDocument::ImageResource, QUrl{format.name()},
            picture.scaledToWidth(static_cast<int>(format.width() * pixel_ratio), Qt::SmoothTransformation));
        cursor.setPosition(part.fragment().position());
        cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor);
        cursor.setCharFormat(format);
        return;
    }
}

} // namespace

HelpWindow::HelpWindow(QWidget* parent)
    : QDialog{parent}, search_{new QLineEdit}, topics_{new QListWidget}, text_{new QTextBrowser} {
    setObjectName("help_window");
    setWindowTitle("Islet help");
    resize(QSize{1060, 800}.boundedTo(screen()->availableSize() - QSize{80, 80}));
    search_->setObjectName("help_search");
    search_->setPlaceholderText("Search");
    search_->setClearButtonEnabled(true);
    topics_->setObjectName("help_topics");
    topics_->setAccessibleName("Topics");
    topics_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    for (auto const& page : QDir{":/docs"}.entryList({"*.md"}))
        (new QListWidgetItem{source_of(page).section('\n', 0, 0).mid(2), topics_})->setData(page_role, page);
    topics_->sortItems();
    text_->setObjectName("help_text");
    text_->setOpenLinks(false);
    auto* back = new QPushButton{"Back"};
    back->setAutoDefault(false);
    back->setShortcut(QKeySequence::Back);

    auto* side = new QWidget;
    side->setFixedWidth(260);
    auto* grid = new QGridLayout{side};
    grid->setContentsMargins({});
    grid->addWidget(back, 0, 0);
    grid->addWidget(search_, 0, 1);
    grid->addWidget(topics_, 1, 0, 1, 2);
    auto* row = new QHBoxLayout{this};
    row->addWidget(side);
    row->addWidget(text_, 1);

    connect(back, &QPushButton::clicked, this, [this] {
        if (visited_.size() > 1)
            visited_.pop_back();
        show_place(visited_.back());
    });
    connect(search_, &QLineEdit::textChanged, this, &HelpWindow::filter);
    connect(search_, &QLineEdit::returnPressed, this, [this] { text_->find(search_->text()); });
    connect(topics_, &QListWidget::currentItemChanged, this, [this](QListWidgetItem const* item) {
        if (!item)
            return;
        go_to(item->data(page_role).toString());
        text_->find(search_->text());
    });
    connect(text_, &QTextBrowser::anchorClicked, this, [this](QUrl const& link) {
        if (link.isRelative())
            go_to(link.toString());
        else
            QDesktopServices::openUrl(link);
    });
}

void HelpWindow::go_to(QString const& link) {
    if (QString const place = link.startsWith('#') ? page_ + link : link;
        QFile::exists(":/docs/" + place.section('#', 0, 0)))
        show_place(visited_.emplace_back(place));
}

void HelpWindow::show_place(QString const& link) {
    page_ = link.section('#', 0, 0);
    text_->document()->setDocumentMargin(18);
    // Qt spoils the first cell of a table that follows a block of code.
    static QRegularExpression const table_after_code{R"((\n(?:    [^\n]*|```)\n\n)\|)"};
    text_->setMarkdown(source_of(page_).replace(table_after_code, "\\1&nbsp;\n\n|"));
    dress_page();
    QSignalBlocker const quiet{topics_};
    for (int row = 0; row < topics_->count(); ++row)
        if (topics_->item(row)->data(page_role) == page_)
            topics_->setCurrentRow(row);
    auto* layout = text_->document()->documentLayout();
    layout->blockBoundingRect(text_->document()->lastBlock()); // Lays it all out.
    for (auto block = text_->document()->begin(); block.isValid(); block = block.next())
        if (block.blockFormat().headingLevel() > 0 && anchor_of(block.text()) == link.section('#', 1))
            text_->verticalScrollBar()->setValue(static_cast<int>(layout->blockBoundingRect(block).top()) -
                                                 10);
}

/// Qt's Markdown comes with no spacing, heavy rules and pictures at full size.
void HelpWindow::dress_page() {
    QTextCursor whole{text_->document()};
    whole.beginEditBlock();
    for (auto block = text_->document()->begin(); block.isValid(); block = block.next()) {
        QTextBlockFormat format = block.blockFormat();
        bool const is_code = format.hasProperty(QTextFormat::BlockCodeLanguage) || format.nonBreakableLines();
        if (is_code)
            format.setBackground(theme().window);
        if (format.headingLevel() > 0) {
            format.setTopMargin(block.position() == 0 ? 0 : 18);
            format.setBottomMargin(6);
        }
        QTextCursor{block}.setBlockFormat(format);
        fit_pictures(block, devicePixelRatioF());
    }
    for (auto* frame : text_->document()->rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            QTextTableFormat format = table->format();
            format.setBorderCollapse(true);
            format.setBorderBrush(theme().border);
            format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
            format.setBorder(1);
            format.setCellPadding(4);
            format.setTopMargin(6);
            format.setBottomMargin(6);
            table->setFormat(format);
        }
    }
    whole.endEditBlock();
}

void HelpWindow::filter(QString const& words) {
    for (int row = 0; row < topics_->count(); ++row)
        topics_->item(row)->setHidden(
            !source_of(topics_->item(row)->data(page_role).toString()).contains(words, Qt::CaseInsensitive));
}

} // namespace islet::ui
