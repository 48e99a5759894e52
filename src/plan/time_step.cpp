#include "src/plan/time_step.hpp"

#include <fmt/format.h>

#include <numeric>

#include "src/plan/checks/checks.hpp"
#include "src/plan/singular_values.hpp"
#include "src/plan/substep_choice.hpp"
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
  const auto is_needed = [&](int index) {
    return computed == SingularValues::all || safe_root_step(index) < wanted;
  };
  SingularValueSolver solver(model, costs, limits, substeps, classical);
  for (auto next = tightest_first.begin(); next != tightest_first.end() && is_needed(*next); ++next) {
    const int index = *next;
    // The matrix is real, and so does not bound a Bloch wave.
    if (hierarchy[index].lattice.has_lag()) {
      wanted = std::min(wanted, safe_root_step(index));
      continue;
    }
    if (computed == SingularValues::none) return;
    const auto is_solved_for = [&](int other) {
      return is_needed(other) && !hierarchy[other].lattice.has_lag();
    };
    const auto most = std::min<std::ptrdiff_t>(limits.ranks().size(), tightest_first.end() - next);
    report.regions[index].singular_value_limit =
        solver.limit_of_first({next, std::find_if_not(next, next + most, is_solved_for)});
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
