#pragma once

#include "decomposition/communicator.hpp"
#include "decomposition/partition.hpp"
#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The paper's generalised CFL limit of a region: 2 over the largest singular value of Sigma, with the
/// residual added to the latter. A parent is lightened for its links at that very step. Infinite if nothing
/// in the region can oscillate. Collective. Throws RunError if the solve has not converged after
/// `most_restarts`.
double singular_value_limit(const Scene& scene, const Partition& partition, const Communicator& ranks,
                            int grid, const Substeps& substeps, double cell_wise_limit,
                            int most_restarts = 300);

/// That needs a number in PETSc for each edge of the region.
bool can_index_edges(const Grid& grid);

/// The memory that takes on a rank with these cells.
double singular_value_bytes(const IndexBox& cells);

}  // namespace yeenest
