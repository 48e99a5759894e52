#pragma once

#include "src/run/pass/simulation.hpp"

namespace yeenest {

/// If the case has [resonances], finds those of a pass that has ended, writes them, adds
/// them to the summary, and warns of what it could not find. Collective.
void report_resonances(const Plan& plan, const Simulation& simulation, Hdf5File& file, Summary& summary,
                       Diagnostics& found);

}  // namespace yeenest
