#pragma once

#include "src/plan/plan.hpp"
#include "src/scheme/circuits/loads.hpp"

namespace yeenest {

/// The branches of a pass: those of poles, ports and lumped parts. `degrees` adds to the phase of the ports'
/// pulses.
Loads loads_of(const Plan& plan, int driven_port, double degrees = 0);

}  // namespace yeenest
