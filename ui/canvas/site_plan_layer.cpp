#include "ui/canvas/site_plan_layer.hpp"

#include "ui/style/theme.hpp"

#include <QBuffer>
#include <QImageReader>
#include <QPainter>

#include <utility>

namespace islet::ui {
namespace {

constexpr int most_pixels_a_side = 4096;
constexpr double handle_radius = 6;

} // namespace

QImage picture_of(SitePlan const& plan) {
    QByteArray bytes =
        QByteArray::fromBase64(QByteArray::fromRawData(plan.image.data(), std::ssize(plan.image)));
    QBuffer buffer{&bytes};
    QImageReader reader{&buffer};
    reader.setAutoTransform(true);
    if (QSize const size = reader.size(); std::max(size.width(), size.height()) > most_pixels_a_side)
        reader.setScaledSize(size.scaled(most_pixels_a_side, most_pixels_a_side, Qt::KeepAspectRatio));
    return reader.read().convertToFormat(QImage::Format_ARGB32_Premultiplied);
}

void SitePlanLayer::refresh(double scale) {
    scale_ = scale;
    held_ = nullptr;
    std::vector<Picture> const old = std::exchange(pictures_, {});
    for (auto const& plan : document_.project().site_plans) {
        std::size_t const hash = std::hash<std::string>{}(plan.image);
        auto const decoded = std::ranges::find(old, hash, &Picture::image_hash);
        QImage const image = decoded == old.end() ? picture_of(plan) : decoded->image;
        QSizeF const size{plan.width,
                          image.isNull() ? plan.width / 2 : plan.width * image.height() / image.width()};
        pictures_.push_back({plan.id,
                             hash,
                             image,
                             {scale * QPointF{plan.x.value_or(0), plan.y.value_or(0)}, scale * size},
                             plan.opacity});
    }
}

QRectF SitePlanLayer::bounds() const {
    QRectF all;
    for (auto const& picture : pictures_)
        all |= picture.opacity > 0 ? picture.area : QRectF{};
    return all;
}

bool SitePlanLayer::is_selected(Picture const& picture) const {
    return document_.selection() == Selection{{"site_plans", picture.id}};
}

void SitePlanLayer::paint(QPainter& painter, Viewport const& viewport) const {
    for (auto const& picture : pictures_) {
        QRectF const area{viewport.to_view(picture.area.topLeft()),
                          viewport.to_view(picture.area.bottomRight())};
        painter.save();
        painter.setRenderHint(QPainter::SmoothPixmapTransform);
        painter.setOpacity(picture.opacity);
        painter.drawImage(area, picture.image);
        painter.setOpacity(1);
        painter.setPen({theme().accent, 1, Qt::DashLine});
        if (picture.image.isNull())
            painter.drawText(area, Qt::AlignCenter, "This site plan's image is damaged. Import it again.");
        if (is_selected(picture)) {
            painter.drawRect(area);
            painter.fillRect(QRectF{area.bottomRight(), area.bottomRight()}.adjusted(
                                 -handle_radius, -handle_radius, handle_radius, handle_radius),
                             theme().accent);
        }
        painter.restore();
    }
}

bool SitePlanLayer::press(QPointF view_point, Viewport const& viewport) {
    auto const picture =
        std::ranges::find_if(pictures_, [&](Picture const& each) { return is_selected(each); });
    if (picture == pictures_.end())
        return false;
    QPointF const point = viewport.to_drawing(view_point);
    bool const is_at_corner =
        QLineF{viewport.to_view(picture->area.bottomRight()), view_point}.length() <= 2 * handle_radius;
    grip_ = is_at_corner ? std::nullopt : std::optional{point - picture->area.topLeft()};
    held_ = is_at_corner || picture->area.contains(point) ? &*picture : nullptr;
    return held_ != nullptr;
}

bool SitePlanLayer::move(QPointF drawing_point) {
    if (held_ && grip_)
        held_->area.moveTopLeft(drawing_point - *grip_);
    else if (held_)
        held_->area.setSize(held_->area.size() * std::max(10.0, drawing_point.x() - held_->area.left()) /
                            held_->area.width());
    return held_ != nullptr;
}

bool SitePlanLayer::release() {
    if (!held_)
        return false;
    Picture const moved = *std::exchange(held_, nullptr);
    document_.edit("Place the site plan", [&](Edit& edit) {
        edit.modify({"site_plans", moved.id}, [&](Element& plan) {
            auto const in_project = [&](double length) { return std::round(100 * length / scale_) / 100; };
            plan.x = in_project(moved.area.left());
            plan.y = in_project(moved.area.top());
            static_cast<SitePlan&>(plan).width = std::max(0.01, in_project(moved.area.width()));
        });
    });
    return true;
}

} // namespace islet::ui
