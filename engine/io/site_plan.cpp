#include "io/site_plan.hpp"

#include "model/limits.hpp"

#include <QByteArray>

#include <fmt/format.h>

namespace islet {

bool is_image(std::string_view bytes) {
    return bytes.starts_with("\x89PNG") || bytes.starts_with("\xFF\xD8\xFF") ||
           (bytes.starts_with("BM") && bytes.size() > 26 && bytes[6] == 0);
}

ElementRef add_site_plan(Project& project, std::string_view image_bytes, std::string const& name) {
    if (!is_image(image_bytes))
        throw InputError{"This is not a PNG, JPEG or BMP image. Save the plan as one of those."};
    if (image_bytes.size() > limits::image_bytes)
        throw InputError{"The image is larger than the limit of {} MB. Save it smaller, or as JPEG.",
                         limits::image_bytes >> 20U};
    std::string const stem = is_utf8(name) && !trimmed(name).empty() ? name : "plan";
    SitePlan plan{{stem}};
    for (int number = 2; find_by_id(project.site_plans, plan.id); ++number)
        plan.id = fmt::format("{}_{}", stem, number);
    std::vector<double> xs, ys;
    for (auto const& bus : project.buses) {
        if (bus.x && bus.y) {
            xs.push_back(*bus.x);
            ys.push_back(*bus.y);
        }
    }
    if (!xs.empty()) {
        constexpr double margin = 100;
        plan.x = std::ranges::min(xs) - margin;
        plan.y = std::ranges::min(ys) - margin;
        plan.width = std::max(plan.width, std::ranges::max(xs) + margin - *plan.x);
    }
    plan.image = QByteArrayView{image_bytes}.toByteArray().toBase64().toStdString();
    project.site_plans.push_back(std::move(plan));
    return {"site_plans", project.site_plans.back().id};
}

} // namespace islet
