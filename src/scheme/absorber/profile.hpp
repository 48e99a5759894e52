#pragma once

#include <array>

#include "src/grid/hierarchy.hpp"

namespace yeenest {

/// Along one axis a difference d becomes (d + psi) / kappa, where psi' = decay psi + drive d.
struct CpmlRecursion {
  double decay = 0;
  double drive = 0;
};

/// How one wall's absorber grows with its depth, which runs from 0 at its face to 1 at the wall.
///
/// A CPML stretches the coordinate by kappa + sigma / (alpha + i omega), with sigma and alpha as rates. The
/// passive absorber stretches it by kappa alone, which is no more than longer cells, and lets the tangential
/// E and H decay at the rate sigma / kappa.
///
/// Sigma is the same in every medium, so that layered media may run into the absorber. It is in inverse
/// proportion to a sample's length, so that graded lines absorb as uniform ones do.
struct AbsorberProfile {
  Absorber kind = Absorber::classic;
  double strength = 0.7 * 4;  ///< sigma at the wall, in c0 / length
  double order = 3;           ///< the power of the depth with which it grows
  double largest_kappa = 1;
  double front_alpha = 0;
  double back_alpha = 0;
  double kappa_order = 1.4;  ///< of a CPML, the power of the depth with which log(kappa) grows

  /// If set, sigma / kappa rises to this rate by `full_depth` and stays there, in place of `strength`.
  double steady_rate = 0;
  double full_depth = 1;

  /// It absorbs above `shift`, in hertz, and lets static fields be.
  static AbsorberProfile classic(double shift);

  /// For waves from `lowest` to `highest`, in hertz, and their near fields, on cells of this size.
  static AbsorberProfile tuned(double lowest, double highest, double cell_size);

  /// For a line that runs into it, and carries any frequency from `lowest` up.
  static AbsorberProfile for_guide(double lowest);

  /// For a unit cell, whose orders meet it at any angle up to grazing. `index` is that of its medium.
  static AbsorberProfile for_grazing(double lowest, double highest, double index, double cell_size,
                                     int cells);
  static AbsorberProfile passive(double shortest_wavelength, double cell_size, int cells);

  double kappa(double depth) const;
  CpmlRecursion recursion(double depth, double length, double time_step) const;
  double loss_rate(double depth, double length) const;

 private:
  double sigma(double depth, double length) const;
};

/// [axis][low, high]
using AbsorberProfiles = std::array<std::array<AbsorberProfile, 2>, 3>;

/// A sample's place in the absorber along one axis; its depth is not positive outside.
struct AbsorberPlace {
  const AbsorberProfile& profile;
  double depth = 0;
  double length = 0;  ///< of the sample along the axis
};

/// That of a node, or of a cell's centre.
AbsorberPlace absorber_place(const Hierarchy& hierarchy, const AbsorberProfiles& profiles, int grid, int axis,
                             int index, bool is_centered);

bool has_passive_wall(const AbsorberProfiles& profiles);

/// The rate at which the passive walls make a sample decay.
double passive_loss_rate(const Hierarchy& hierarchy, const AbsorberProfiles& profiles, int grid, Field field,
                         int component, const Index3& site);

}  // namespace yeenest
