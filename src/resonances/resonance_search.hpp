#pragma once

#include "src/resonances/matrix_pencil.hpp"

namespace yeenest {

/// A term Re(a exp(pole t)) that several fits agree on.
struct RingingMode {
  std::complex<double> pole;
  double pole_error = 0;
  std::size_t signal = 0;  ///< the one in which it is strongest
  double amplitude = 0;
  double amplitude_error = 0;
};

struct ResonanceSearch {
  std::vector<RingingMode> modes;  ///< by ascending frequency
  std::vector<double> unresolved;  ///< the frequencies of strong terms that the fits do not agree on
};

/// Nothing is found in shorter traces.
constexpr std::size_t fewest_ringing_samples = 48;

/// The modes between two frequencies, in cycles a sample. `noise` is the size of the traces' errors; a mode
/// needs ten times that amplitude.
ResonanceSearch search_resonances(const Traces& traces, double low, double high, double noise);

}  // namespace yeenest
