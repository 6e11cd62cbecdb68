#include "studies/study_kind.hpp"

#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/chance_schedule/chance_schedule.hpp"
#include "studies/cluster_schedule/cluster_schedule.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/generation_plan/generation_plan.hpp"
#include "studies/hybrid_schedule/hybrid_schedule.hpp"
#include "studies/lifecycle_design/lifecycle_design.hpp"
#include "studies/outage_survival/outage_survival.hpp"
#include "studies/power_flow/power_flow.hpp"
#include "studies/reserve_dispatch/reserve_dispatch.hpp"
#include "studies/restoration/restoration.hpp"
#include "studies/schedule/schedule.hpp"
#include "studies/storage_plan/storage_plan.hpp"
#include "studies/sweep/sweep.hpp"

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
    std::vector<std::string> keys;
    for (auto const& kind : study_kinds())
        keys.push_back(kind.key);
    return fmt::format("This version of Islet has no study of kind {}; it has {}.{}", in_quotes(key),
                       listed(keys), suggestion(key, keys));
}

Fields const& fields_of(std::string_view list, Element const& element) {
    auto const* kind = list == "studies" ? find_study_kind(static_cast<Study const&>(element).kind) : nullptr;
    return kind ? kind->fields : list_of(list).fields;
}

} // namespace islet
