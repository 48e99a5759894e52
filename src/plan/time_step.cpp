#include "src/plan/time_step.hpp"

#include <fmt/format.h>

#include <numeric>

#include "src/materials/limits/classical_limit.hpp"
#include "src/materials/limits/cut_cell_limit.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/cost_model.hpp"
#include "src/stability/singular_value.hpp"
#include "src/stability/verdicts.hpp"

namespace yeenest {
namespace {

/// To four digits, so that rounding in a limit cannot make the step depend on the rank count.
double rounded_down(double step) {
  const int exponent = static_cast<int>(std::floor(std::log10(step))) - 3;
  return std::stod(fmt::format("{:.0f}e{}", std::floor(step / std::pow(10, exponent)), exponent));
}

/// Each rank takes the cells that it will hold, so that it can use their cuts again.
void lower_to_cut_cells(const Scene& scene, const Communicator& ranks, const IndexBox& own,
                        std::vector<double>& limits) {
  for (const int index : scene.hierarchy().grids_near(scene.hierarchy().root().bounds_of(own))) {
    limits[index] =
        std::min(limits[index], cut_cell_limit(scene, index, scene.hierarchy()[index].lattice.cells_in(own)));
  }
  ranks.min(limits);
}

}  // namespace

void choose_time_step(const Case& model, const Scene& scene, const Communicator& ranks,
                      const IndexBox& own_cells, SingularValues computed, Report& report) {
  const Hierarchy& hierarchy = scene.hierarchy();
  std::vector<double> classical(hierarchy.size());
  for (int index = ranks.rank(); index < hierarchy.size(); index += ranks.size())
    classical[index] = classical_limit(scene, index);
  ranks.sum(classical);
  if (scene.is_conformal()) lower_to_cut_cells(scene, ranks, own_cells, classical);
  for (int index = 0; index < hierarchy.size(); ++index) {
    report.regions.push_back(
        {hierarchy[index].name, hierarchy[index].uncovered_cells, classical[index], std::nullopt});
  }
  const double cell_wise = std::ranges::min(classical);
  require_live_cells(model, cell_wise);

  // Only a region whose cell-wise limit stands in the way needs its singular value.
  const RunSettings& run = model.run;
  std::vector<int> tightest_first(hierarchy.size());
  std::iota(tightest_first.begin(), tightest_first.end(), 0);
  std::ranges::stable_sort(tightest_first, {}, [&](int index) { return classical[index]; });
  double wanted = run.singular_value_step ? HUGE_VAL : run.time_step.value_or(cell_wise);
  std::optional<Partition> partition;
  for (const int index : tightest_first) {
    if (computed != SingularValues::all && classical[index] >= wanted) break;
    if (computed == SingularValues::none) return;
    if (!partition) partition = partition_for(model, scene, ranks.size());
    require_room_for_singular_value(model, ranks, hierarchy[index], *partition);
    report.regions[index].singular_value_limit =
        singular_value_limit(scene, *partition, ranks, index, classical[index]);
    wanted = std::min(wanted, safe_step(report.regions[index]));
  }

  const RegionReport limiting = std::ranges::min(report.regions, {}, safe_step);
  report.limited_by = limiting.name;
  require_safe_step(model, limiting);
  report.time_step = run.time_step.value_or(
      rounded_down(run.singular_value_step ? safe_step(limiting) * 0.999 : run.courant * cell_wise));
}

}  // namespace yeenest
