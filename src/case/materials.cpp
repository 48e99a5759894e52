#include "src/case/materials.hpp"

#include "src/case/constants.hpp"

namespace yeenest {

std::complex<double> susceptibility(const Material& material, double frequency) {
  const std::complex<double> s(0, frequency);
  std::complex<double> sum;
  for (const auto& [plasma, collision] : material.drude) sum += plasma * plasma / (s * (s + collision));
  for (const auto& [strength, resonance, linewidth] : material.lorentz)
    sum += strength * resonance * resonance / (resonance * resonance + s * (s + linewidth));
  for (const auto& [strength, relaxation_time] : material.debye)
    sum += strength / (1.0 + 2 * pi * relaxation_time * s);
  return sum;
}

}  // namespace yeenest
