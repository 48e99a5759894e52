#pragma once

#include "src/run/pass/simulation.hpp"

namespace yeenest {

/// The steps near the peaks of pulses that could leave the grid between two samples of the energy, ascending.
std::vector<std::int64_t> steps_at_short_pulses(const Plan& plan);

/// Whether the energy has climbed since its lowest point after the sources' end.
bool is_climbing(const Plan& plan, const EnergyRecord& energy);

/// Throws RunError, with the place and the cause, once the energy is above all that the sources gave it.
/// Collective, as is the next.
void refuse_growth(const Plan& plan, const Simulation& simulation);

/// The absorber may slowly amplify a guided wave, which the records of a faded cell are freed of. Whether
/// that has gone too far for them to get any better.
bool has_outgrown_fade(const Plan& plan, const EnergyRecord& energy);

/// Of E, in any grid and in the absorber too.
Vec3 strongest_place(const Domain& domain);

/// Whether a pass that ends now does so while the energy is on its way to being refused.
bool ends_in_climb(const Plan& plan, const EnergyRecord& energy);
void warn_of_climb(const Plan& plan, const Simulation& simulation, Diagnostics& found);

}  // namespace yeenest
