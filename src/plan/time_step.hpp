#pragma once

#include "src/plan/cost_model.hpp"
#include "src/plan/step_limits.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The regions whose singular-value limit is computed, which can take long.
enum class SingularValues { none, needed, all };

/// Fills in the report's regions, their limits and their time steps. Those stay zero if they need a singular
/// value and get none. Collective. Refuses a step that is not safe.
void choose_time_step(const Case& model, const CostModel& costs, const StepLimits& limits,
                      const Substeps& substeps, SingularValues computed, Report& report);

}  // namespace yeenest
