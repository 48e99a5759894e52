#pragma once

#include <array>
#include <complex>
#include <vector>

namespace yeenest {

/// Straight lines through samples of time and value, and zero before and after them.
class SampledSignal {
 public:
  /// The times ascend, and not all values are zero. `delay` is added to the times.
  SampledSignal(std::vector<std::array<double, 2>> samples, double delay);

  double operator()(double time) const;

  /// Of the sample with the largest size.
  double peak_time() const { return peak_[0]; }
  double peak() const { return std::abs(peak_[1]); }

  /// The integral of its size, or a little more. No spectrum exceeds it.
  double area() const { return area_; }

  /// From now on it is under 1e-11 of its peak.
  double end() const { return end_; }

  /// The integral of the signal times exp(-2 pi i f t).
  std::complex<double> spectrum(double f) const;

  /// For each share of the integral of its square, the frequency below which that share lies.
  std::vector<double> quantiles(const std::vector<double>& shares) const;

 private:
  std::vector<double> means(std::size_t count) const;

  std::vector<std::array<double, 2>> samples_;
  std::array<double, 2> peak_{};
  double area_ = 0;
  double end_ = 0;
};

}  // namespace yeenest
