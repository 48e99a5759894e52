#pragma once

#include <functional>

#include "src/materials/material_map.hpp"

namespace yeenest {

using EdgeIntegralVisitor = std::function<void(const Index3& site, double integral, const MaterialMap& map)>;

/// The factor on a part that lies across a Bloch wall from its edge, given how far it lags behind that.
using LagWeight = std::function<double(double lag)>;

/// Visits those of `sites` whose edge has part of a line, sheet or volume in its dual volume, with that
/// part's length, area or volume. Cells that count for nothing are left out, so over all grids the parts add
/// up to the whole. The map covers the site and those just below it.
void for_each_edge_integral(const Scene& scene, int grid, const IndexBox& sites, int component,
                            const Box& box, const EdgeIntegralVisitor& visit, const LagWeight& weight = {});

}  // namespace yeenest
