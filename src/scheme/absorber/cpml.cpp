#include "src/scheme/absorber/cpml.hpp"

#include <algorithm>

namespace yeenest {
namespace {

/// The static stretch is 1 / (1 + drive / (1 - decay)). Rounding must not make it negative, which would grow.
CpmlRecursion in_single_precision(const CpmlRecursion& exact) {
  const double decay = static_cast<float>(exact.decay);
  if (exact.drive == 0 || decay == 1) return exact;
  return {decay, exact.drive * (decay - 1) / (exact.decay - 1)};
}

}  // namespace

AxisTerms axis_terms(const Hierarchy& hierarchy, const Block& block, Field field, int local_axis,
                     const UpdateSettings& settings, Precision precision) {
  const int a = block.axis(local_axis);
  const int count = local_axis == 0 ? static_cast<int>(block.pitch) : block.stored.size(a);
  std::vector<double> inverse_length(count);
  std::vector<double> decay(count);
  std::vector<double> drive(count);
  for (int i = 0; i < block.stored.size(a); ++i) {
    const auto [profile, depth, length] = absorber_place(hierarchy, settings.absorber, block.grid, a,
                                                         block.stored.lo[a] + i, field == Field::magnetic);
    if (length == 0) continue;
    inverse_length[i] = 1 / length;
    if (settings.lossless) continue;
    inverse_length[i] /= profile.kappa(depth);
    CpmlRecursion recursion = profile.recursion(depth, length, settings.time_step);
    if (profile.kind == Absorber::tuned && precision == Precision::float32)
      recursion = in_single_precision(recursion);
    decay[i] = recursion.decay;
    drive[i] = recursion.drive;
  }
  AxisTerms terms{
      {precision, inverse_length}, {precision, decay}, {precision, drive}, std::vector(count, -1)};
  const int group = local_axis == 0 ? chunk_values(precision) : 1;
  for (int first = 0; first < count; first += group) {
    if (std::all_of(&drive[first], &drive[first] + group, [](double value) { return value == 0; })) continue;
    for (int i = first; i < first + group; ++i) terms.layer[i] = terms.layers++;
  }
  return terms;
}

IndexBox psi_sites(const Hierarchy& hierarchy, const Block& block, Field field, int axis, int side,
                   int component) {
  const IndexBox cells = hierarchy.absorber(axis, side);
  const IndexBox held = block.held(field, third_axis(axis, component));
  // E on the absorber's inner face is not stretched.
  const int first = cells.lo[axis] + (field == Field::electric && side == 1 ? 1 : 0);
  return held & held.with_range(axis, first, cells.hi[axis]);
}

std::array<RealArray, 3> make_psi(const Block& block, const std::array<AxisTerms, 3>& terms) {
  const std::array<std::size_t, 3> extent{static_cast<std::size_t>(block.pitch),
                                          static_cast<std::size_t>(block.rows_per_plane()),
                                          static_cast<std::size_t>(block.planes())};
  std::array<RealArray, 3> psi;
  for (const int a : axes) {
    const std::size_t per_layer = 2 * extent[across(a)[0]] * extent[across(a)[1]];
    psi[a] = RealArray(terms[a].decay.precision(), per_layer * terms[a].layers);
  }
  return psi;
}

}  // namespace yeenest
