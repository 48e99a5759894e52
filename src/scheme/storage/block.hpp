#pragma once

#include <cstddef>
#include <optional>

#include "src/grid/grid.hpp"

namespace yeenest {

/// The rows of the root's blocks all run along one axis, and end in several ghosts; see DeepHalo.
struct DeepGhosts {
  int axis = 0;
  int depth = 0;

  bool operator==(const DeepGhosts&) const = default;
};

/// What a block's layout depends on, beside its cells.
struct Layout {
  Precision precision = Precision::float64;
  std::array<bool, 3> has_source_sheet{};  ///< a wide one in the root grid, normal to each axis
  std::optional<DeepGhosts> deep_ghosts = {};

  Index3 ghost_depth(int grid) const {
    return grid == 0 && deep_ghosts ? moved({1, 1, 1}, deep_ghosts->axis, deep_ghosts->depth - 1)
                                    : Index3{1, 1, 1};
  }
};

Layout layout_of(const Case& model, const Grid& root);

/// The part of one grid that one rank holds, and where its samples lie in that rank's array of fields.
///
/// Each block runs its rows along the axis that suits it; its local axes 0, 1, 2 are a cyclic shift of x, y,
/// z, which leaves every expression of the curl as it is. A row holds all six components, one after another,
/// so the kernel reads one stream. The two components across the row come first: the value before either of
/// them is then the last of a component that has no sample there, and serves as the zero H beyond a wall.
struct Block {
  Block(const Grid& grid, int grid_index, const IndexBox& cells, const Layout& layout, std::size_t origin);

  int grid = 0;
  IndexBox cells;
  IndexBox owned;    ///< sites
  IndexBox stored;   ///< sites, ghosts included
  IndexBox updated;  ///< the sites whose E the kernel updates: the owned ones, and deep ghosts in their rows
  int row_axis = 0;
  std::ptrdiff_t pitch = 0;  ///< the padded length of one component in a row
  std::size_t origin = 0;

  /// The global axis of a local one, and the reverse.
  int axis(int local) const { return (row_axis + local) % 3; }
  int local(int global) const { return (global + 3 - row_axis) % 3; }

  int rows_per_plane() const { return stored.size(axis(1)); }
  int planes() const { return stored.size(axis(2)); }
  int rows() const { return rows_per_plane() * planes(); }
  std::ptrdiff_t row_size() const { return 6 * pitch; }
  std::size_t size() const { return static_cast<std::size_t>(rows()) * row_size(); }

  /// Where a local component starts in its row, in pitches.
  static constexpr int slot(Field field, int local) { return 3 * static_cast<int>(field) + (local + 2) % 3; }

  int row(const Index3& site) const {
    const Index3 i = site - stored.lo;
    return i[axis(2)] * rows_per_plane() + i[axis(1)];
  }

  std::ptrdiff_t stride(int global) const {
    return global == row_axis ? 1 : row_size() * (global == axis(1) ? 1 : rows_per_plane());
  }

  std::size_t offset(Field field, int component, const Index3& site) const {
    return origin + row(site) * row_size() + slot(field, local(component)) * pitch +
           (site[row_axis] - stored.lo[row_axis]);
  }

  /// The component and the site of an E, from its offset.
  std::pair<int, Index3> electric_sample_at(std::size_t offset) const;

  /// The sites at which a component has a value here. H is computed in the low ghost cells too, so that a
  /// step needs one exchange, of E.
  IndexBox held(Field field, int component) const;
};

}  // namespace yeenest
