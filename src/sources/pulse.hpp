#pragma once

#include <cmath>
#include <complex>
#include <memory>

#include "src/base/constants.hpp"
#include "src/sources/sampled_signal.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// Where a pulse has its power. The figures are those of a Gaussian; other shapes take the like.
struct PulseBand {
  double faint_low = 0;   ///< `frequency` less twice `bandwidth`, 24 dB down; it may be negative
  double low = 0;         ///< the lowest that the absorber must take: 14 dB down, and above zero
  double middle = 0;      ///< `frequency`, or `bandwidth` if that is more
  double top = 0;         ///< `frequency` plus `bandwidth`, 6 dB down, which the cells must resolve
  double faint_high = 0;  ///< `frequency` plus twice `bandwidth`
};

/// A waveform against time and frequency. With t counted from its delay, and x = t / tau, it is
///   a Gaussian:      exp(-x²), times sin(2 pi frequency t + phase) if there is a carrier;
///   its derivative:  -sqrt(2 e) x exp(-x²), which peaks at 1;
///   a sine:          (u - sin(2 pi u) / (2 pi)) sin(2 pi frequency t + phase), u = t / ramp within 0 to 1;
///   a table:         straight lines through its samples.
class Pulse {
 public:
  explicit Pulse(const Waveform& waveform);

  double operator()(double time) const;

  /// The time about which it is strongest, and for how long it is so.
  double delay() const { return table_ ? table_->peak_time() : delay_; }
  double width() const;

  /// Of its envelope.
  double peak() const { return table_ ? table_->peak() : 1; }

  /// By now the envelope is 1e-11 of its peak. It is infinite for a sine.
  double end() const;

  /// When a sine has risen, or any other shape has ended.
  double steady_from() const { return shape_ == WaveformShape::sine ? delay_ + ramp_ : end(); }

  PulseBand band() const;

  /// Above this the spectrum is under 1e-7 of its peak, unless the pulse starts with a jump. It is infinite
  /// for a table, which has corners.
  double highest_frequency() const;

  /// False for a Gaussian or its derivative whose delay cuts off its front.
  bool starts_smoothly() const;

  /// The integral of the pulse times exp(-2 pi i f t). A sine has one only if it is switched off: from
  /// `sine_falls_at` it falls as it rose.
  std::complex<double> spectrum(double f, double sine_falls_at = HUGE_VAL) const;

  /// What a sine becomes is the real part of this times exp(2 pi i frequency t).
  std::complex<double> phasor() const {
    return std::polar(1.0, phase_ - pi / 2 - 2 * pi * frequency_ * delay_);
  }

  /// The spectrum over that of the envelope at zero; at most 1. For a sine, that of its ramp's slope about
  /// the carrier.
  std::complex<double> shape(double f) const;

 private:
  std::complex<double> on_carrier(std::complex<double> below, std::complex<double> above) const;

  WaveformShape shape_;
  double frequency_;
  double bandwidth_;
  double tau_;  // zero unless the shape is a Gaussian or its derivative
  double delay_;
  double phase_;
  double ramp_;
  std::shared_ptr<const SampledSignal> table_;
};

}  // namespace yeenest
