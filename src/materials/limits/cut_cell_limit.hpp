#pragma once

#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The longest step that all cut cells of a box are proven to bear; infinite if there are none.
///
/// The mass of each edge is shared out among its four cells, and the reluctance of each face among its two.
/// The largest eigenvalue of the whole is then at most the largest of any one cell.
double cut_cell_limit(const Scene& scene, int grid, const IndexBox& cells);

}  // namespace yeenest
