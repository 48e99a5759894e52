#pragma once

#include "decomposition/partition.hpp"
#include "src/mesh/scene.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// Cuts the root grid by the work in each cell. Throws InputError if there are too many ranks.
Partition partition_for(const Case& model, const Scene& scene, int ranks);

/// What a rank will hold and exchange; it allocates nothing.
RankReport describe_rank(const Case& model, const Scene& scene, const Partition& partition, int rank);

}  // namespace yeenest
