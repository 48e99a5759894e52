#pragma once

#include "src/output/field_view.hpp"

namespace yeenest {

struct XdmfFrame {
  double time = 0;
  std::string file;
};

/// XDMF 2 for a time series of rectilinear grids. `mesh` is the file with their lines and materials, and each
/// frame's file has `arrays`.
std::string xdmf(const Hierarchy& hierarchy, const std::vector<ViewPart>& parts, const std::string& mesh,
                 const std::vector<XdmfFrame>& frames, const std::vector<std::string>& arrays);

}  // namespace yeenest
