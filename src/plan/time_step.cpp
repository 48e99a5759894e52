#include "src/plan/time_step.hpp"

#include <fmt/format.h>

#include <numeric>

#include "src/plan/checks/checks.hpp"
#include "src/plan/substep_choice.hpp"
#include "src/stability/singular_value.hpp"
#include "src/stability/verdicts.hpp"

namespace yeenest {
namespace {

/// To four digits, so that rounding in a limit cannot make the step depend on the rank count.
double rounded_down(double step) {
  const int exponent = static_cast<int>(std::floor(std::log10(step))) - 3;
  return std::stod(fmt::format("{:.0f}e{}", std::floor(step / std::pow(10, exponent)), exponent));
}

}  // namespace

void choose_time_step(const Case& model, const CostModel& costs, const StepLimits& limits,
                      const Substeps& substeps, SingularValues computed, Report& report) {
  const Hierarchy& hierarchy = costs.hierarchy();
  const Communicator& ranks = limits.ranks();
  const std::vector<double> classical = limits.lightened(substeps);
  for (int index = 0; index < hierarchy.size(); ++index) {
    report.regions.push_back({.name = hierarchy[index].name,
                              .cells = hierarchy[index].uncovered_cells,
                              .classical_limit = classical[index],
                              .singular_value_limit = std::nullopt,
                              .substeps = substeps.per_parent_step(index)});
  }
  const double cell_wise = longest_root_step(classical, substeps);
  require_live_cells(model, cell_wise);
  const auto safe_root_step = [&](int index) {
    return safe_step(report.regions[index]) * substeps.per_root_step(index);
  };

  // Only a region whose cell-wise limit stands in the way needs its singular value.
  const RunSettings& run = model.run;
  std::vector<int> grids(hierarchy.size());
  std::iota(grids.begin(), grids.end(), 0);
  std::vector<int> tightest_first = grids;
  std::ranges::stable_sort(tightest_first, {}, safe_root_step);
  double wanted = run.singular_value_step ? HUGE_VAL : run.time_step.value_or(cell_wise);
  std::optional<Partition> partition;
  for (const int index : tightest_first) {
    if (computed != SingularValues::all && safe_root_step(index) >= wanted) break;
    // The matrix is real, and so does not bound a Bloch wave.
    if (hierarchy[index].lattice.has_lag()) {
      wanted = std::min(wanted, safe_root_step(index));
      continue;
    }
    if (computed == SingularValues::none) return;
    if (!partition) partition = partition_for(model, costs, substeps, ranks.size());
    require_room_for_singular_value(model, ranks, hierarchy[index], *partition);
    report.regions[index].singular_value_limit =
        singular_value_limit(limits.scene(), *partition, ranks, index, substeps, classical[index]);
    wanted = std::min(wanted, safe_root_step(index));
  }

  const int limiting = std::ranges::min(grids, {}, safe_root_step);
  report.limited_by = hierarchy[limiting].name;
  require_safe_step(model, report.regions[limiting], substeps.per_root_step(limiting));
  report.time_step = run.time_step.value_or(
      rounded_down(run.singular_value_step ? safe_root_step(limiting) * 0.999 : run.courant * cell_wise));
  for (const int index : grids) report.regions[index].time_step = substeps.time_step(index, report.time_step);
}

}  // namespace yeenest
