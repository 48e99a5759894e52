#pragma once

#include <cstdint>

#include "src/output/hdf5_file.hpp"

namespace yeenest {

/// Records from the fields, and changes nothing.
class Monitor {
 public:
  Monitor() = default;
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  virtual ~Monitor() = default;

  /// Called at step 0 and after every step. Only pinned rows are sure to be at that step.
  virtual void sample(std::int64_t step) = 0;

  /// Collective. Writes below the group `root`, which is empty or starts with "/".
  virtual void write(Hdf5File& file, const std::string& root) = 0;
};

}  // namespace yeenest
