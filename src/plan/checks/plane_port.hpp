#pragma once

#include "src/plan/checks/inspection.hpp"
#include "src/ports/plane_port.hpp"

namespace yeenest {

/// Refuses a port that cannot carry a plane wave, and warns above the first grating lobe.
void check_plane_port(const Inspection& inspection, const PlanePort& port);

/// For a cell whose S does not come from its orders.
void warn_of_grating_lobe(const Inspection& inspection, const std::string& key, const PortPlane& plane);

}  // namespace yeenest
