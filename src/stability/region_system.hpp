#pragma once

#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"
#include "yeenest/dissipation.hpp"

namespace yeenest {

/// The paper's matrices of one region, on this rank alone. Starts PETSc if need be, which is collective.
RegionSystem assemble_region(const Scene& scene, int grid, const Substeps& substeps, double time_step);

}  // namespace yeenest
