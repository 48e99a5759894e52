#pragma once

#include "decomposition/partition.hpp"
#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"
#include "src/scheme/storage/block.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// What a rank will hold and exchange; it allocates nothing.
RankReport describe_rank(const Case& model, const Scene& scene, const Layout& layout,
                         const Substeps& substeps, const Partition& partition, int rank);

/// About what a checkpoint's fields take on disk.
double checkpoint_bytes(const Hierarchy& hierarchy, Precision precision);

}  // namespace yeenest
