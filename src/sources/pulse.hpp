#pragma once

#include <cmath>
#include <complex>

#include "src/base/constants.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// exp(-((t - delay) / tau)²), times sin(2 pi frequency (t - delay) + phase) if there is a carrier.
class Pulse {
 public:
  explicit Pulse(const Waveform& waveform)
      : frequency_(waveform.frequency),
        tau_(std::sqrt(std::numbers::ln2) / (pi * waveform.bandwidth)),
        delay_(waveform.delay.value_or(5 * tau_)),
        phase_(waveform.phase * pi / 180) {}

  double operator()(double time) const {
    const double t = time - delay_;
    return std::exp(-(t / tau_) * (t / tau_)) *
           (frequency_ > 0 ? std::sin(2 * pi * frequency_ * t + phase_) : 1);
  }

  double delay() const { return delay_; }
  double width() const { return tau_; }

  /// By now the envelope is 1e-11 of its peak.
  double end() const { return delay_ + 5 * tau_; }

  /// Above this the spectrum is under 1e-7 of its peak, unless the pulse starts with a jump.
  double highest_frequency() const { return frequency_ + 4 / (pi * tau_); }
  bool starts_smoothly() const { return delay_ > 3.5 * tau_; }

  /// The integral of the pulse times exp(-2 pi i f t).
  std::complex<double> spectrum(double f) const {
    return shape(f) * std::polar(std::sqrt(pi) * tau_, -2 * pi * f * delay_);
  }

  /// The spectrum over that of the envelope at zero; at most 1.
  std::complex<double> shape(double f) const {
    const auto gaussian = [&](double offset) { return std::exp(-std::pow(pi * tau_ * offset, 2)); };
    if (frequency_ <= 0) return gaussian(f);
    const double above = gaussian(f + frequency_) / 2;
    const double below = gaussian(f - frequency_) / 2;
    return {std::sin(phase_) * (above + below), std::cos(phase_) * (above - below)};
  }

 private:
  double frequency_;
  double tau_;
  double delay_;
  double phase_;
};

}  // namespace yeenest
