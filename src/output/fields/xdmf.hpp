#pragma once

#include "src/output/fields/field_view.hpp"

namespace yeenest {

struct XdmfFrame {
  double time = 0;
  std::string file;
};

/// XDMF 2 for a time series of rectilinear grids is the head, its frames, and the tail.
constexpr std::string_view xdmf_head =
    "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\"><Domain>\n<Grid Name=\"series\" "
    "GridType=\"Collection\" CollectionType=\"Temporal\">\n";
constexpr std::string_view xdmf_tail = "</Grid>\n</Domain></Xdmf>\n";

/// `mesh` is the file with the grids' lines and materials, and the frame's file has `arrays`.
std::string xdmf_frame(const Hierarchy& hierarchy, const std::vector<ViewPart>& parts,
                       const std::string& mesh, const XdmfFrame& frame,
                       const std::vector<std::string>& arrays);

}  // namespace yeenest
