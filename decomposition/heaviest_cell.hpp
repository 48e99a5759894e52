#pragma once

#include "decomposition/partition.hpp"

namespace yeenest {

struct HeaviestCell {
  Index3 cell{};
  double share = 0;  ///< of all the work
};

/// It is quick for a box of any size. No density may be negative.
HeaviestCell heaviest_cell(const IndexBox& cells, const std::vector<WorkDensity>& work);

}  // namespace yeenest
