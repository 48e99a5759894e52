#include "src/monitors/spectrum.hpp"

#include "src/mesh/constants.hpp"

namespace yeenest {

void RunningSpectrum::add(double time, double interval, std::span<const double> samples) {
  if (signals_ == 0) return;
  double* sum = sums_.data();
  for (const double frequency : frequencies_) {
    const std::complex<double> phasor = std::polar(interval, -2 * pi * frequency * time);
    for (const double part : {phasor.real(), phasor.imag()}) {
      for (const double sample : samples) *sum++ += part * sample;
    }
  }
}

}  // namespace yeenest
