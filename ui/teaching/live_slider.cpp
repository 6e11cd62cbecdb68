#include "ui/teaching/live_slider.hpp"

#include "model/field_text.hpp"
#include "model/text.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QGridLayout>
#include <QLineEdit>
#include <QSlider>
#include <QToolButton>
#include <QToolTip>

#include <cmath>

namespace islet::ui {
namespace {

QLineEdit* number_box(QString const& name, QString const& purpose, int width) {
    auto* box = new QLineEdit;
    box->setObjectName(name);
    box->setAccessibleName(purpose);
    box->setToolTip(purpose);
    box->setAlignment(Qt::AlignRight);
    box->setFixedWidth(width);
    return box;
}

} // namespace

LiveSlider::LiveSlider(Project const& project, Study const& study, std::string element, std::string key,
                       QGridLayout& grid)
    : element_{std::move(element)}, key_{std::move(key)} {
    Parameter const parameter{project, study, element_, key_};
    is_factor_ = parameter.varies_in(project);
    field_ = is_factor_ ? Field{.label = parameter.field().label, .range = {0, 1e6}} : parameter.field();
    field_.type = field_.type == FieldType::varying ? FieldType::number : field_.type;
    own_ = value_ = is_factor_ ? 1 : parameter.value_in(project);
    suggest_range(project);

    QString const name = qs(element_ + ": " + field_.label), suffix = qs(element_ + "_" + key_);
    auto* label = plain_label(grid.parentWidget()->fontMetrics().elidedText(name, Qt::ElideMiddle, 200));
    label->setToolTip(as_tooltip(name + "\n" + qs(parameter.field().help)));
    slider_ = new QSlider{Qt::Horizontal};
    slider_->setObjectName("slider_" + suffix);
    slider_->setAccessibleName(name);
    value_box_ = number_box("live_" + suffix, "The value to try", 76);
    value_box_->setPlaceholderText(qs(field_.when_absent));
    low_box_ = number_box("low_" + suffix, "The slider's lower end", 56);
    high_box_ = number_box("high_" + suffix, "The slider's upper end", 56);
    high_box_->setAlignment(Qt::AlignLeft);
    for (auto* end : {low_box_, high_box_})
        end->setProperty("role", "quiet");
    auto* unpin = icon_button("close", "Unpin this number");
    unpin->setObjectName("unpin_" + suffix);
    unpin->setIconSize({12, 12});
    widgets_ = {
        label,
        low_box_,
        slider_,
        high_box_,
        value_box_,
        plain_label(is_factor_ ? "times" : qs(unit_text(field_.unit, project.info.currency)), "muted"),
        unpin};
    int const row = grid.rowCount();
    for (int column = 0; column < std::ssize(widgets_); ++column)
        grid.addWidget(widgets_[column], row, column);
    show_state();

    connect(unpin, &QToolButton::clicked, this, &LiveSlider::unpinned);
    connect(slider_, &QSlider::sliderReleased, this, &LiveSlider::moved);
    connect(slider_, &QSlider::valueChanged, this, [this](int position) {
        value_ = std::clamp(tidy(position * step()), low_, high_);
        value_box_->setText(qs(exact(*value_)));
        emit moved();
    });
    take_typed(*value_box_, [this](double value) {
        value_ = value;
        low_ = std::min(low_, value);
        high_ = std::max(high_, value);
        emit moved();
    });
    take_typed(*low_box_, [this](double value) {
        low_ = value < high_ ? value : throw InputError{"It must be below the upper end."};
    });
    take_typed(*high_box_, [this](double value) {
        high_ = value > low_ ? value : throw InputError{"It must be above the lower end."};
    });
}

LiveSlider::~LiveSlider() {
    for (auto* widget : widgets_) {
        widget->disconnect(this);
        widget->hide();
        widget->deleteLater();
    }
}

void LiveSlider::take_typed(QLineEdit& line, std::function<void(double)> const& store) {
    connect(&line, &QLineEdit::editingFinished, this, [this, &line, store] {
        try {
            if (line.isModified() && !line.text().trimmed().isEmpty()) {
                Value const value = parse_value(field_, line.text().toStdString());
                if (auto const fault = range_fault(field_, value);
                    fault || !std::holds_alternative<double>(value))
                    throw InputError{fault.value_or("A number is needed here.")};
                store(std::get<double>(value));
            }
        } catch (InputError const& error) {
            QToolTip::showText(line.mapToGlobal(line.rect().bottomLeft()), as_tooltip(error.what()), &line);
        }
        show_state();
    });
}

void LiveSlider::suggest_range(Project const& project) {
    double scale = std::abs(own_.value_or(0));
    if (scale == 0 && field_.unit.starts_with('k'))
        for (auto const& load : project.loads)
            scale += load.p_kw / 2;
    scale = scale > 0 ? scale : 0.5;
    Range const& range = field_.range;
    bool const is_whole = field_.type == FieldType::whole_number, may_be_zero = range.contains(0);
    low_ = field_.unit == "p.u." ? 0.9 * scale
                                 : (own_.value_or(0) < 0 ? -2 * scale : (may_be_zero ? 0 : scale / 2));
    high_ = field_.unit == "p.u."
                ? 1.1 * scale
                : (own_.value_or(0) < 0
                       ? 0
                       : std::max((may_be_zero || is_whole ? 3 : 4) * scale, is_whole ? 20.0 : 0));
    low_ = tidy(std::max(is_whole ? std::ceil(low_) : low_, range.low));
    high_ = tidy(std::min(high_, range.high));
    // An efficiency or a confidence of nearly nothing is no use.
    if (high_ <= 1 && !may_be_zero)
        low_ = std::min(own_.value_or(0.5), std::max(low_, 0.5));
}

/// A round step, of which the slider has a hundred or two.
double LiveSlider::step() const {
    double const wanted = std::max({high_ - low_, 1e-6 * std::abs(high_), 1e-12}) / 100,
                 decade = std::pow(10, std::floor(std::log10(wanted)));
    double const round = decade * (wanted >= 5 * decade ? 5 : (wanted >= 2 * decade ? 2 : 1));
    return field_.type == FieldType::whole_number ? std::max(1.0, round) : round;
}

void LiveSlider::show_state() {
    QSignalBlocker const quiet{slider_};
    slider_->setRange(static_cast<int>(std::floor(low_ / step() + 1e-6)),
                      static_cast<int>(std::ceil(high_ / step() - 1e-6)));
    slider_->setValue(
        static_cast<int>(std::lround(std::clamp(value_.value_or(high_), low_, high_) / step())));
    value_box_->setText(value_ ? qs(exact(tidy(*value_))) : "");
    low_box_->setText(qs(exact(low_)));
    high_box_->setText(qs(exact(high_)));
}

bool LiveSlider::is_held() const {
    return slider_->isSliderDown();
}

void LiveSlider::focus() {
    slider_->setFocus();
}

void LiveSlider::reset() {
    value_ = own_;
    show_state();
}

bool LiveSlider::follow(Project const& project, Study const& study) {
    try {
        Parameter const parameter{project, study, element_, key_};
        if (auto const now = is_factor_ ? 1 : parameter.value_in(project); now != own_) {
            own_ = now;
            low_ = std::min(low_, now.value_or(low_));
            high_ = std::max(high_, now.value_or(high_));
            reset();
        }
        return parameter.varies_in(project) == is_factor_;
    } catch (InputError const&) {
        return false;
    }
}

void LiveSlider::apply_to(Project& project, Study const& study) const {
    if (!is_moved())
        return;
    Parameter const parameter{project, study, element_, key_};
    if (is_factor_)
        parameter.scale(project, *value_);
    else
        parameter.set(project, *value_);
}

} // namespace islet::ui
