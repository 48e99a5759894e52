#include "src/mesh/resolution.hpp"

#include "src/case/vec3.hpp"

namespace yeenest {

double longest_optical_cell(const Scene& scene) {
  const Hierarchy& hierarchy = scene.hierarchy();
  double longest = 0;
  const auto consider = [&](int index, const Box& box, double refractive_index) {
    const Grid& grid = hierarchy[index];
    const IndexBox cells = grid.snapped(box);
    if (cells.empty()) return;
    for (const int child : hierarchy.children_near(index, IndexBox::at(cells.lo))) {
      if ((hierarchy[child].in_parent & cells) == cells) return;
    }
    for (const int a : axes) {
      // Fields do not vary along an axis of one cell.
      if (grid.axis[a].cells() > 1)
        longest = std::max(longest, refractive_index * grid.axis[a].largest(cells.lo[a], cells.hi[a]));
    }
  };
  for (int index = 0; index < hierarchy.size(); ++index) consider(index, hierarchy[index].bounds(), 1);
  for (const Body& body : scene.bodies()) {
    const Medium& medium = scene.media()[body.medium];
    if (body.medium <= pec_medium) continue;
    const double refractive_index =
        std::sqrt(std::ranges::max(medium.permittivity) / std::ranges::min(medium.inverse_permeability));
    for (const int index : hierarchy.grids_near(body.bounds)) consider(index, body.bounds, refractive_index);
  }
  return longest > 0 ? longest : hierarchy.root().axis[0].size(0);
}

}  // namespace yeenest
