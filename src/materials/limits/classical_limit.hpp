#pragma once

#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The least, over a box of cells, of sqrt(eps mu / (1/dx² + 1/dy² + 1/dz²)) with the cell's least eps and
/// mu; infinite if no cell counts. It samples few cells, so it is quick on a grid of any size.
double classical_limit(const Scene& scene, int grid, const IndexBox& cells);

}  // namespace yeenest
