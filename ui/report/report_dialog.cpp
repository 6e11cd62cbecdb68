#include "ui/report/report_dialog.hpp"

#include "model/text.hpp"
#include "ui/charts/result_page.hpp"
#include "ui/dialogs/output_file.hpp"
#include "ui/jobs/background.hpp"
#include "ui/report/page_preview.hpp"
#include "ui/report/report_figures.hpp"
#include "ui/report/typesetter.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QScreen>
#include <QSettings>

namespace islet::ui {
namespace {

constexpr char const* paper_key = "report/paper";

void add_choice(QListWidget& list, QString const& text, bool is_ticked) {
    (new QListWidgetItem{text, &list})->setCheckState(is_ticked ? Qt::Checked : Qt::Unchecked);
}

} // namespace

ReportDialog::ReportDialog(Document& document, std::string const& run, QString name, QWidget* parent)
    : QDialog{parent}, document_{document}, runs_{document.runs()}, title_block_{document.project().info},
      name_{std::move(name)}, run_list_{new QListWidget}, section_list_{new QListWidget},
      paper_{new QComboBox}, format_{new QComboBox}, logo_{new QPushButton}, save_{new QPushButton{"&Save…"}},
      state_{plain_label({}, "muted")}, preview_{new PagePreview} {
    setWindowTitle("Report");
    resize(QSize{1140, 900}.boundedTo(screen()->availableSize() - QSize{60, 60}));
    refresh_timer_.setSingleShot(true);
    refresh_timer_.setInterval(250);
    connect(&refresh_timer_, &QTimer::timeout, this, &ReportDialog::refresh);

    format_->setObjectName("report_format");
    format_->setAccessibleName("Format");
    for (auto const& [label, suffix] :
         {std::pair{"PDF", "pdf"}, {"Web page", "html"}, {"Workbook", "xlsx"}, {"CSV file", "csv"}})
        format_->addItem(QString{"%1 (*.%2)"}.arg(label, suffix), suffix);
    save_->setObjectName("save_report");
    save_->setDefault(true);
    auto* close = new QPushButton{"Close"};
    connect(save_, &QPushButton::clicked, this, &ReportDialog::save);
    connect(close, &QPushButton::clicked, this, &QDialog::reject);
    state_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

    auto* middle = new QHBoxLayout;
    middle->addWidget(make_choices(run));
    middle->addWidget(preview_, 1);
    auto* foot = new QHBoxLayout;
    foot->addWidget(state_, 1);
    for (auto* widget : std::initializer_list<QWidget*>{format_, save_, close})
        foot->addWidget(widget);
    auto* column = new QVBoxLayout{this};
    column->addLayout(middle, 1);
    column->addLayout(foot);
    refresh();
}

QWidget* ReportDialog::make_choices(std::string const& run) {
    run_list_->setObjectName("report_runs");
    run_list_->setAccessibleName("Runs");
    run_list_->setMinimumHeight(60);
    for (auto const& each : runs_)
        add_choice(*run_list_,
                   qs(each.study()) + ", " + when_created(each.created) +
                       (document_.is_current(each.outline) ? "" : ", out of date"),
                   each.id == run);
    run_list_->scrollToBottom();
    section_list_->setObjectName("report_sections");
    section_list_->setAccessibleName("Sections");
    for (auto const& section : section_names())
        add_choice(*section_list_, qs(section.label) + (section.key == "series" ? " (workbook and CSV)" : ""),
                   true);
    section_list_->setFixedHeight(section_list_->count() * section_list_->sizeHintForRow(0) + 6);
    for (auto* list : {run_list_, section_list_})
        connect(list, &QListWidget::itemChanged, &refresh_timer_, qOverload<>(&QTimer::start));

    auto* side = new QWidget;
    side->setFixedWidth(280);
    auto* column = new QVBoxLayout{side};
    column->setContentsMargins(0, 0, 6, 0);
    column->addWidget(plain_label("Runs", "heading"));
    column->addWidget(run_list_, 1);
    column->addWidget(plain_label("Sections", "heading"));
    column->addWidget(section_list_);
    column->addWidget(plain_label("Title block", "heading"));
    auto* form = new QFormLayout;
    column->addLayout(form);
    add_title_block(*form);
    return side;
}

void ReportDialog::add_title_block(QFormLayout& form) {
    for (char const* key : {"client", "author", "revision"}) {
        Field const& field = *find_field(project_list().fields, key);
        auto* line = new QLineEdit{qs(std::get<std::string>(field.get(title_block_)))};
        line->setObjectName(QString{"report_"} + key);
        line->setToolTip(qs(field.help));
        connect(line, &QLineEdit::textEdited, this, [this, &field](QString const& text) {
            field.set(title_block_, text.toStdString());
            refresh_timer_.start();
        });
        form.addRow(qs(field.label), line);
    }
    logo_->setObjectName("report_logo");
    connect(logo_, &QPushButton::clicked, this, &ReportDialog::choose_logo);
    form.addRow("Logo", logo_);
    paper_->setObjectName("report_paper");
    paper_->addItems({"A4", "Letter"});
    paper_->setCurrentText(
        QSettings{}.value(paper_key, usual_paper() == QPageSize::Letter ? "Letter" : "A4").toString());
    connect(paper_, &QComboBox::activated, this, &ReportDialog::refresh);
    form.addRow("Paper", paper_);
}

void ReportDialog::choose_logo() {
    QString const file =
        title_block_.logo.empty()
            ? QFileDialog::getOpenFileName(this, "Logo", {}, "Images (*.png *.jpg *.jpeg *.bmp)")
            : "";
    try {
        title_block_.logo = file.isEmpty() ? "" : read_logo(path_from(file.toStdString()));
    } catch (InputError const& error) {
        show_error(this, "Cannot use the logo", file + "\n" + error.what());
    }
    refresh();
}

QPageSize::PageSizeId ReportDialog::paper() const {
    return paper_->currentIndex() == 0 ? QPageSize::A4 : QPageSize::Letter;
}

ReportRequest ReportDialog::request() {
    ReportRequest chosen = request_for({title_block_}, {});
    for (int row = 0; row < run_list_->count(); ++row) {
        if (run_list_->item(row)->checkState() != Qt::Checked)
            continue;
        auto& reported = reported_[runs_[row].id];
        if (!reported)
            reported =
                std::make_shared<ReportedRun const>(ReportedRun::of(runs_[row].load(), document_.project()));
        chosen.runs.push_back(reported);
        chosen.numbers.push_back(row + 1);
    }
    std::erase_if(chosen.sections, [&](ReportSection section) {
        return section_list_->item(static_cast<int>(section))->checkState() != Qt::Checked;
    });
    if (chosen.runs.empty() || chosen.sections.empty())
        throw InputError{"Tick at least one run and one section."};
    return chosen;
}

void ReportDialog::refresh() {
    refresh_timer_.stop();
    logo_->setText(title_block_.logo.empty() ? "Choose…" : "Remove");
    QApplication::setOverrideCursor(Qt::WaitCursor);
    try {
        preview_->show_pages(typeset(compose_report(request()), QPageSize{paper()}));
    } catch (InputError const& error) {
        preview_->show_pages({}, error.what());
    }
    QApplication::restoreOverrideCursor();
    std::size_t const pages = preview_->pages().marks.size();

    state_->setText(pages > 0 ? qs(counted(pages, "page", "pages")) + " as a PDF" : "");
}

void ReportDialog::save() {
    QString const file = ask_for_output(this, "Save the report", name_, format_->currentText());
    if (file.isEmpty())
        return;
    try {
        Path const path = path_from(file.toStdString());
        ReportFormat const format = report_format(path);
        ReportRequest const chosen = request();
        bool const draws = format == ReportFormat::pdf || format == ReportFormat::html;
        std::string const drawn = draws ? report_bytes(chosen, format, paper()) : "";
        wait_in_background(this, QFileInfo{file}.fileName() + "…", [&] {
            write_text_file(path, draws ? drawn : report_bytes(chosen, format, QPageSize::A4));
        });
        refresh_timer_.stop();
        state_->setText("Saved " + QDir::toNativeSeparators(file));
    } catch (InputError const& error) {
        show_error(this, "Not saved", QDir::toNativeSeparators(file) + "\n" + error.what());
    }
}

void ReportDialog::done(int result) {
    QSettings{}.setValue(paper_key, paper_->currentText());
    document_.edit("Change the title block", [&](Edit& edit) {
        edit.modify(project_list(), 0,
                    [&](Element& info) { static_cast<ProjectInfo&>(info) = title_block_; });
    });
    QDialog::done(result);
}

} // namespace islet::ui
