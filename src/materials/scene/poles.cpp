#include "src/materials/scene/poles.hpp"

#include <cmath>

#include "src/base/constants.hpp"

namespace yeenest {

std::vector<Pole> poles_of(const Material& material) {
  std::vector<Pole> poles;
  for (const auto& [plasma_frequency, collision_frequency] : material.drude) {
    const double inductance = 1 / (eps0 * std::pow(2 * pi * plasma_frequency, 2));
    if (std::isfinite(inductance))
      poles.push_back({inductance, 2 * pi * collision_frequency * inductance, 0});
  }
  for (const auto& [strength, frequency, linewidth] : material.lorentz) {
    const double inductance = 1 / (eps0 * strength * std::pow(2 * pi * frequency, 2));
    if (std::isfinite(inductance))
      poles.push_back({inductance, 2 * pi * linewidth * inductance, 1 / (eps0 * strength)});
  }
  for (const auto& [strength, relaxation_time] : material.debye) {
    if (strength > 0) poles.push_back({0, relaxation_time / (eps0 * strength), 1 / (eps0 * strength)});
  }
  return poles;
}

std::complex<double> susceptibility(const Material& material, double frequency) {
  const std::complex<double> s(0, 2 * pi * frequency);
  std::complex<double> sum;
  for (const auto& [inductance, resistance, elastance] : poles_of(material))
    sum += 1.0 / (eps0 * (elastance + s * (resistance + s * inductance)));
  return sum;
}

int pole_states(const Material& material) {
  int states = 1;
  for (const Pole& pole : poles_of(material))
    states += (pole.inductance > 0 ? 1 : 0) + (pole.elastance > 0 ? 1 : 0);
  return states;
}

}  // namespace yeenest
