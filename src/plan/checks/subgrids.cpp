#include <fmt/format.h>

#include "src/base/limits.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

void check_axis(const Case& model, const Hierarchy& hierarchy, const Grid& grid, int a) {
  const auto fail = [&](Code code, const char* text) {
    refuse(model, code, grid.key, fmt::format("along {}, {}", axis_name(a), text));
  };
  const Grid& parent = hierarchy[grid.parent];
  const IndexBox& covered = grid.in_parent;
  if (covered.size(a) == 0) fail(Code{"subgrid_empty"}, "it covers no whole cell of its parent; enlarge it");
  if (std::int64_t{std::max(parent.lattice.refinement[a], covered.size(a))} * grid.ratio[a] >
      limits::cells_per_axis)
    fail(Code{"over_limit"}, "its cells, or its cells per root cell, pass the limit of 1e7; lower the ratio");
  if (parent.axis[a].periodic() && (covered.lo[a] == 0) != (covered.hi[a] == parent.axis[a].cells()))
    fail(Code{"subgrid_on_periodic_wall"},
         "it touches one end of a periodic axis; span the axis, or keep a cell from both ends");
  const IndexBox allowed = hierarchy.interior(grid.parent).grown(-1, -1);
  if ((grid.is_interface[a][0] && covered.lo[a] < allowed.lo[a]) ||
      (grid.is_interface[a][1] && covered.hi[a] > allowed.hi[a])) {
    fail(Code{"subgrid_too_close"},
         grid.parent == 0 ? "it must keep one cell from the absorber; move it or enlarge the grid"
                          : "it must keep one of its parent's cells from the parent's interface; move it or "
                            "enlarge the parent");
  }
}

void check_outline(const Case& model, const Hierarchy& hierarchy, const Grid& grid, int depth) {
  if (depth > limits::nesting)
    refuse(model, Code{"over_limit"}, grid.key,
           fmt::format("is nested deeper than the limit of {}", limits::nesting));
  double cells = 1;
  for (const int a : axes) {
    check_axis(model, hierarchy, grid, a);
    cells *= static_cast<double>(grid.in_parent.size(a)) * grid.ratio[a];
  }
  if (cells > limits::cells)
    refuse(model, Code{"over_limit"}, grid.key,
           fmt::format("has {:.3g} cells; the limit is {:.0e}", cells, limits::cells));
}

/// Of two subgrids that touch, the earlier one is named.
void check_clearance(const Case& model, const Hierarchy& hierarchy, int index) {
  const Grid& grid = hierarchy[index];
  for (const int sibling : hierarchy.children_near(grid.parent, grid.in_parent)) {
    if (sibling <= index) continue;
    refuse(model, Code{"subgrid_too_close"}, grid.key,
           fmt::format("'{}' overlaps or touches '{}'; keep one parent cell between them, or merge them",
                       grid.name, hierarchy[sibling].name));
  }
}

}  // namespace

Hierarchy checked_hierarchy(const Case& model, Diagnostics& found, const std::optional<Vec3>& wavevector) {
  Hierarchy hierarchy(
      model,
      [&](const Hierarchy& so_far, const Grid& grid, int depth) {
        return found.attempt([&] { check_outline(model, so_far, grid, depth); });
      },
      wavevector);
  std::set<std::string> crowded;  // each copy of a repeated subgrid would search all the others
  for (int index = 1; index < hierarchy.size(); ++index) {
    const Grid& grid = hierarchy[index];
    if (grid.parent < 0 || crowded.contains(grid.key)) continue;
    warn_if_snapped(model, grid.key, model.subgrids[index - 1].box, grid.bounds(),
                    hierarchy[grid.parent].tolerance, found);
    if (!found.attempt([&] { check_clearance(model, hierarchy, index); })) crowded.insert(grid.key);
  }
  found.throw_mistakes();
  return hierarchy;
}

}  // namespace yeenest
