#include "src/antennas/port_figures.hpp"

#include <algorithm>
#include <cmath>

namespace yeenest {
namespace {

using Complex = std::complex<double>;

/// The reactance of a matched line wanders about zero. To count, it must pass from this share of |Z| on one
/// side to as much on the other.
constexpr double least_reactance = 0.05;

/// With a larger reflection, the resistance is lost in the errors.
constexpr double largest_reflection_with_resistance = 0.999;

/// With 1 - S² below this, the sign of the reactance may be that of the errors.
constexpr double nearly_short_or_open = 0.004;

/// Z is nearly straight through a series resonance, and 1 / Z through a parallel one.
PortResonance resonance_between(const PortSample& low, const PortSample& high) {
  const bool is_series = high.impedance.imag() > 0;
  const Complex from = is_series ? low.impedance : 1.0 / low.impedance;
  const Complex to = is_series ? high.impedance : 1.0 / high.impedance;
  const double share = from.imag() / (from.imag() - to.imag());
  const double real = std::lerp(from.real(), to.real(), share);
  PortResonance resonance{std::lerp(low.frequency, high.frequency, share), is_series ? "series" : "parallel"};
  if (real > 0 && std::abs(low.reflection) < largest_reflection_with_resistance)
    resonance.resistance = is_series ? real : 1 / real;
  return resonance;
}

BestMatch best_match(const PortCurve& curve) {
  double frequency = curve.front().frequency;
  double least = std::abs(curve.front().reflection);
  for (std::size_t i = 1; i < curve.size(); ++i) {
    const Complex from = curve[i - 1].reflection;
    const Complex step = curve[i].reflection - from;
    const double share = std::clamp(-(from * std::conj(step)).real() / std::norm(step), 0.0, 1.0);
    if (const double size = std::abs(from + share * step); size < least) {
      least = size;
      frequency = std::lerp(curve[i - 1].frequency, curve[i].frequency, share);
    }
  }
  return {frequency, 20 * std::log10(std::max(least, 1e-15)),
          frequency == curve.front().frequency || frequency == curve.back().frequency};
}

std::vector<MatchedBand> matched_bands(const PortCurve& curve) {
  const auto excess = [&](std::size_t i) { return std::abs(curve[i].reflection) - matched_reflection; };
  std::vector<MatchedBand> bands(excess(0) < 0 ? 1 : 0);
  for (std::size_t i = 1; i < curve.size(); ++i) {
    if ((excess(i - 1) < 0) == (excess(i) < 0)) continue;
    const double edge =
        std::lerp(curve[i - 1].frequency, curve[i].frequency, excess(i - 1) / (excess(i - 1) - excess(i)));
    (excess(i) < 0 ? bands.emplace_back().low : bands.back().high) = edge;
  }
  for (MatchedBand& band : bands) {
    if (band.low && band.high)
      band.fractional_width = 2 * (*band.high - *band.low) / (*band.high + *band.low);
  }
  return bands;
}

}  // namespace

std::vector<PortResonance> resonances_of(const PortCurve& curve) {
  std::vector<PortResonance> found;
  std::vector<std::size_t> crossings;  // since the reactance was last clear of zero
  bool was_clear = false;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const Complex impedance = curve[i].impedance;
    if (i > 0 && (impedance.imag() > 0) != (curve[i - 1].impedance.imag() > 0)) crossings.push_back(i);
    if (std::abs(1.0 - curve[i].reflection * curve[i].reflection) < nearly_short_or_open) continue;
    if (!(std::abs(impedance.imag()) > least_reactance * std::abs(impedance))) continue;
    if (was_clear && crossings.size() % 2 == 1) {
      // Every other crossing goes the way of the whole passage.
      const std::size_t middle = crossings[crossings.size() / 4 * 2];
      PortResonance resonance = resonance_between(curve[middle - 1], curve[middle]);
      if (std::isfinite(resonance.frequency)) found.push_back(std::move(resonance));
    }
    crossings.clear();
    was_clear = true;
  }
  return found;
}

void add_match(const PortCurve& curve, PortFigures& figures) {
  if (curve.empty()) return;
  figures.match = best_match(curve);
  figures.bands = matched_bands(curve);
  const double best = figures.match->frequency;
  for (const MatchedBand& band : figures.bands) {
    if (band.low.value_or(best) <= best && best <= band.high.value_or(best)) figures.band = band;
  }
}

}  // namespace yeenest
