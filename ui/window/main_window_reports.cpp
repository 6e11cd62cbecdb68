#include "ui/figures/drawing_figure.hpp"

#include "ui/report/report_dialog.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/workspace.hpp"

namespace islet::ui {

void MainWindow::with_current_run(std::function<void(Run const&)> const& use) {
    auto const study = picked_study();
    if (!study)
        return;
    if (auto const run = current_run(document_.runs(), document_.project(), *study))
        use(*run);
    else if (auto const job = run_study(study))
        awaited_run_ = {*job, edits_, use};
}

void MainWindow::show_report() {
    auto const open = [this](Run const& run) {
        ReportDialog{document_, run.id, files_.output_name(), this}.exec();
    };
    if (Run const* in_front = workspace_->run_in_front(); !in_front || in_front->id.empty())
        with_current_run(open);
    else if (commit_typing())
        open(Run{*in_front});
}

Figure MainWindow::drawing_figure() {
    ResultCursor const& cursor = workspace_->cursor();
    Result const* result = cursor.result().get();
    return whole_drawing({document_.project(), result, cursor.period(), cursor.shows_bus_map(),
                          !result || document_.is_current(*result)});
}

} // namespace islet::ui
