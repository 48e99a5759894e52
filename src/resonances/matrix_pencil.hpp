#pragma once

#include <complex>
#include <span>
#include <vector>

namespace yeenest {

// In this folder, time is counted in samples.

/// Signals that are sampled together, and are sums of the same damped sinusoids.
struct Traces {
  std::span<const double> values;  ///< [time][signal]
  std::size_t signals = 1;

  std::size_t samples() const { return values.size() / signals; }
  Traces part(std::size_t first, std::size_t end) const {
    return {values.subspan(first * signals, (end - first) * signals), signals};
  }
};

/// One term Re(a exp(pole t)) of the signals.
struct DampedSinusoid {
  std::complex<double> pole;
  std::vector<double> amplitudes;  ///< |a| in each signal
  double strength = 0;             ///< its largest root mean square in any of the filtered signals
};

struct PencilSettings {
  double low = 0;  ///< the band, in cycles a sample
  double high = 0;
  double noise = 0;         ///< terms with less than this amplitude are not fitted
  double filter_share = 0;  ///< of the traces' length
  double oversampling = 1;
};

/// The terms in and around a band. Some may only fit noise, or stand for several that are not resolved. The
/// cost grows as the cube of the band's width times the traces' length.
std::vector<DampedSinusoid> matrix_pencil(const Traces& traces, const PencilSettings& settings);

}  // namespace yeenest
