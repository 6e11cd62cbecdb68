#pragma once

#include "studies/sweep/parameter.hpp"

#include <QObject>

class QGridLayout;
class QLineEdit;
class QSlider;
class QWidget;

namespace islet::ui {

/// One pinned number: a row of the live bar. A number that varies over time is scaled by a factor.
class LiveSlider : public QObject {
    Q_OBJECT
public:
    /// Throws an InputError if the study does not depend on this number.
    LiveSlider(Project const& project, Study const& study, std::string element, std::string key,
               QGridLayout& grid);
    ~LiveSlider() override;

    bool stands_for(std::string const& element, std::string const& key) const {
        return element == element_ && key == key_;
    }
    bool is_moved() const { return value_ != own_; }
    bool is_held() const;
    void focus();
    void reset();
    /// Takes up a change that was made to the project itself. False if the number is gone.
    bool follow(Project const& project, Study const& study);
    void apply_to(Project& project, Study const& study) const;

signals:
    void moved();
    void unpinned();

private:
    void suggest_range(Project const& project);
    void show_state();
    void take_typed(QLineEdit& line, std::function<void(double)> const& store);
    double step() const;

    std::string element_, key_;
    Field field_;
    bool is_factor_ = false;
    /// Nothing where the field is absent.
    std::optional<double> own_, value_;
    double low_ = 0, high_ = 1;
    QSlider* slider_ = nullptr;
    QLineEdit *value_box_ = nullptr, *low_box_ = nullptr, *high_box_ = nullptr;
    std::vector<QWidget*> widgets_;
};

} // namespace islet::ui
