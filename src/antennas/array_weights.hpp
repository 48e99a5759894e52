#pragma once

#include <algorithm>
#include <complex>

#include "src/antennas/far_vector.hpp"

namespace yeenest {

/// The incident wave that is asked for at each port of an array.
struct ArrayWeights {
  /// Fills in what is empty: 1 for each of the ports in `available`, or for all if that is empty too, and no
  /// phase.
  ArrayWeights(std::size_t ports, const std::vector<int>& available, std::vector<double> given_amplitudes,
               std::vector<double> given_phases)
      : amplitudes(std::move(given_amplitudes)), phases(std::move(given_phases)) {
    if (amplitudes.empty()) {
      amplitudes.resize(ports, available.empty() ? 1 : 0);
      for (const int number : available) amplitudes[number - 1] = 1;
    }
    if (phases.empty()) phases.resize(ports);
  }

  /// The case must have S-parameters.
  explicit ArrayWeights(const Case& model)
      : ArrayWeights(model.ports.size(), model.s_parameters->excite, model.s_parameters->amplitudes,
                     model.s_parameters->phases) {}

  std::vector<std::complex<double>> waves() const {
    std::vector<std::complex<double>> all(amplitudes.size());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = std::polar(amplitudes[i], phases[i] * degree);
    return all;
  }

  /// The numbers of the ports that have an amplitude.
  std::vector<int> driven() const {
    std::vector<int> numbers;
    for (int i = 0; i < std::ssize(amplitudes); ++i) {
      if (amplitudes[i] > 0) numbers.push_back(i + 1);
    }
    return numbers;
  }

  std::vector<double> amplitudes;
  std::vector<double> phases;  ///< in degrees
};

inline bool drives_together(const Case& model) { return model.s_parameters && model.s_parameters->together; }

inline bool has_array(const Case& model) {
  const std::optional<SParameterSettings>& settings = model.s_parameters;
  return settings && (settings->together || !settings->amplitudes.empty() || !settings->phases.empty());
}

}  // namespace yeenest
