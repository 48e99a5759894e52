#pragma once

#include "src/run/simulation.hpp"

namespace yeenest {

/// Whether the energy has climbed steadily since its lowest point after the sources' end.
bool is_climbing(const Plan& plan, const EnergyRecord& energy);

/// Throws RunError, with the place and the cause, once it has climbed so far that the results would show it.
/// Collective.
void refuse_growth(const Plan& plan, const Simulation& simulation);

}  // namespace yeenest
