#pragma once

#include "decomposition/shared_values.hpp"
#include "src/antennas/surface_currents.hpp"
#include "src/grid/huygens_box.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Where a rank reads tangential E, and H at the same places, on its part of a box's surface.
struct SurfaceSamples {
  struct Sample {
    SiteKey key;
    SurfaceCurrents::Element element;
    double area = 0;  ///< with the sign of n x H along the edge
  };

  /// All that is needed while stepping. It stands apart, so that a sampling streams little memory.
  struct Reading {
    std::size_t electric = 0;  ///< an offset in the fields, as are the next two
    std::array<std::size_t, 2> magnetic{};
    std::array<double, 2> weights{};
  };

  SurfaceSamples(const Domain& domain, const HuygensBox& box);

  std::array<std::vector<double>, 3> coordinates;  ///< of the elements' places
  std::vector<Sample> samples;
  std::vector<Reading> readings;  ///< of each sample
};

}  // namespace yeenest
