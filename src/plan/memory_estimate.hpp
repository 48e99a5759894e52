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

/// Adds the objects and the records to each rank's bytes, once the report has the steps.
void add_bytes_beside_cells(const Case& model, const Scene& scene, const Partition& partition,
                            Report& report);

/// About what a checkpoint's fields take on disk.
double checkpoint_bytes(const Hierarchy& hierarchy, Precision precision);

}  // namespace yeenest
