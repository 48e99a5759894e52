#include "src/sources/pulse.hpp"

#include <algorithm>

#include "decomposition/invariant.hpp"

namespace yeenest {
namespace {

using enum WaveformShape;

constexpr double periods_of_ramp = 5;

/// Makes the peak of x exp(-x²) one.
double derivative_scale() { return std::sqrt(2 * std::numbers::e); }

double sinc(double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); }

/// The ramp's slope is a Hann window. This is its spectrum, at so many periods in its length. That is zero at
/// 2, 3 and so on, so a sine that rises in a whole number of periods leaves no charge behind.
double hann_spectrum(double periods) { return sinc(periods) + (sinc(periods - 1) + sinc(periods + 1)) / 2; }

}  // namespace

Pulse::Pulse(const Waveform& waveform)
    : shape_(waveform.shape),
      frequency_(waveform.frequency),
      bandwidth_(waveform.bandwidth),
      tau_(shape_ == sine || shape_ == table ? 0 : std::sqrt(std::numbers::ln2) / (pi * bandwidth_)),
      delay_(waveform.delay.value_or(5 * tau_)),
      phase_(waveform.phase * pi / 180),
      ramp_(shape_ == sine ? waveform.ramp.value_or(periods_of_ramp / frequency_) : 0),
      table_(shape_ == table ? std::make_shared<SampledSignal>(waveform.samples, delay_) : nullptr) {}

double Pulse::operator()(double time) const {
  if (table_) return (*table_)(time);
  const double t = time - delay_;
  const double carrier = frequency_ > 0 ? std::sin(2 * pi * frequency_ * t + phase_) : 1;
  if (shape_ == sine) {
    const double risen = std::max(t / ramp_, 0.0);
    return (risen < 1 ? risen - std::sin(2 * pi * risen) / (2 * pi) : 1) * carrier;
  }
  const double x = t / tau_;
  return std::exp(-x * x) * (shape_ == gaussian ? carrier : -derivative_scale() * x);
}

double Pulse::width() const {
  if (table_) return table_->area() / (std::sqrt(pi) * table_->peak());
  return shape_ == sine ? HUGE_VAL : tau_;
}

double Pulse::end() const {
  if (table_) return table_->end();
  return shape_ == sine ? HUGE_VAL : delay_ + (shape_ == gaussian ? 5 : 5.3) * tau_;
}

PulseBand Pulse::band() const {
  const double f = frequency_;
  const double b = bandwidth_;
  if (shape_ == gaussian) return {f - 2 * b, std::max(f - 1.5 * b, b / 10), std::max(f, b), f + b, f + 2 * b};
  // Where f exp(-ln(2) (f / b)²) is at its peak, and as far below it as the Gaussian is at these marks.
  if (shape_ == gaussian_derivative) return {0.032 * b, 0.11 * b, 0.85 * b, 1.63 * b, 2.5 * b};
  if (shape_ == sine) return {f * 2 / 3, f * 2 / 3, f, f, f * 4 / 3};
  // The shares of its energy that a Gaussian with a carrier has below the marks. Short edges hold little
  // energy, and must be resolved all the same.
  const std::vector<double> at = table_->quantiles({0.00043, 0.0062, 0.5, 0.952, 0.99957});
  return {at[0], std::max(at[1], at[2] / 4), at[2], std::max(at[3], at[4] / 2), at[4]};
}

double Pulse::highest_frequency() const {
  if (table_) return HUGE_VAL;
  return frequency_ + (shape_ == sine ? 40 / ramp_ : (shape_ == gaussian ? 4 : 4.3) / (pi * tau_));
}

bool Pulse::starts_smoothly() const { return tau_ == 0 || delay_ > (shape_ == gaussian ? 3.5 : 3.8) * tau_; }

/// From an envelope's spectrum at f less and plus the carrier's frequency.
std::complex<double> Pulse::on_carrier(std::complex<double> below, std::complex<double> above) const {
  return std::sin(phase_) * (above / 2.0 + below / 2.0) +
         std::complex(0.0, std::cos(phase_)) * (above / 2.0 - below / 2.0);
}

std::complex<double> Pulse::spectrum(double f, double sine_falls_at) const {
  if (table_) return table_->spectrum(f);
  if (shape_ != sine) return shape(f) * std::polar(std::sqrt(pi) * tau_, -2 * pi * f * delay_);
  ensure(std::isfinite(sine_falls_at), "nothing asks for the spectrum of an endless sine");
  // The envelope is a rectangle of this length, convolved with the ramp's slope.
  const double length = sine_falls_at - delay_;
  const auto envelope = [&](double offset) {
    return sinc(offset * length) * hann_spectrum(offset * ramp_) *
           std::polar(length, -pi * offset * (length + ramp_));
  };
  return on_carrier(envelope(f - frequency_), envelope(f + frequency_)) *
         std::polar(1.0, -2 * pi * f * delay_);
}

std::complex<double> Pulse::shape(double f) const {
  if (table_) return table_->spectrum(f) / table_->area();
  if (shape_ == sine) return hann_spectrum((f - frequency_) * ramp_);
  const auto envelope = [&](double offset) { return std::exp(-std::pow(pi * tau_ * offset, 2)); };
  if (shape_ == gaussian_derivative) return {0, derivative_scale() * pi * tau_ * f * envelope(f)};
  return frequency_ > 0 ? on_carrier(envelope(f - frequency_), envelope(f + frequency_)) : envelope(f);
}

}  // namespace yeenest
