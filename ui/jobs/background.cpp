#include "ui/jobs/background.hpp"

#include "ui/style/widgets.hpp"

#include <QEventLoop>
#include <QProgressDialog>
#include <QTimer>

#include <future>

namespace islet::ui {

void wait_in_background(QWidget* window, QString const& what, std::function<void()> const& work) {
    using namespace std::chrono_literals;
    auto task = std::async(std::launch::async, work);
    if (task.wait_for(200ms) != std::future_status::ready) {
        QProgressDialog dialog{{}, {}, 0, 0, window};
        dialog.setLabel(plain_label(what));
        dialog.setWindowModality(Qt::WindowModal);
        dialog.show();
        QEventLoop loop;
        QTimer poll;
        QObject::connect(&poll, &QTimer::timeout, &loop, [&] {
            if (task.wait_for(0s) == std::future_status::ready)
                loop.quit();
        });
        poll.start(20ms);
        loop.exec(QEventLoop::ExcludeUserInputEvents);
    }
    task.get();
}

} // namespace islet::ui
