#include "studies/study_kind.hpp"

#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/one_feeder.hpp"

#include "studies/designed_sizes.hpp"
#include <fmt/format.h>

namespace islet {

std::vector<StudyKind> const& study_kinds() {
    static std::vector<StudyKind> const kinds{
        with_sizes_setting(power_flow_kind()),
        with_sizes_setting(schedule_kind()),
        with_sizes_setting(OneFeeder::of<chance_schedule_kind>()),
        with_sizes_setting(OneFeeder::of<reserve_dispatch_kind>()),
        with_sizes_setting(hybrid_schedule_kind()),
        with_sizes_setting(OneFeeder::of<cluster_schedule_kind>()),
        with_sizes_setting(restoration_kind()),
        generation_plan_kind(),
        storage_plan_kind(),
        lifecycle_design_kind(),
        with_sizes_setting(outage_survival_kind(), true),
        sweep_kind(),
    };
    return kinds;
}

StudyKind const* find_study_kind(std::string_view key) {
    auto const found = std::ranges::find(study_kinds(), key, &StudyKind::key);
    return found == study_kinds().end() ? nullptr : &*found;
}

std::string unknown_kind_text(std::string_view key) {
    auto keys = mapped<std::string>(study_kinds(), [&](auto const& kind) { return kind.key; });
    return fmt::format("This version of Islet has no study of kind {}; it has {}.{}", in_quotes(key),
                       listed(keys), suggestion(key, keys));
}

Fields const& fields_of(std::string_view list, Element const& element) {
    auto const* kind = list == "studies" ? find_study_kind(static_cast<Study const&>(element).kind) : nullptr;
    return kind ? kind->fields : list_of(list).fields;
}

} // namespace islet
