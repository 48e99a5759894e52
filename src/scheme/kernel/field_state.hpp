#pragma once

#include "src/scheme/kernel/yee_block.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// E and H of all grids, and the absorber's memory. Owners save; restoring fills the ghosts too.
void archive_fields(Archive& archive, Domain& domain, YeeBlock& root, const AbsorberProfiles& absorber);

}  // namespace yeenest
