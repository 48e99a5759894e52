#pragma once

#include <complex>
#include <span>
#include <vector>

#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// E is at n dt, and H half a step before it.
constexpr double sample_time(Field field, std::int64_t step, double time_step) {
  return (static_cast<double>(step) - (field == Field::magnetic ? 0.5 : 0)) * time_step;
}

/// After a step of the root, a grid with shorter steps has H later than sample_time() says. A spectrum of
/// such samples is right when multiplied by this.
std::complex<double> late_sample_phase(double frequency, double root_step, double own_step);

/// A window that takes a record smoothly from 1 to 0 between two times. A spectrum is then free of what still
/// rings at other frequencies: a tone that is n periods of the beat away leaks as 1 / n³.
struct Fade {
  double start = HUGE_VAL;
  double end = HUGE_VAL;

  double operator()(double time) const;
};

/// The discrete Fourier transform (DFT) of several signals, summed as the run goes: x(t) exp(-2 pi i f t) dt.
class RunningDft {
 public:
  RunningDft(std::vector<double> frequencies, std::size_t signals)
      : frequencies_(std::move(frequencies)), signals_(signals), sums_(2 * frequencies_.size() * signals) {}

  /// One sample of each signal, standing for `interval` seconds.
  void add(double time, double interval, std::span<const double> samples);

  std::complex<double> operator()(std::size_t frequency, std::size_t signal) const {
    return {sums_[2 * frequency * signals_ + signal], sums_[(2 * frequency + 1) * signals_ + signal]};
  }

  /// `keys` names the signals.
  void archive(Archive& archive, const std::string& name, const std::vector<SiteKey>& keys);

 private:
  std::vector<double> frequencies_;
  std::size_t signals_;
  std::vector<double> sums_;  // [frequency][real, imaginary][signal]
};

/// The same sums for a whole trace, whose first sample is at `start`.
std::vector<std::complex<double>> dft_of(const std::vector<double>& trace, double start, double time_step,
                                         const std::vector<double>& frequencies);

/// The steps between samples that leave `frequencies` free of aliases from a signal below `highest`.
std::int64_t sampling_interval(const std::vector<double>& frequencies, double highest, double time_step);

}  // namespace yeenest
