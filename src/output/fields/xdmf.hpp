#pragma once

#include "src/output/fields/view_layout.hpp"

namespace yeenest {

struct XdmfFile {
  std::string name;
  const ViewLayout& layout;
};

/// XDMF 2 for a time series of rectilinear grids is the head, its frames, and the tail.
constexpr std::string_view xdmf_head =
    "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\"><Domain>\n<Grid Name=\"series\" "
    "GridType=\"Collection\" CollectionType=\"Temporal\">\n";
constexpr std::string_view xdmf_tail = "</Grid>\n</Domain></Xdmf>\n";

/// `mesh` is the file with the grids' lines and materials, and the frame's file has `arrays`.
std::string xdmf_frame(double time, const XdmfFile& mesh, const XdmfFile& frame,
                       const std::vector<std::string>& arrays);

}  // namespace yeenest
