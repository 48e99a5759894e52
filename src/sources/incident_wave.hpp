#pragma once

#include <complex>
#include <vector>

#include "src/sources/pulse.hpp"

namespace yeenest {

/// A plane pulse that solves Yee's equations on a uniform grid, so that it leaks nothing from a TF/SF box.
///
/// It is a sum of harmonics, each with the wavenumber of the grid's dispersion relation and with its fields
/// at right angles to the grid's own wave vector. All travel the same way, so each component is a function of
/// the distance along that way, and is tabulated over it at each step. Once the ramp of a sine has passed,
/// its carrier is the only harmonic.
class IncidentWave {
 public:
  /// The pulse has its own timing at distance 0. Distances run from -`margin` to `depth` - `margin`.
  IncidentWave(const PlaneWave& wave, const Vec3& cell_size, double time_step, double margin, double depth);

  /// After this the pulse has left. It is infinite for a sine.
  static double end_time(const PlaneWave& wave, double depth);

  double end_time() const { return end_time_; }
  const Vec3& direction() const { return direction_; }

  /// The largest E that the sum has where it should have none, at the start and at the end, over the pulse's
  /// peak. It comes of what the grid cannot carry, and so much leaks from the box.
  double remnant() const;

  /// Cubic interpolation in the tables.
  struct Tap {
    std::size_t first = 0;
    std::array<double, 4> weights{};
  };
  Tap tap(int component, double distance);

  /// Fills the tables of one field.
  void tabulate(Field field, double time);
  double value(Field field, const Tap& tap) const;

 private:
  struct Harmonic {
    double angular_frequency = 0;
    double wavenumber = 0;
    std::complex<double> amplitude;
    std::array<Vec3, 2> polarization{};  // of E and H
  };

  Vec3 direction_;
  double end_time_;
  double steady_from_ = HUGE_VAL;
  double peak_ = 0;
  double margin_;
  double spacing_;
  std::size_t points_;
  std::vector<Harmonic> harmonics_;
  std::size_t transient_harmonics_ = 0;                    // all but the carrier of a sine, which comes last
  std::vector<std::vector<std::complex<double>>> phases_;  // [point][harmonic], where tapped
  std::array<std::vector<double>, 2> tables_;              // [field][component, point]
};

}  // namespace yeenest
