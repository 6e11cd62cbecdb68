#pragma once

#include "ui/document/document.hpp"
#include "ui/report/report_file.hpp"

#include <QDialog>

#include <memory>

class QComboBox;
class QFormLayout;
class QLabel;
class QListWidget;
class QPushButton;

namespace islet::ui {

class PagePreview;

/// Chooses runs and sections, shows the pages, and saves them. The title block is kept in the project.
class ReportDialog : public QDialog {
    Q_OBJECT
public:
    /// `run` is the one that is ticked at first. `name` is where to suggest saving, without an extension.
    ReportDialog(Document& document, std::string const& run, QString name, QWidget* parent);

    void done(int result) override;

private:
    QWidget* make_choices(std::string const& run);
    void add_title_block(QFormLayout& form);
    void choose_logo();
    ReportRequest request();
    QPageSize::PageSizeId paper() const;
    void refresh();
    void save();

    Document& document_;
    /// Oldest first, as they were when it opened.
    RunList runs_;
    std::map<std::string, std::shared_ptr<ReportedRun const>> reported_;
    ProjectInfo title_block_;
    QString name_;
    QListWidget *run_list_, *section_list_;
    QComboBox *paper_, *format_;
    QPushButton *logo_, *save_;
    QLabel* state_;
    PagePreview* preview_;
    QTimer refresh_timer_;
};

} // namespace islet::ui
