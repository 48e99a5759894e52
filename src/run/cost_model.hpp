#pragma once

#include "decomposition/partition.hpp"
#include "src/mesh/hierarchy.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// Cuts the root grid by the work in each cell. Throws InputError if there are too many ranks.
Partition partition_for(const Case& model, const Hierarchy& hierarchy, int ranks);

/// What a rank will hold and exchange; it allocates nothing.
RankReport describe_rank(const Case& model, const Hierarchy& hierarchy, const Partition& partition, int rank);

}  // namespace yeenest
