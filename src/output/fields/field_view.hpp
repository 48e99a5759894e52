#pragma once

#include <string>
#include <vector>

#include "src/materials/scene/scene.hpp"
#include "src/output/hdf5_file.hpp"

namespace yeenest {

/// The cells of one grid that a plane or volume meets.
struct ViewPart {
  int grid = 0;
  IndexBox cells;
  IndexBox own;                              ///< those that this rank reads
  std::array<std::vector<double>, 3> lines;  ///< twice the plane's position, along its normal
  Index3 seam_shift{};  ///< to where the reader has the cells, if they are its ghosts across a periodic seam

  bool is_flat(int axis) const { return lines[axis].front() == lines[axis].back(); }
  Shape shape() const { return shape_of(cells); }
  Shape own_start() const { return shape_of(own.lo - cells.lo); }
  Shape own_shape() const { return shape_of(own); }
};

/// The parts of a box in all grids. A rank holds the given box of root cells. A plane lies between the
/// centres of two layers of cells, and the holder of the upper one reads it, as that has the lower one among
/// its ghosts.
std::vector<ViewPart> view_parts(const Hierarchy& hierarchy, const Box& box, const IndexBox& own_root_cells);

/// Writes a part's lines and its cells' materials into a group. Collective.
void write_view_mesh(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part);

/// The metal edges in the plane of nodes nearest to a slice, as flags over each cell's low corner.
/// Collective.
void write_metal_edges(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part,
                       int normal);

}  // namespace yeenest
