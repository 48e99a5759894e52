#include "src/monitors/settling.hpp"

#include <algorithm>
#include <map>

#include "src/base/constants.hpp"
#include "src/monitors/dft.hpp"

namespace yeenest {
namespace {

using Spectrum = std::vector<std::complex<double>>;

/// The DFT so far, X(t), spirals in on its limit. Its mean under a Hann window has lost the turns of all
/// modes but those near the frequency. Three such means, `shift` samples apart, then approach the limit as a
/// geometric series does, which Aitken's rule sums.
Spectrum remainder_of(std::span<const double> trace, double end, double interval, std::size_t shift,
                      const std::vector<double>& frequencies) {
  std::array<Spectrum, 3> since_mean;  // X(end) less each mean
  for (std::size_t window = 0; window < 3; ++window) {
    const std::span tail = trace.last((4 - window) * shift);
    std::vector<double> faded(tail.begin(), tail.end());
    for (std::size_t i = 0; i < 2 * shift; ++i) {
      const double place = (static_cast<double>(i) + 0.5) / static_cast<double>(2 * shift);
      faded[i] *= place - std::sin(2 * pi * place) / (2 * pi);
    }
    since_mean[window] =
        dft_of(faded, end - static_cast<double>(tail.size() - 1) * interval, interval, frequencies);
  }
  Spectrum remainder(frequencies.size());
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    const std::complex<double> first = since_mean[0][f] - since_mean[1][f];
    const std::complex<double> second = since_mean[1][f] - since_mean[2][f];
    // The terms of a steady signal turn by this angle. Terms that are more alike than that may be so by
    // chance.
    const double turn = 2 * pi * frequencies[f] * static_cast<double>(shift) * interval;
    const double most_terms = std::clamp(2 / turn, 30.0, 1e4);
    const std::complex<double> terms = first == second ? most_terms : second / (first - second);
    remainder[f] = second * terms / std::max(1.0, std::abs(terms) / most_terms) - since_mean[2][f];
  }
  return remainder;
}

}  // namespace

double Ending::least(Field field) const {
  return field == Field::electric ? least_field : least_field / eta0;
}

Remainders remainders_of(std::span<const double> trace, double end, double interval, double quiet_from,
                         const std::vector<double>& frequencies) {
  const double samples =
      std::min({(end - quiet_from) / interval, end / interval / 3, static_cast<double>(trace.size())});
  if (samples < 4) return {Spectrum(frequencies.size(), HUGE_VAL), Spectrum(frequencies.size(), HUGE_VAL)};
  const auto shift = static_cast<std::size_t>(samples / 4);
  return {remainder_of(trace, end, interval, shift, frequencies),
          remainder_of(trace, end, interval, (shift + 1) / 2, frequencies)};
}

double share_of(double change, double size) { return change == 0 ? 0 : change < size ? change / size : 1; }

std::vector<double> shares_of(const std::vector<double>& changes, const std::vector<double>& sizes,
                              const std::vector<double>& frequencies, double least) {
  const auto half_octave = [&](std::size_t f) { return static_cast<int>(2 * std::log2(1 + frequencies[f])); };
  std::map<int, double> largest;
  for (std::size_t f = 0; f < sizes.size(); ++f)
    largest[half_octave(f)] = std::max(largest[half_octave(f)], sizes[f]);
  std::vector<double> shares(sizes.size());
  for (std::size_t f = 0; f < sizes.size(); ++f) {
    const int band = half_octave(f);
    const double nearby = std::max({largest[band - 1], largest[band], largest[band + 1]});
    shares[f] = share_of(changes[f], std::max({sizes[f], nearby / 10, least}));
  }
  return shares;
}

}  // namespace yeenest
