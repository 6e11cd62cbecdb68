#include "ui/dialogs/output_file.hpp"

#include "ui/style/widgets.hpp"

#include <QFileDialog>

namespace islet::ui {

QString ask_for_output(QWidget* parent, QString const& title, QString const& name, QString const& filters) {
    auto const suffix_of = [](QString const& filter) {
        return filter.section("*.", 1, 1).section(')', 0, 0);
    };
    QFileDialog dialog{parent, title, name + "." + suffix_of(filters), filters};
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(suffix_of(filters));
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog,
                     [&](QString const& filter) { dialog.setDefaultSuffix(suffix_of(filter)); });
    if (dialog.exec() != QDialog::Accepted)
        return {};
    QString file = dialog.selectedFiles().front();
    if (filters.contains("*." + QFileInfo{file}.suffix().toLower() + ")"))
        return file;
    // "feeder.v2" is a name and not a format, and the dialog has not asked about the file with its suffix.
    QString const completed = file + "." + dialog.defaultSuffix();
    bool const may_write = !QFileInfo::exists(completed) ||
                           ask(parent, title, completed + " exists. Replace it?", {"Replace", "Cancel"}) == 0;
    return may_write ? completed : QString{};
}

} // namespace islet::ui
