#include "src/dispersion/fit_errors.hpp"

#include <algorithm>

#include "src/base/constants.hpp"

namespace yeenest {

using Complex = std::complex<double>;

double size_of_permittivity(Complex permittivity) { return std::max(std::abs(permittivity), 1.0); }

double size_of_loss(Complex permittivity) {
  return std::abs(permittivity.imag()) + 1e-3 * size_of_permittivity(permittivity);
}

Complex permittivity_at(const Material& material, double frequency) {
  const double f = frequency;
  Complex sum = material.permittivity[0];
  for (const auto& [plasma, collision] : material.drude)
    sum -= plasma * plasma / Complex(f * f, -f * collision);
  for (const auto& [strength, centre, linewidth] : material.lorentz)
    sum += strength * centre * centre / Complex(centre * centre - f * f, f * linewidth);
  for (const auto& [strength, time] : material.debye) sum += strength / Complex(1, 2 * pi * f * time);
  return sum;
}

FitErrors errors_of(const Material& material, std::span<const Measurement> rows) {
  FitErrors errors;
  for (const auto& [frequency, measured] : rows) {
    const Complex miss = permittivity_at(material, frequency) - measured;
    errors.whole = std::max(errors.whole, std::abs(miss) / size_of_permittivity(measured));
    errors.loss = std::max(errors.loss, std::abs(miss.imag()) / size_of_loss(measured));
  }
  return errors;
}

std::span<const Measurement> rows_over(const std::vector<Measurement>& table, const FrequencyRange& band) {
  // A row that is an end of the band but for rounding needs no neighbour.
  const auto first = std::ranges::upper_bound(table, band[0] * (1 + 1e-9), {}, &Measurement::frequency);
  const auto last = std::ranges::lower_bound(table, band[1] * (1 - 1e-9), {}, &Measurement::frequency);
  return {first == table.begin() ? first : first - 1, last == table.end() ? last : last + 1};
}

}  // namespace yeenest
