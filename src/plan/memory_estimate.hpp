#pragma once

#include "decomposition/partition.hpp"
#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"
#include "src/scheme/storage/block.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// What a rank will hold for its cells, and exchange; it allocates nothing. Bytes stop at INT64_MAX.
RankReport describe_rank(const Case& model, const Scene& scene, const Layout& layout,
                         const Substeps& substeps, const Partition& partition, int rank);

inline std::int64_t saturated(double bytes) {
  return bytes < static_cast<double>(INT64_MAX) ? std::llround(bytes) : INT64_MAX;
}

/// About what a checkpoint's fields take on disk.
double checkpoint_bytes(const Hierarchy& hierarchy, Precision precision);

}  // namespace yeenest
