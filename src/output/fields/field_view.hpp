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
};

/// The parts of a box in all grids. A rank holds the given box of root cells. A plane lies between the
/// centres of two layers of cells, and the holder of the upper one reads it, as that has the lower one among
/// its ghosts.
std::vector<ViewPart> view_parts(const Hierarchy& hierarchy, const Box& box, const IndexBox& own_root_cells);

/// What is shown of a cell's material. Bit a of the last two is for the face normal to axis a, and for the
/// edge along it, at the cell's low corner.
struct CellMaterial {
  float permittivity = 0;
  float conductivity = 0;
  bool is_metal = false;
  std::uint8_t ghost_type = 0;
  std::uint8_t metal_faces = 0;
  std::uint8_t metal_edges = 0;
};

/// With x running fastest.
std::vector<CellMaterial> cell_materials(const Scene& scene, int grid, const IndexBox& cells);

/// Visits the name of each array of a mesh, and the function that picks its value from a CellMaterial.
template <class Visit>
void for_each_material_array(Visit visit) {
  visit("permittivity", [](const CellMaterial& cell) { return cell.permittivity; });
  visit("conductivity", [](const CellMaterial& cell) { return cell.conductivity; });
  visit("metal", [](const CellMaterial& cell) { return cell.is_metal ? 1.0F : 0.0F; });
  visit("vtkGhostType", [](const CellMaterial& cell) { return cell.ghost_type; });
  visit("metal_faces", [](const CellMaterial& cell) { return cell.metal_faces; });
  visit("metal_edges", [](const CellMaterial& cell) { return cell.metal_edges; });
}

template <class Pick>
auto picked(const std::vector<CellMaterial>& cells, Pick pick) {
  std::vector<decltype(pick(CellMaterial{}))> values(cells.size());
  std::ranges::transform(cells, values.begin(), pick);
  return values;
}

/// Writes a part's lines and its region's name into a group. Collective.
void write_view_lines(Hdf5File& file, const std::string& group, const Hierarchy& hierarchy,
                      const ViewPart& part);

/// The same with its cells' materials, for a part that one rank reads alone.
void write_view_mesh(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part);

/// The metal edges in the plane of nodes nearest to a slice, as flags over each cell's low corner.
/// Collective.
void write_metal_edges(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part,
                       int normal);

}  // namespace yeenest
