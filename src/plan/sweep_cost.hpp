#pragma once

#include "src/grid/substeps.hpp"
#include "src/scheme/storage/block.hpp"

namespace yeenest {

/// A choice gives way only to one that costs less than this share of it.
constexpr double clear_gain = 0.95;

/// A layout, and what a step of the root then costs the busiest rank, in updates of a plain cell.
struct PricedLayout {
  Layout layout;
  double cost = 0;
};

/// The same on every rank. It has deep ghosts if they are clearly cheaper.
PricedLayout cheapest_layout(const Case& model, const Grid& root, const Partition& partition);

/// What the fields of a rank's blocks move from and to memory in a step of the root.
double streamed_bytes(const std::vector<Block>& blocks, const Layout& layout, const Substeps& substeps);

}  // namespace yeenest
