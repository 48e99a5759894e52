#pragma once

#include <string>

#include "decomposition/partition.hpp"
#include "src/grid/grid.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The memory of something that a run records, apart from what goes with a rank's cells.
struct RecordMemory {
  std::string key;
  std::string what;
  std::string remedy;
  double per_rank = 0;
  double on_root = 0;
  double while_written = 0;  ///< on every rank, for one record at a time
  double per_point = 0;      ///< on the rank that reads it
  const std::vector<Vec3>* points = nullptr;
  double per_channel = 0;  ///< of each port, on its keeper

  double on_all(std::size_t ranks, std::size_t ports) const {
    return (per_rank + while_written) * static_cast<double>(ranks) + on_root +
           per_channel * static_cast<double>(ports) +
           (points == nullptr ? 0 : per_point * static_cast<double>(points->size()));
  }
};

/// What grows with each step counts only if the run is sure to take all its steps.
double sure_steps(const Case& model, const Report& report);

std::vector<RecordMemory> record_memory(const Case& model, const Report& report);

/// The rank that reads a probe's point.
int rank_at(const Grid& root, const Partition& partition, const Vec3& point);

}  // namespace yeenest
