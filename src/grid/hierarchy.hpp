#pragma once

#include <functional>
#include <vector>

#include "src/geometry/box_index.hpp"
#include "src/grid/grid.hpp"

namespace yeenest {

/// The tree of grids. The root is grid 0, and subgrid i of the case is grid i + 1.
class Hierarchy {
 public:
  /// Whether a subgrid may stand where it is, which is known before its lines are made. `depth` is 1 in the
  /// root.
  using Admit = std::function<bool(const Hierarchy& so_far, const Grid& subgrid, int depth)>;

  /// A subgrid that is not admitted, or lies in one, has no parent and no cells. Nothing can be meshed then.
  /// `wavevector` replaces that of the case.
  Hierarchy(const Case& model, const Admit& admit, const std::optional<Vec3>& wavevector = std::nullopt);

  int size() const { return static_cast<int>(grids_.size()); }
  const std::vector<Grid>& grids() const { return grids_; }
  const Grid& operator[](int grid) const { return grids_[grid]; }
  const Grid& root() const { return grids_.front(); }
  const Boundary& boundary() const { return boundary_; }

  /// The cells of a grid outside the absorber.
  IndexBox interior(int grid) const { return grid == 0 ? interior_ : grids_[grid].cells(); }

  /// Between Bloch walls the fields are complex, and are kept as two real copies.
  int field_copies() const { return root().lattice.has_lag() ? 2 : 1; }

  bool has_absorber() const { return interior_ != root().cells(); }

  /// The root's cells in the absorber at the low or high end of an axis; empty if there is none.
  IndexBox absorber(int axis, int side) const;

  /// The box that the absorber surrounds.
  Box interior_bounds() const { return root().bounds_of(interior_); }

  /// The grids that a box meets or touches, ascending.
  std::vector<int> grids_near(const Box& box) const;
  const std::vector<int>& children(int grid) const { return children_[grid]; }
  std::vector<int> children_near(int grid, const IndexBox& cells) const;

  /// Whether a box lies within one child of a grid, faces included.
  bool is_in_child(int grid, const Box& box) const;

  /// The finest grid that holds a box or a point, faces included.
  int finest_holding(const Box& box) const;

  std::int64_t uncovered_cells() const;

 private:
  std::vector<int> grids_holding(const Box& box) const;
  Grid outline(const Subgrid& subgrid, int parent) const;
  void refine(Grid& grid);

  Boundary boundary_;
  std::vector<Grid> grids_;
  std::vector<std::vector<int>> children_;
  IndexBox interior_;
  BoxIndex index_;
};

}  // namespace yeenest
