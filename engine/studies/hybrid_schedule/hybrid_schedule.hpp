#pragma once

#include "audit/hybrid_audit.hpp"
#include "studies/common/settings.hpp"
#include "studies/study_kind.hpp"

#include <array>

namespace islet {

enum class ForecastModel { deterministic, stochastic, fuzzy_stochastic, perfect };
enum class Coordination { central, admm };
enum class CorrectionCosts { linearised, exact };

struct HybridSettings : Element {
    ForecastModel forecast_model = ForecastModel::fuzzy_stochastic;
    double membership_weight = 2.333;
    double largest_error = 1;
    double real_time_price = 1.5;
    double credit_share = 0.5;
    CorrectionCosts correction = CorrectionCosts::exact;
    Coordination method = Coordination::central;
    double admm_tolerance = 1e-3;
    double admm_iterations = 300;
    bool compare_forecasts = false;

    ImbalanceTerms terms() const { return {real_time_price, credit_share}; }
    static Fields const& table();
    static HybridSettings of(Study const& study) { return settings_of<HybridSettings>(table(), study); }
};

inline constexpr std::array forecast_models{ForecastModel::deterministic, ForecastModel::stochastic,
                                            ForecastModel::fuzzy_stochastic, ForecastModel::perfect};
/// Its key and its label.
Choice const& choice_of(ForecastModel model);

/// False for a result that is only the day-ahead plan, on its forecast.
inline bool is_corrected(Result const& result) {
    return result.metrics.contains("adjustment_cost");
}

Page present_hybrid_schedule(Project const& project, Study const& study, Result const& result);

} // namespace islet
