#include "ui/imports/import_dialog.hpp"

#include "io/ambiguous_input.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QDialogButtonBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QScreen>
#include <QVBoxLayout>

#include <utility>

namespace islet::ui {

void ImportDialog::Outcome::attempt(std::function<void()> const& work) {
    try {
        work();
    } catch (AmbiguousInput const& ambiguity) {
        fault = ambiguity.cause();
        asked_key = ambiguity.key();
    } catch (std::exception const& error) {
        fault = error.what();
    }
}

ImportDialog::ImportDialog(QString const& title, Project const& project, QWidget* parent)
    : QDialog{parent}, original_{std::make_shared<Project const>(project)}, body_{new QHBoxLayout},
      right_{new QVBoxLayout}, summary_{plain_label({}, nullptr, true)}, state_{plain_label({}, "muted")},
      notes_{new QPlainTextEdit} {
    setWindowTitle(title);
    resize(QSize{1080, 680}.boundedTo(screen()->availableSize() - QSize{40, 60}));
    summary_->setObjectName("import_summary");
    enlarge(summary_, 1, true);
    notes_->setObjectName("import_notes");
    notes_->setAccessibleName("How it was read");
    notes_->setReadOnly(true);
    notes_->setTabChangesFocus(true);
    notes_->setFrameShape(QFrame::NoFrame);
    right_->addWidget(summary_);
    right_->addWidget(notes_, 2);
    body_->addLayout(right_, 1);

    auto* buttons = new QDialogButtonBox{QDialogButtonBox::Cancel};
    import_ = buttons->addButton("&Import", QDialogButtonBox::AcceptRole);
    import_->setObjectName("import_button");
    connect(buttons, &QDialogButtonBox::accepted, this, &ImportDialog::finish);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(state_, 1);
    bottom->addWidget(buttons);
    auto* column = new QVBoxLayout{this};
    column->addLayout(body_, 1);
    column->addLayout(bottom);
}

void ImportDialog::set_parts(QWidget* settings, QWidget* preview, QWidget* details) {
    settings->setFixedWidth(fontMetrics().averageCharWidth() * 54);
    body_->insertWidget(0, settings);
    preview->setMinimumHeight(160);
    right_->insertWidget(0, preview, 3);
    if (details)
        right_->insertWidget(2, details, 2);
}

void ImportDialog::start(LatestTask::Work work) {
    import_->setEnabled(false);
    state_->setText("Reading…");
    task_.request(std::move(work));
}

void ImportDialog::show_outcome(Outcome const& outcome) {
    imported_ = outcome.project;
    import_->setEnabled(imported_ != nullptr);
    state_->clear();
    delete std::exchange(notice_, nullptr);
    auto const warning = std::ranges::find_if(
        outcome.notes, [](std::string const& note) { return note.starts_with("Warning"); });
    if (!outcome.fault.empty() || warning != outcome.notes.end()) {
        notice_ = new Notice{outcome.fault.empty() || !outcome.asked_key.empty() ? Severity::warning
                                                                                 : Severity::error,
                             qs(outcome.fault.empty() ? *warning : outcome.fault)};
        notice_->setObjectName("import_notice");
        right_->insertWidget(0, notice_);
    }
    summary_->setText(qs(outcome.summary));
    QStringList lines;
    for (auto const& note : outcome.notes)
        lines.push_back("•  " + qs(note));
    notes_->setPlainText(lines.join('\n'));
}

void ImportDialog::finish() {
    // What is imported is always what the preview has shown.
    if (commit_typing() && !is_working() && imported_)
        accept();
}

} // namespace islet::ui
