#pragma once

#include <vector>

namespace yeenest {

/// Solves delegated edges of a block that need nothing beyond their own row. The kernel calls it while the
/// row is in cache, so such a row can still run ahead.
class RowLoads {
 public:
  RowLoads() = default;
  RowLoads(const RowLoads&) = delete;
  RowLoads& operator=(const RowLoads&) = delete;
  virtual ~RowLoads() = default;

  /// Before the first step. A source may yet add to a pinned row, so the kernel's calls must pass over it.
  virtual void leave_out(const std::vector<bool>& pinned) = 0;

  /// These rows have the right-hand sides of their next step.
  virtual void solve_rows(int first, int end) = 0;
};

}  // namespace yeenest
