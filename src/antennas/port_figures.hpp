#pragma once

#include "src/antennas/port_curve.hpp"
#include "yeenest/figures.hpp"

namespace yeenest {

std::vector<PortResonance> resonances_of(const PortCurve& curve);

/// Sets the best match and the bands.
void add_match(const PortCurve& curve, PortFigures& figures);

}  // namespace yeenest
