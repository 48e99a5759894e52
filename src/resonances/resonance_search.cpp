#include "src/resonances/resonance_search.hpp"

#include <algorithm>
#include <array>

#include "src/base/constants.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

/// Of one fit's band, in cycles over the traces' length.
constexpr double widest_band = 60;

/// An unconfirmed term counts if it has this share of the strongest one.
constexpr double least_unresolved_share = 0.01;

/// A mode is the same in any part of the traces. What fits noise, an alias or a crowd of modes is not, and
/// changes with the filter, the rate and the order too.
struct Variation {
  double from;  ///< as a share of the traces
  double to;
  double noise_share;  ///< terms well under the noise are fitted, so that they do not disturb the others
  double filter_share;
  double oversampling;
};
constexpr Variation main_fit{0, 1, 0.01, 0.3, 1.2};
constexpr std::array other_fits{Variation{0, 1, 0.003, 0.36, 1.45}, Variation{0, 0.8, 0.01, 0.3, 1.35},
                                Variation{0.15, 1, 0.01, 0.3, 1.1}};

/// The fits share most of their samples, so they are nearer to each other than to the truth.
constexpr double error_over_spread = 3;

double frequency_of(Complex pole) { return pole.imag() / (2 * pi); }

/// A small part of the width that the mode's peak has in the traces' spectrum.
double tolerance_of(Complex pole, double samples) {
  return 0.1 * (1 / samples + std::max(-pole.real(), 0.0) / 2);
}

template <class Items>
auto nearest(Items& items, Complex pole) {
  return std::ranges::min_element(items, {}, [&](const auto& item) { return std::abs(item.pole - pole); });
}

/// With amplitudes at the start of the whole traces.
std::vector<DampedSinusoid> fit(const Traces& traces, double low, double high, double noise,
                                const Variation& how) {
  const auto samples = static_cast<double>(traces.samples());
  const auto first = static_cast<std::size_t>(how.from * samples);
  std::vector<DampedSinusoid> terms =
      matrix_pencil(traces.part(first, static_cast<std::size_t>(how.to * samples)),
                    {low, high, how.noise_share * noise, how.filter_share, how.oversampling});
  for (DampedSinusoid& term : terms) {
    for (double& amplitude : term.amplitudes)
      amplitude *= std::exp(-term.pole.real() * static_cast<double>(first));
  }
  return terms;
}

struct Candidate {
  RingingMode mode;
  double strength = 0;
  bool is_confirmed = false;
};

/// The terms of one narrow band, and of a cycle beyond each end so that none falls between two bands.
std::vector<Candidate> candidates_in(const Traces& traces, double low, double high, double noise) {
  const auto samples = static_cast<double>(traces.samples());
  std::vector<Candidate> found;
  for (const DampedSinusoid& term : fit(traces, low, high, noise, main_fit)) {
    const double frequency = frequency_of(term.pole);
    const auto largest = std::ranges::max_element(term.amplitudes);
    // With less than half a period in the traces, a term may as well be a static field or a drift.
    if (frequency < std::max(low - 1 / samples, 0.5 / samples) || frequency > high + 1 / samples) continue;
    if (*largest < 10 * noise) continue;
    // The model is passive, so all growth is error.
    found.push_back({{term.pole, std::max(term.pole.real(), 0.0),
                      static_cast<std::size_t>(largest - term.amplitudes.begin()), *largest},
                     term.strength});
  }
  if (found.empty()) return found;
  for (const Variation& how : other_fits) {
    const std::vector<DampedSinusoid> others = fit(traces, low, high, noise, how);
    if (others.empty()) return found;
    for (Candidate& candidate : found) {
      RingingMode& mode = candidate.mode;
      const DampedSinusoid& other = *nearest(others, mode.pole);
      mode.pole_error = std::max(mode.pole_error, error_over_spread * std::abs(other.pole - mode.pole));
      mode.amplitude_error = std::max(
          mode.amplitude_error, error_over_spread * std::abs(other.amplitudes[mode.signal] - mode.amplitude));
    }
  }
  for (auto& [mode, strength, is_confirmed] : found)
    is_confirmed =
        mode.pole_error < tolerance_of(mode.pole, samples) && mode.amplitude_error < mode.amplitude;
  return found;
}

/// Of a mode that two bands or lengths have found, the better figures stay.
void merge(const std::vector<RingingMode>& more, double samples, std::vector<RingingMode>& modes) {
  std::vector<RingingMode> added;
  for (const RingingMode& mode : more) {
    const auto known = nearest(modes, mode.pole);
    if (known == modes.end() || std::abs(known->pole - mode.pole) > 2 * tolerance_of(mode.pole, samples)) {
      added.push_back(mode);
    } else if (mode.pole_error < known->pole_error) {
      *known = mode;
    }
  }
  modes.insert(modes.end(), added.begin(), added.end());
}

/// Adds the modes that decay at least at this rate, and returns all terms.
std::vector<Candidate> search(const Traces& traces, double low, double high, double noise, double least_decay,
                              std::vector<RingingMode>& modes) {
  const auto samples = static_cast<double>(traces.samples());
  const int bands = 1 + static_cast<int>((high - low) * samples / widest_band);
  const auto border = [&](int band) { return std::lerp(low, high, static_cast<double>(band) / bands); };
  std::vector<Candidate> all;
  for (int band = 0; band < bands; ++band) {
    std::vector<RingingMode> confirmed;
    for (const Candidate& candidate : candidates_in(traces, border(band), border(band + 1), noise)) {
      all.push_back(candidate);
      if (candidate.is_confirmed && -candidate.mode.pole.real() >= least_decay)
        confirmed.push_back(candidate.mode);
    }
    merge(confirmed, samples, modes);
  }
  return all;
}

}  // namespace

ResonanceSearch search_resonances(const Traces& traces, double low, double high, double noise) {
  ResonanceSearch found;
  if (traces.samples() < fewest_ringing_samples) return found;
  std::vector<Candidate> terms = search(traces, low, high, noise, -HUGE_VAL, found.modes);
  // A mode that is gone before the filter has filled shows in a shorter start of the traces.
  for (std::size_t samples = traces.samples() / 3; samples >= fewest_ringing_samples; samples /= 3) {
    const auto length = static_cast<double>(samples);
    if (length * high < 3) break;
    search(traces.part(0, samples), low, high, noise, 1 / length, found.modes);
  }

  const auto is_outside = [&](const RingingMode& mode) {
    return frequency_of(mode.pole) < low || frequency_of(mode.pole) > high;
  };
  std::erase_if(terms, [&](const Candidate& term) { return is_outside(term.mode); });
  double least = 10 * noise;
  for (const Candidate& term : terms) least = std::max(least, least_unresolved_share * term.strength);
  for (const auto& [term, strength, is_confirmed] : terms) {
    if (is_confirmed || strength < least) continue;
    const auto known = nearest(found.modes, term.pole);
    if (known == found.modes.end() || std::abs(known->pole - term.pole) > -known->pole.real() / 2)
      found.unresolved.push_back(frequency_of(term.pole));
  }
  std::erase_if(found.modes, is_outside);
  std::ranges::sort(found.modes, {}, [](const RingingMode& mode) { return mode.pole.imag(); });
  return found;
}

}  // namespace yeenest
