#pragma once

#include "src/antennas/surface_currents.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// Spectra at some points, as [point][axis].
struct PointFields {
  std::vector<std::complex<double>> e;
  std::vector<std::complex<double>> h;
};

/// What the currents radiate to points outside `box`, which holds their surface, at any distance. Collective,
/// and the same to the bit on any partition; only the root gets it.
PointFields fields_at(const std::vector<Vec3>& points, const SurfaceCurrents& currents, const Box& box,
                      const Mirrors& mirrors, double frequency, const Communicator& ranks);

}  // namespace yeenest
