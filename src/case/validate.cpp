#include "src/case/validate.hpp"

#include <cmath>

#include "src/case/validator.hpp"

namespace yeenest {
namespace {

void check(const Validator& rules, const RunSettings& run) {
  rules.require(run.steps || run.duration || run.decay, "run",
                "nothing ends the run; give `steps`, `duration` or `decay`");
  rules.require(run.steps.value_or(0) >= 0, "run.steps", "cannot be negative");
  rules.require(run.duration.value_or(1) > 0, "run.duration", "must be positive");
  rules.require(std::abs(run.decay.value_or(1)) > 0.1, "run.decay",
                "is in dB, and not a ratio; -60 is usual, for 1e-6 of the energy");
  rules.require(run.time_step.value_or(1) > 0, "run.time_step", "must be positive");
  rules.require(run.courant > 0 && run.courant <= 1, "run.courant",
                R"(must be above 0 and at most 1; for a longer step use time_step = "singular_value")");
}

}  // namespace

void validate(const Case& model) {
  const Validator rules{model, validate_grids(model)};
  validate_objects(rules);
  validate_drives(rules);
  validate_monitors(rules);
  if (const auto& checkpoint = model.checkpoint) {
    rules.require(checkpoint->steps.value_or(1) >= 1 && checkpoint->seconds.value_or(1) > 0,
                  "checkpoint.every", "must be positive");
  }
  check(rules, model.run);
}

}  // namespace yeenest
