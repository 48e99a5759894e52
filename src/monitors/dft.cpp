#include "src/monitors/dft.hpp"

#include "src/base/constants.hpp"
#include "src/scheme/kernel/schedule.hpp"

namespace yeenest {

std::complex<double> late_sample_phase(double frequency, double root_step, double own_step) {
  return std::polar(1.0, -pi * frequency * (root_step - own_step));
}

// Its slope is a Hann window.
double Fade::operator()(double time) const {
  if (time <= start) return 1;
  if (time >= end) return 0;
  const double left = (end - time) / (end - start);
  return left - std::sin(2 * pi * left) / (2 * pi);
}

void RunningDft::add(double time, double interval, std::span<const double> samples) {
  if (signals_ == 0) return;
  double* sum = sums_.data();
  for (const double frequency : frequencies_) {
    const std::complex<double> phasor = std::polar(interval, -2 * pi * frequency * time);
    for (const double part : {phasor.real(), phasor.imag()}) {
      for (const double sample : samples) *sum++ += part * sample;
    }
  }
}

void RunningDft::archive(Archive& archive, const std::string& name, const std::vector<SiteKey>& keys) {
  archive.keyed(name, keys, 2 * frequencies_.size(), [&](std::size_t signal, std::size_t part) -> double& {
    return sums_[part * signals_ + signal];
  });
}

std::vector<std::complex<double>> dft_of(const std::vector<double>& trace, double start, double time_step,
                                         const std::vector<double>& frequencies) {
  std::vector<std::complex<double>> sums(frequencies.size());
  std::vector<std::complex<double>> turns(frequencies.size());
  std::ranges::transform(frequencies, turns.begin(),
                         [&](double f) { return std::polar(1.0, -2 * pi * f * time_step); });
  for (std::size_t sample = trace.size(); sample-- > 0;) {  // Horner's rule
    for (std::size_t f = 0; f < sums.size(); ++f) sums[f] = sums[f] * turns[f] + trace[sample];
  }
  for (std::size_t f = 0; f < sums.size(); ++f)
    sums[f] *= std::polar(time_step, -2 * pi * frequencies[f] * start);
  return sums;
}

std::int64_t sampling_interval(const std::vector<double>& frequencies, double highest, double time_step) {
  constexpr double margin = 1.5;
  const auto steps = static_cast<std::int64_t>(
      std::clamp(1 / (margin * (std::ranges::max(frequencies) + highest) * time_step), 1.0, 1e6));
  return steps > Schedule::longest_batch ? steps - steps % Schedule::longest_batch : steps;
}

}  // namespace yeenest
