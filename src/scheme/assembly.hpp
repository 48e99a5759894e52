#pragma once

#include "src/mesh/scene.hpp"
#include "src/scheme/absorber.hpp"
#include "src/scheme/coefficients.hpp"

namespace yeenest {

/// Builds a block's coefficients, a slab at a time. `delegated` lists the offsets of its delegated edges.
Coefficients assemble(const Scene& scene, const Block& block, const RegionSettings& settings,
                      Precision precision, std::vector<std::size_t> delegated);

}  // namespace yeenest
