#pragma once

#include "src/antennas/pattern.hpp"
#include "src/antennas/surface_currents.hpp"

namespace yeenest {

/// About how long the patterns of one pass take to find and write, at all their frequencies. Each rank times
/// its own currents for a few directions and points. `on_sphere` are the frequencies that get a whole sphere.
/// Collective.
double transform_seconds(const SurfaceCurrents& currents, const Box& box, const Mirrors& mirrors,
                         const PatternLayout& layout, const std::vector<double>& on_sphere,
                         const Communicator& ranks);

}  // namespace yeenest
