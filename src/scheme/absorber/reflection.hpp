#pragma once

#include <complex>
#include <vector>

#include "src/scheme/absorber/profile.hpp"

namespace yeenest {

/// One wall's absorber in vacuum at one frequency, as the chain of two-ports that its cells are to a plane
/// wave.
class WallResponse {
 public:
  WallResponse(const AbsorberProfile& profile, int cells, double cell_size, double time_step,
               double frequency);

  /// Of a wave at normal incidence.
  double reflection() const;

  /// What comes back to a distance from its face of a wave, travelling or not, that has this wavenumber along
  /// it.
  double echo(double wavenumber_along, double distance) const;

  /// The share by which the wall changes the power of a small dipole at a distance from its face: for one
  /// normal to the wall, and for one along it. It is Sommerfeld's integral over all plane waves.
  std::array<double, 2> power_errors(double distance) const;

 private:
  using Complex = std::complex<double>;

  /// The factors of the normal coordinate and of the tangential medium.
  struct Layer {
    Complex stretch = 1;
    Complex loss = 1;
  };

  /// Of tangential E, for TE and TM. The field varies as exp(-gamma x), with x in cells.
  std::array<Complex, 2> reflections(Complex gamma) const;

  double cell_size_;
  double wavenumber_;          // in radians per cell
  std::vector<Layer> layers_;  // nodes and cells in turn, from the face
};

}  // namespace yeenest
