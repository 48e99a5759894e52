#pragma once

#include "src/grid/hierarchy.hpp"
#include "src/scheme/absorber/profile.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The longest step that a region may take.
double safe_step(const RegionReport& region);

/// What the theory says of each subsystem of a case. `regions` has their limits, and `circuits` names the
/// ports and parts that are branches.
std::vector<Verdict> verdicts_of(const Case& model, const Hierarchy& hierarchy,
                                 const std::vector<RegionReport>& regions,
                                 const std::vector<std::string>& circuits, bool has_lossy_metal,
                                 const AbsorberProfiles& absorber);

}  // namespace yeenest
