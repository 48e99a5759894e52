#include <fmt/format.h>

#include "src/base/limits.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/stability/verdicts.hpp"

namespace yeenest {

void require_live_cells(const Case& model, double cell_wise_limit) {
  if (std::isfinite(cell_wise_limit)) return;
  refuse(model, Code{"nothing_to_solve"}, "object", "pmc fills the whole grid, so there is nothing to solve");
}

void require_safe_step(const Case& model, const RegionReport& limiting, double steps_per_root_step) {
  const double limit = safe_step(limiting) * steps_per_root_step;
  if (model.run.time_step.value_or(0) <= limit) return;
  if (!limiting.singular_value_limit) {
    refuse(
        model, Code{"time_step_unstable"}, "run.time_step",
        fmt::format("{:.6g} s is above the limit of {:.6g} s that the cells of region '{}' allow; shorten it",
                    model.run.time_step.value_or(0), limit, limiting.name));
  }
  refuse(
      model, Code{"time_step_unstable"}, "run.time_step",
      fmt::format("{:.6g} s is above the limit of {:.6g} s that the singular values of region '{}' "
                  R"(allow{}; shorten it, or write "singular_value")",
                  *model.run.time_step, limit, limiting.name,
                  steps_per_root_step > 1 ? fmt::format(" with its {} sub-steps", steps_per_root_step) : ""));
}

void require_substep_count(const Case& model, const Hierarchy& hierarchy, const Substeps& substeps) {
  for (int grid = 1; grid < hierarchy.size(); ++grid) {
    if (substeps.per_root_step(grid) <= limits::substeps_per_root_step) continue;
    refuse(model, Code{"over_limit"}, hierarchy[grid].key,
           fmt::format("takes {:.3g} sub-steps in a step of the root; the limit is {:.0e}",
                       substeps.per_root_step(grid), limits::substeps_per_root_step));
  }
}

void check_limiting_region(const Inspection& inspection, const Report& report) {
  const Grid& limiting = *std::ranges::find(inspection.hierarchy().grids(), report.limited_by, &Grid::name);
  if (limiting.rule != InterfaceRule::averaged || !has_local_steps(inspection.model)) return;
  inspection.warn(
      Code{"averaged_limits_step"}, limiting.key + ".interface",
      fmt::format(R"(an "averaged" subgrid takes no sub-steps, so '{}' shortens its parent's step; )"
                  R"("conforming" would not)",
                  limiting.name));
}

void require_step_count(const Case& model, const std::string& key, double steps) {
  if (steps <= limits::steps) return;
  refuse(model, Code{"too_many_steps"}, key,
         fmt::format("needs {:.1e} steps, and the limit is {:.0e}; a bare duration is in seconds, so give "
                     "a unit, as in \"5 ns\"",
                     steps, limits::steps));
}

}  // namespace yeenest
