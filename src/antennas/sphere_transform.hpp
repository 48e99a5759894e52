#pragma once

#include "src/antennas/sphere_pattern.hpp"
#include "src/antennas/surface_currents.hpp"

namespace yeenest {

/// The rings that the far field of currents on a box needs.
int sphere_rings(const Box& box, const Mirrors& mirrors, double frequency);

/// That far field, about the centre of the box and its images. Behind a ground it is that of the images.
/// Collective, and the same to the bit on any partition; only the root gets the samples.
SpherePattern sphere_transform(const SurfaceCurrents& currents, const Box& box, const Mirrors& mirrors,
                               double frequency, const Communicator& ranks);

}  // namespace yeenest
