#pragma once

#include "src/scheme/stepper.hpp"

namespace yeenest {

/// Results have H at the middle of the root's step, which a grid with sub-steps has passed when that step
/// ends. For such a grid, this calls `look(weight)` when it gets there: once, or twice with weights of 1/2.
/// `shift` moves the calls by whole sub-steps.
template <class Look>
void watch_midway(Stepper& stepper, int grid, Look look, int shift = 0) {
  if (stepper.substeps().per_root_step(grid) == 1) return;
  const std::vector<std::int64_t> middle = stepper.substeps().middle_steps(grid);
  for (const std::int64_t steps : middle)
    stepper.watch(grid, steps + shift,
                  [look, weight = 1.0 / static_cast<double>(middle.size())] { look(weight); });
}

}  // namespace yeenest
