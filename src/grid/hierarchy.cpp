#include "src/grid/hierarchy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"

namespace yeenest {
namespace {

/// Derives what follows from the grid's lines.
void measure(Grid& grid) {
  double smallest = HUGE_VAL;
  for (const int a : axes) {
    grid.lattice.cells.hi[a] = grid.axis[a].cells();
    grid.lattice.periodic[a] = grid.axis[a].periodic();
    smallest = std::min(smallest, grid.axis[a].smallest(0, grid.axis[a].cells()));
  }
  // Wide enough for the single-precision coordinates of a mesh file.
  grid.tolerance = 1e-4 * smallest;
  grid.uncovered_cells = grid.cells().count();
}

/// Each subgrid's own name, or its key; copies are numbered.
std::vector<std::string> subgrid_names(const std::vector<Subgrid>& subgrids) {
  std::map<std::string, int> uses{{"root", 1}};
  std::vector<std::string> names;
  for (const Subgrid& subgrid : subgrids)
    ++uses[names.emplace_back(subgrid.name.empty() ? subgrid.key : subgrid.name)];
  std::map<std::string, int> next;
  for (std::string& name : names) {
    const std::string stem = name;
    while (name == stem ? uses[stem] > 1 : uses.contains(name))
      name = fmt::format("{}[{}]", stem, next[stem]++);
  }
  return names;
}

}  // namespace

Hierarchy::Hierarchy(const Case& model, const Admit& admit, const std::optional<Vec3>& wavevector)
    : boundary_(model.boundary), grids_(model.subgrids.size() + 1), children_(grids_.size()) {
  Grid& top = grids_.front();
  top.name = "root";
  top.key = "grid";
  for (const int a : axes) {
    const auto& walls = boundary_.walls[a];
    top.axis[a] = Axis(model.lines[a], walls[0] == Wall::periodic);
    top.lattice.lag[a] =
        wavevector.value_or(wavevector_of(model))[a] * (model.lines[a].back() - model.lines[a].front());
    interior_ = interior_.with_range(a, absorber_cells(boundary_, a, 0),
                                     top.axis[a].cells() - absorber_cells(boundary_, a, 1));
  }
  measure(top);

  std::vector<Box> boxes{top.bounds()};
  std::ranges::transform(model.subgrids, std::back_inserter(boxes), &Subgrid::box);
  const BoxIndex requested(boxes);
  std::vector<int> largest_first(model.subgrids.size());
  std::iota(largest_first.begin(), largest_first.end(), 1);
  std::ranges::stable_sort(largest_first, std::greater{}, [&](int index) { return volume(boxes[index]); });
  const std::vector<std::string> names = subgrid_names(model.subgrids);
  std::vector<int> depth(grids_.size());
  for (const int index : largest_first) {
    int parent = 0;
    for (const int other : requested.overlapping(boxes[index])) {
      if (depth[other] > depth[parent] &&
          contains(grown(boxes[other], grids_[other].tolerance), boxes[index]))
        parent = other;
    }
    depth[index] = depth[parent] + 1;
    if (grids_[parent].cells().empty()) continue;
    Grid grid = outline(model.subgrids[index - 1], parent);
    grid.name = names[index - 1];
    if (!admit(*this, grid, depth[index])) continue;
    refine(grid);
    grids_[index] = std::move(grid);
  }

  for (int index = 0; index < size(); ++index) {
    const Grid& grid = grids_[index];
    if (!grid.cells().empty()) boxes[index] = grown(grid.bounds(), grid.tolerance);
    if (grid.parent >= 0) children_[grid.parent].push_back(index);
  }
  index_ = BoxIndex(boxes);
}

/// All that follows from the parent's cells that a subgrid covers.
Grid Hierarchy::outline(const Subgrid& subgrid, int parent) const {
  const Grid& outer = grids_[parent];
  Grid grid;
  grid.key = subgrid.key;
  grid.parent = parent;
  grid.ratio = subgrid.ratio;
  grid.rule = subgrid.rule;
  grid.in_parent = outer.snapped(subgrid.box);
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      const bool is_at_end = grid.in_parent.end(a, side) == outer.cells().end(a, side);
      grid.is_interface[a][side] =
          !is_at_end || outer.is_interface[a][side] || boundary_.walls[a][side] == Wall::pml;
    }
  }
  return grid;
}

void Hierarchy::refine(Grid& grid) {
  Grid& outer = grids_[grid.parent];
  for (const int a : axes) {
    grid.axis[a] = outer.axis[a].refined(grid.in_parent.lo[a], grid.in_parent.hi[a], grid.ratio[a]);
    grid.lattice.lag[a] = grid.axis[a].periodic() ? outer.lattice.lag[a] : 0;
    grid.lattice.refinement[a] = outer.lattice.refinement[a] * grid.ratio[a];
    grid.lattice.origin[a] = (outer.lattice.origin[a] + grid.in_parent.lo[a]) * grid.ratio[a];
  }
  measure(grid);
  outer.uncovered_cells -= grid.in_parent.count();
}

IndexBox Hierarchy::absorber(int axis, int side) const {
  const IndexBox& cells = root().cells();
  return side == 0 ? cells.with_range(axis, 0, interior_.lo[axis])
                   : cells.with_range(axis, interior_.hi[axis], cells.hi[axis]);
}

std::vector<int> Hierarchy::grids_near(const Box& box) const { return index_.overlapping(box); }

std::vector<int> Hierarchy::children_near(int grid, const IndexBox& cells) const {
  std::vector<int> children = grids_near(grids_[grid].bounds_of(cells));
  std::erase_if(children, [&](int other) { return grids_[other].parent != grid; });
  return children;
}

std::vector<int> Hierarchy::grids_holding(const Box& box) const {
  std::vector<int> holders = grids_near({box.min, box.min});
  std::erase_if(holders, [&](int grid) {
    return !contains(grown(grids_[grid].bounds(), grids_[grid].tolerance), box);
  });
  return holders;
}

bool Hierarchy::is_in_child(int grid, const Box& box) const {
  return std::ranges::any_of(grids_holding(box), [&](int holder) { return grids_[holder].parent == grid; });
}

int Hierarchy::finest_holding(const Box& box) const {
  const std::vector<int> holders = grids_holding(box);
  int finest = 0;
  while (true) {
    const auto child = std::ranges::find(holders, finest, [this](int grid) { return grids_[grid].parent; });
    if (child == holders.end()) return finest;
    finest = *child;
  }
}

std::int64_t Hierarchy::uncovered_cells() const {
  std::int64_t cells = 0;
  for (const Grid& grid : grids_) cells += grid.uncovered_cells;
  return cells;
}

}  // namespace yeenest
