#pragma once

#include "src/plan/cost_model.hpp"
#include "src/plan/step_limits.hpp"

namespace yeenest {

/// Those that the case gives, and with `is_local` the others for the least work in a given time. The root's
/// step is `run.time_step`, or else free. Collective.
Substeps choose_substeps(const Case& model, const CostModel& costs, const StepLimits& limits, bool is_local);

/// The longest step of the root under which no grid passes its limit.
double longest_root_step(const std::vector<double>& limits, const Substeps& substeps);

/// How many times less work the case would take with `run.local_steps`. Collective.
double gain_of_local_steps(const Case& model, const CostModel& costs, const StepLimits& limits);

}  // namespace yeenest
