#pragma once

#include "src/plan/checks/inspection.hpp"
#include "src/ports/wave_port.hpp"

namespace yeenest {

/// Refuses a port that has no such mode or no room, and warns of what its waves leave out.
void check_wave_port(const Inspection& inspection, const WavePort& port);

/// Refuses a gap that has an edge in the window of a wave port, or in the pmc behind it.
void check_clear_of_apertures(const Inspection& inspection, const std::string& key, const Gap& gap);

}  // namespace yeenest
