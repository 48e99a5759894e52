#pragma once

#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The longest step that all cut cells of a box are proven to bear; infinite if there are none.
/// The mass of each edge is shared out among its four cells; see LoneCell.
double cut_cell_limit(const Scene& scene, int grid, const IndexBox& cells, const Substeps& substeps = {});

}  // namespace yeenest
