#pragma once

#include <complex>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// A pole of any kind, as a series circuit. It adds 1 / (eps0 (S + i omega R - omega² L)) to the relative
/// permittivity.
struct Pole {
  double inductance = 0;
  double resistance = 0;
  double elastance = 0;
};

/// Those of no strength are left out.
std::vector<Pole> poles_of(const Material& material);

/// What they all add, with time as exp(2 pi i f t).
std::complex<double> susceptibility(const Material& material, double frequency);

/// The values that an edge in a material with poles keeps: its E, and their currents and charges.
int pole_states(const Material& material);

}  // namespace yeenest
