#pragma once

#include <functional>

#include "src/output/fields/view_layout.hpp"
#include "src/output/output_folder.hpp"

namespace yeenest {

/// A series of frames for ParaView, in the folder fields/: an HDF5 file for each frame, one for the mesh and
/// materials, and XDMF 2 that joins them. Methods are collective.
class FieldSeries {
 public:
  struct Frame {
    std::int64_t number = 0;
    double time = 0;
  };

  /// Gives an array's values on a part's own cells, with x running fastest.
  using Values = std::function<std::vector<float>(std::size_t part, std::size_t array)>;

  FieldSeries(const OutputFolder& folder, const Communicator& ranks, const Scene& scene,
              const std::vector<ViewPart>& parts, std::string stem, std::vector<std::string> arrays,
              bool is_packed);
  FieldSeries(const FieldSeries&) = delete;
  FieldSeries& operator=(const FieldSeries&) = delete;

  void write_mesh() const;
  void write_frame(const Frame& frame, const Values& values) const;

  /// Holds the text of one frame at a time.
  void write_index(const std::vector<Frame>& frames) const;

  /// Adds a frame to the index that write_index() made, at a cost that does not grow with the index. False if
  /// that fails, as when the file has been moved away.
  bool extend_index(const Frame& frame) const;

 private:
  std::string mesh_file() const { return stem_ + ".mesh.h5"; }
  std::string index_file() const { return stem_ + ".xdmf"; }
  std::string index_entry(const Frame& frame, const ViewLayout& layout) const;
  const ViewLayout& stored_layout(const Frame& frame) const;
  std::string frame_file(std::int64_t number) const;
  void write_file(const std::string& name, const SharedDatasets& shared, const Describe& describe) const;

  const OutputFolder& folder_;
  Communicator ranks_;
  const Scene& scene_;
  ViewLayout separate_;
  ViewLayout packed_;
  const ViewLayout& layout_;  // one of the two
  std::string stem_;
  std::vector<std::string> arrays_;
};

}  // namespace yeenest
