#include <fmt/format.h>

#include "src/case/validate.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/substep_choice.hpp"
#include "src/sources/waveforms.hpp"
#include "src/stability/region_system.hpp"

namespace yeenest {

RegionSystem region_system(const Case& model, const std::string& region, double time_step) {
  constexpr std::int64_t most_cells = 1'000'000;
  Case passive = model;
  passive.run.steps = 0;
  for (auto& [name, material] : passive.materials) material.conductivity = {};
  validate(passive);
  Diagnostics found(model);
  const Scene scene(model, checked_hierarchy(model, found), band_of(model));
  const std::vector<Grid>& grids = scene.hierarchy().grids();
  const auto grid = std::ranges::find(grids, region, &Grid::name);
  if (grid == grids.end())
    throw input_error(Code{"bad_region"},
                      fmt::format("no region is named '{}'; the root grid is 'root'", region));
  if (grid->cells().count() > most_cells) {
    throw input_error(
        Code{"bad_region"},
        fmt::format("region '{}' has over {} cells, too many to assemble on one rank; use check()", region,
                    most_cells));
  }
  StepLimits limits(scene, Communicator::self());
  const bool is_chosen = has_local_steps(model) && !model.subgrids.empty();
  if (is_chosen && scene.is_conformal()) limits.include_cut_cells(grids.front().cells());
  return assemble_region(scene, static_cast<int>(grid - grids.begin()),
                         choose_substeps(model, CostModel(scene), limits, is_chosen), time_step);
}

}  // namespace yeenest
