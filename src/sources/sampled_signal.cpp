#include "src/sources/sampled_signal.hpp"

#include <algorithm>
#include <bit>
#include <unsupported/Eigen/FFT>

#include "src/base/constants.hpp"

namespace yeenest {
namespace {

using Sample = std::array<double, 2>;

double between(const Sample& before, const Sample& after, double time) {
  return before[1] + (after[1] - before[1]) * (time - before[0]) / (after[0] - before[0]);
}

}  // namespace

SampledSignal::SampledSignal(std::vector<Sample> samples, double delay) : samples_(std::move(samples)) {
  for (Sample& sample : samples_) sample[0] += delay;
  peak_ = std::ranges::max(samples_, {}, [](const Sample& sample) { return std::abs(sample[1]); });
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    const double size = (std::abs(samples_[i - 1][1]) + std::abs(samples_[i][1])) / 2;
    area_ += size * (samples_[i][0] - samples_[i - 1][0]);
    if (size > 1e-11 * peak()) end_ = samples_[i][0];
  }
}

double SampledSignal::operator()(double time) const {
  const auto after = std::ranges::upper_bound(samples_, time, {}, [](const Sample& one) { return one[0]; });
  return after == samples_.begin() || after == samples_.end() ? 0 : between(*(after - 1), *after, time);
}

// A line of length h about t = 0 has h (mean sin(x) / x - i rise (sin(x) - x cos(x)) / (2 x²)), x = pi f h.
std::complex<double> SampledSignal::spectrum(double f) const {
  std::complex<double> sum = 0;
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    const auto& [start, first] = samples_[i - 1];
    const auto& [stop, last] = samples_[i];
    const double x = pi * f * (stop - start);
    const double even = x == 0 ? 1 : std::sin(x) / x;
    const double odd = std::abs(x) < 1e-2 ? x / 3 - x * x * x / 30 : (even - std::cos(x)) / x;
    sum += std::complex((first + last) * even, (first - last) * odd) *
           std::polar((stop - start) / 2, -pi * f * (start + stop));
  }
  return sum;
}

/// Over equal parts of its time, and as shares of its peak. Points could miss a spike.
std::vector<double> SampledSignal::means(std::size_t count) const {
  const double start = samples_.front()[0];
  const double length = (samples_.back()[0] - start) / static_cast<double>(count);
  std::vector<double> means(count);
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    const Sample& before = samples_[i - 1];
    const Sample& after = samples_[i];
    for (auto part = static_cast<std::size_t>((before[0] - start) / length); part < count; ++part) {
      const double from = std::max(before[0], start + static_cast<double>(part) * length);
      const double to = std::min(after[0], start + static_cast<double>(part + 1) * length);
      if (from >= after[0]) break;
      means[part] += between(before, after, (from + to) / 2) / peak() * (to - from) / length;
    }
  }
  return means;
}

std::vector<double> SampledSignal::quantiles(const std::vector<double>& shares) const {
  const double span = samples_.back()[0] - samples_.front()[0];
  double shortest = span;
  for (std::size_t i = 1; i < samples_.size(); ++i)
    shortest = std::min(shortest, samples_[i][0] - samples_[i - 1][0]);
  const std::size_t count =
      std::bit_ceil(static_cast<std::size_t>(std::clamp(2 * span / shortest, 1024.0, 1e6)));
  // Zeros after the signal bring the frequencies of the transform closer together.
  const std::size_t padding = count > 100'000 ? 2 : 8;
  std::vector<double> signal = means(count);
  signal.resize(padding * count);
  std::vector<std::complex<double>> transform;
  Eigen::FFT<double>().fwd(transform, signal);

  std::vector<double> below(signal.size() / 2 + 1);
  for (std::size_t k = 1; k < below.size(); ++k)
    below[k] = below[k - 1] + (std::norm(transform[k - 1]) + std::norm(transform[k])) / 2;
  std::vector<double> frequencies;
  for (const double share : shares) {
    const double wanted = share * below.back();
    const auto above = std::lower_bound(below.begin() + 1, below.end() - 1, wanted);
    const double excess = (*above - wanted) / (*above - *(above - 1));
    frequencies.push_back((static_cast<double>(above - below.begin()) - excess) /
                          (static_cast<double>(padding) * span));
  }
  return frequencies;
}

}  // namespace yeenest
