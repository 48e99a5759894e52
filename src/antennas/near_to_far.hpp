#pragma once

#include "src/antennas/far_vector.hpp"
#include "src/antennas/surface_currents.hpp"

namespace yeenest {

/// The far field from N and L: the sums of the electric and then the magnetic elements times exp(i k r.r'),
/// which are `scale` times too large.
FarVector radiated_by(const std::array<std::complex<double>, 6>& sums, const Frame& frame, double k,
                      double scale);

/// r E exp(i k r) far away, in V s, for each direction, with phi running fastest. Collective, and the same to
/// the bit on any partition; only the root gets it.
std::vector<FarVector> near_to_far(const SurfaceCurrents& currents, const Mirrors& mirrors, double frequency,
                                   const FarFieldSettings& settings, const Communicator& ranks);

}  // namespace yeenest
