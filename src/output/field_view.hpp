#pragma once

#include <functional>
#include <string>
#include <vector>

#include "src/mesh/scene.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/output/output_folder.hpp"

namespace yeenest {

/// The cells of one grid that a plane or volume meets.
struct ViewPart {
  int grid = 0;
  IndexBox cells;
  IndexBox own;                              ///< those on this rank
  std::array<std::vector<double>, 3> lines;  ///< twice the plane's position, along its normal

  Shape shape() const { return {cells.size(2), cells.size(1), cells.size(0)}; }
  Shape own_start() const {
    return {own.lo[2] - cells.lo[2], own.lo[1] - cells.lo[1], own.lo[0] - cells.lo[0]};
  }
  Shape own_shape() const { return {own.size(2), own.size(1), own.size(0)}; }
};

/// The parts of a box in all grids. A rank holds the given box of root cells.
std::vector<ViewPart> view_parts(const Hierarchy& hierarchy, const Box& box, const IndexBox& own_root_cells);

/// Writes a part's lines and its cells' materials into a group. Collective.
void write_view_mesh(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part);

/// A series of frames for ParaView, in the folder fields/: an HDF5 file for each frame, one for the mesh and
/// materials, and XDMF 2 that joins them. Part i is the group /i in each. Methods are collective.
class FieldSeries {
 public:
  struct Frame {
    std::int64_t number = 0;
    double time = 0;
  };

  /// Gives an array's values on a part's own cells, with x running fastest.
  using Values = std::function<std::vector<float>(std::size_t part, std::size_t array)>;

  FieldSeries(const OutputFolder& folder, const Communicator& ranks, const Scene& scene,
              const std::vector<ViewPart>& parts, std::string stem, std::vector<std::string> arrays);

  void write_frame(const Frame& frame, const Values& values) const;
  void write_index(const std::vector<Frame>& frames) const;

 private:
  std::string frame_file(std::int64_t number) const;
  std::string xdmf(const std::vector<Frame>& frames) const;
  void write_file(const std::string& name, const std::function<void(Hdf5File&)>& fill) const;

  const OutputFolder& folder_;
  Communicator ranks_;
  const Scene& scene_;
  const std::vector<ViewPart>& parts_;
  std::string stem_;
  std::vector<std::string> arrays_;
};

}  // namespace yeenest
