#pragma once

#include <complex>
#include <vector>

namespace yeenest {

/// The waves at all ports, at one frequency. |wave|² / 2 is power, whatever a port's reference.
struct PortWaves {
  /// Into the ports that are driven. What the others take is a loss, as that of any load.
  double incident_power(const std::vector<int>& driven) const {
    double power = 0;
    for (const int number : driven) power += std::norm(incident[number - 1]) / 2;
    return power;
  }
  double accepted_power(const std::vector<int>& driven) const {
    double power = incident_power(driven);
    for (const int number : driven) power -= std::norm(outgoing[number - 1]) / 2;
    return power;
  }

  std::vector<std::complex<double>> incident;
  std::vector<std::complex<double>> outgoing;
};

}  // namespace yeenest
