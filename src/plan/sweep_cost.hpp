#pragma once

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

/// The share of a block's updates for which a row comes from memory, and not from cache.
double streamed_share(const Block& block, const Layout& layout);

}  // namespace yeenest
