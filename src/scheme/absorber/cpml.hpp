#pragma once

#include "src/grid/substeps.hpp"
#include "src/scheme/absorber/profile.hpp"
#include "src/scheme/storage/block.hpp"
#include "src/scheme/storage/real_array.hpp"

namespace yeenest {

struct UpdateSettings {
  double time_step = 0;
  AbsorberProfiles absorber = {};

  /// Leaves out conductivity and the absorber, which the time-step limit does not depend on.
  bool lossless = false;

  /// Those of all grids. The cells beside links are lightened for `time_step`, unless
  /// another is given here.
  const Substeps* substeps = &Substeps::none();
  std::optional<double> lightened_for = {};
};

/// Along one axis a difference d becomes (d + psi) * inverse_length, where psi' = decay psi + drive d.
struct AxisTerms {
  RealArray inverse_length;
  RealArray decay;
  RealArray drive;

  /// For each index its layer in psi, or -1 outside the absorber. Along the row, whole chunks have layers.
  std::vector<int> layer;
  int layers = 0;
};

/// The CPML's auxiliary field psi for each field and axis. Each row has one line for each of the two
/// components across that axis, in their cyclic order.
using CpmlMemory = std::array<std::array<RealArray, 3>, 2>;

/// The length of a line of psi, and where a row's two lines start; -1 if the row has none.
inline std::ptrdiff_t psi_pitch(const Block& block, const AxisTerms& terms, int axis) {
  return axis == 0 ? terms.layers : block.pitch;
}

inline std::ptrdiff_t psi_start(const Block& block, const AxisTerms& terms, int axis, int j, int k) {
  const std::ptrdiff_t rows = block.rows_per_plane();
  if (axis == 0) return (k * rows + j) * 2 * terms.layers;
  const std::ptrdiff_t layer = terms.layer[axis == 1 ? j : k];
  if (layer < 0) return -1;
  return (axis == 1 ? std::ptrdiff_t{k} * terms.layers + layer : layer * rows + j) * 2 * block.pitch;
}

/// The psi of the derivative along a global axis of the other field's global component, at a site in the
/// absorber.
inline std::ptrdiff_t psi_offset(const Block& block, const AxisTerms& terms, int axis, int component,
                                 const Index3& site) {
  const Index3 index = site - block.stored.lo;
  const int local = block.local(axis);
  return psi_start(block, terms, local, index[block.axis(1)], index[block.axis(2)]) +
         (component == across(axis)[0] ? 0 : psi_pitch(block, terms, local)) +
         (local == 0 ? terms.layer[index[axis]] : index[block.row_axis]);
}

/// The sites at which a block holds such a psi of a field, at one end of the axis.
IndexBox psi_sites(const Hierarchy& hierarchy, const Block& block, Field field, int axis, int side,
                   int component);

/// The lengths of one local axis, with the convolutional PML (CPML) where the root grid has one.
AxisTerms axis_terms(const Hierarchy& hierarchy, const Block& block, Field field, int local_axis,
                     const UpdateSettings& settings, Precision precision);

/// The psi of one field, at zero, for the terms of its three local axes.
std::array<RealArray, 3> make_psi(const Block& block, const std::array<AxisTerms, 3>& terms);

}  // namespace yeenest
