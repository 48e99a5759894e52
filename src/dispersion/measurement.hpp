#pragma once

#include <array>
#include <complex>
#include <vector>

namespace yeenest {

/// A relative permittivity. Time goes as exp(2 pi i f t), so loss makes its imaginary part negative.
struct Measurement {
  double frequency = 0;
  std::complex<double> permittivity;
};

/// The lowest frequency and the highest.
using FrequencyRange = std::array<double, 2>;

}  // namespace yeenest
