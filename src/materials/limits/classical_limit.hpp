#pragma once

#include "decomposition/communicator.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The least, over a box of cells, of sqrt(eps mu / (1/dx² + 1/dy² + 1/dz²)) with the cell's least eps and
/// mu; infinite if no cell counts. It mostly samples few cells, but among random materials it may
/// need them all.
double classical_limit(const Scene& scene, int grid, const IndexBox& cells);

/// The same for several boxes, each in its grid. The ranks share the boxes, and also any long search in one.
/// Collective, and the same to the bit on any number of ranks.
std::vector<double> classical_limits(const Scene& scene, const std::vector<std::pair<int, IndexBox>>& boxes,
                                     const Communicator& ranks);

}  // namespace yeenest
