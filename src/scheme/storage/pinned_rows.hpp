#pragma once

#include <vector>

namespace yeenest {

/// For each row of a block, whether something other than the kernel touches it between steps, and whether
/// that must happen early in a step. Every early row is pinned.
struct PinnedRows {
  std::vector<bool> pinned;
  std::vector<bool> early;
};

}  // namespace yeenest
