#include "src/scheme/absorber/profile.hpp"

#include <algorithm>
#include <cmath>

#include "src/base/constants.hpp"

namespace yeenest {

AbsorberProfile AbsorberProfile::classic(double shift) { return {.front_alpha = 2 * pi * shift}; }

/// A near field is evanescent, and a lossy stretch makes it oscillate faster than the cells resolve. So the
/// longer the waves, the higher alpha is at the front, where the stretch is then real and the field dies
/// away. The constants are a least-squares fit, for 8 cells, of what WallResponse computes: the reflection of
/// plane waves, and the error in a small dipole's power 11 to 40 cells away.
AbsorberProfile AbsorberProfile::tuned(double lowest, double highest, double cell_size) {
  constexpr double short_wave = 0.05;  // in radians per cell, as are the next three
  constexpr double long_wave = 0.003;
  const double high = 2 * pi * highest / c0 * cell_size;
  const double low = std::clamp(2 * pi * lowest / c0 * cell_size, std::min(long_wave, high / 10), short_wave);
  const double nearness =
      std::pow(std::min(1.0, std::log(short_wave / low) / std::log(short_wave / long_wave)), 0.9);
  return {.kind = Absorber::tuned,
          .strength = std::lerp(6.1, 2.5, nearness),
          .order = std::lerp(3.2, 2.43, nearness),
          .largest_kappa = std::min(1 + 0.25 * nearness / high, 200.0),
          .front_alpha = 0.12 * std::pow(400, nearness) * low * c0 / cell_size,
          .back_alpha = 0.22 * low * c0 / cell_size};
}

/// What lies below alpha comes back, and slowly, so alpha is far below the band.
AbsorberProfile AbsorberProfile::for_guide(double lowest) {
  const double alpha = 2 * pi * lowest / 100;
  return {.kind = Absorber::tuned, .strength = 6.1, .order = 3.2, .front_alpha = alpha, .back_alpha = alpha};
}

/// Near its cut-off an order varies very slowly along the normal, whether it travels or dies away. So the
/// cells are stretched geometrically, to several wavelengths. Whatever comes back of a guided wave's tail
/// amplifies that wave in one of the polarisations; a high alpha at the front, where the stretch is then
/// real, keeps that small. The constants are a least-squares fit, for 6 to 20 cells, of the reflection at
/// cosines from 0.06 to 1 and of that gain.
AbsorberProfile AbsorberProfile::for_grazing(double lowest, double highest, double index, double cell_size,
                                             int cells) {
  const double omega = 2 * pi * highest;
  const double phase = std::clamp(omega * index * cell_size / c0, 1e-4, 0.6);  // across a cell
  const double coarseness = std::log(phase / 0.08);
  const double breadth = std::log(std::min(highest / lowest, 30.0));
  const double thickness = std::log(std::clamp(cells, 4, 40) / 8.0);
  return {
      .kind = Absorber::tuned,
      .order = std::exp(0.38 - 0.06 * coarseness),
      .largest_kappa = std::exp(5.82 - 0.87 * coarseness + 0.22 * phase + 0.16 * breadth + 0.39 * thickness),
      .front_alpha = omega * std::exp(0.52 - 0.8 * breadth),
      .back_alpha = omega * 0.04,
      .kappa_order = std::exp(0.03 + 0.2 * coarseness + 0.56 * phase - 0.07 * breadth + 0.47 * thickness),
      .steady_rate = omega * std::exp(0.32 - 0.04 * coarseness - 0.19 * breadth),
      .full_depth = 1.2 / cells};
}

/// Its cells grow to a quarter of the shortest wavelength, for a thicker layer reflects less at a slant. They
/// grow late, so that short surface waves have died before. The constants are fitted to those on a Drude
/// film.
AbsorberProfile AbsorberProfile::passive(double shortest_wavelength, double cell_size, int cells) {
  return {.kind = Absorber::passive,
          .strength = 1.25 * std::max(1.0, 8.0 / cells),
          .order = std::clamp(3.5 + 0.3 * std::log2(cells / 8.0), 3.0, 4.5),
          .largest_kappa = std::min(1 + shortest_wavelength / 4 / cell_size, 100.0)};
}

double AbsorberProfile::sigma(double depth, double length) const {
  if (steady_rate > 0) return kappa(depth) * steady_rate * std::pow(std::min(1.0, depth / full_depth), order);
  return strength * c0 / length * std::pow(depth, order);
}

double AbsorberProfile::kappa(double depth) const {
  if (depth <= 0) return 1;
  return kind == Absorber::passive ? std::lerp(1.0, largest_kappa, std::pow(depth, 2.8))
                                   : std::pow(largest_kappa, std::pow(depth, kappa_order));
}

CpmlRecursion AbsorberProfile::recursion(double depth, double length, double time_step) const {
  if (depth <= 0 || kind == Absorber::passive) return {};
  const bool is_classic = kind == Absorber::classic;
  const double rate = sigma(depth, length) / kappa(depth);
  const double alpha =
      is_classic ? front_alpha * (1 - depth) : std::pow(front_alpha, 1 - depth) * std::pow(back_alpha, depth);
  // A backward difference keeps the stretch the same at any time step, which the exponential does not.
  const double decay =
      is_classic ? std::exp(-(rate + alpha) * time_step) : 1 / (1 + (rate + alpha) * time_step);
  return {decay, rate / (rate + alpha) * (decay - 1)};
}

double AbsorberProfile::loss_rate(double depth, double length) const {
  return depth > 0 && kind == Absorber::passive ? sigma(depth, length) / kappa(depth) : 0;
}

AbsorberPlace absorber_place(const Hierarchy& hierarchy, const AbsorberProfiles& profiles, int grid, int axis,
                             int index, bool is_centered) {
  const Axis& lines = hierarchy[grid].axis[axis];
  const IndexBox interior = hierarchy.interior(grid);
  const double place = index + (is_centered ? 0.5 : 0);
  const int side = place > interior.hi[axis] ? 1 : 0;
  const int cells = grid == 0 ? absorber_cells(hierarchy.boundary(), axis, side) : 0;
  const double depth = cells == 0 ? 0 : outward(side) * (place - interior.end(axis, side)) / cells;
  return {profiles[axis][side], depth, is_centered ? lines.size(index) : lines.dual(index)};
}

bool has_passive_wall(const AbsorberProfiles& profiles) {
  return std::ranges::any_of(profiles, [](const auto& ends) {
    return ends[0].kind == Absorber::passive || ends[1].kind == Absorber::passive;
  });
}

// A perfect match would need gain in the normal components, so they are left as they are.
double passive_loss_rate(const Hierarchy& hierarchy, const AbsorberProfiles& profiles, int grid, Field field,
                         int component, const Index3& site) {
  double rate = 0;
  for (const int a : across(component)) {
    const auto [profile, depth, length] =
        absorber_place(hierarchy, profiles, grid, a, site[a], field == Field::magnetic);
    if (length > 0) rate += profile.loss_rate(depth, length);
  }
  return rate;
}

}  // namespace yeenest
