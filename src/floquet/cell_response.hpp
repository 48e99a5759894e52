#pragma once

#include <Eigen/Core>

#include "src/floquet/order_monitor.hpp"

namespace yeenest {

/// What one pass found at one frequency.
struct PassWaves {
  CellWaves waves;
  double settled_to = 0;
  std::vector<std::complex<double>> references = {};  ///< of each port that is not a plane, as is the next
  std::vector<std::complex<double>> effective_indices = {};
};

/// The cell at one frequency and one wavenumber.
struct CellResponse {
  double frequency = 0;
  double omega = 0;  ///< see grid_omega()
  double wavenumber = 0;
  std::vector<std::size_t> driven;  ///< the index of each pass's port

  /// What leaves by each row for a wave of 1 into each driven port. A port beyond its cut-off has zeros.
  Eigen::MatrixXcd waves = {};

  double settled_to = 0;
  double echo = 0;  ///< the largest wave that the absorbers sent back and that `waves` is not freed of
  double interpolation_error = 0;
  std::vector<std::complex<double>> references = {};
  std::vector<std::complex<double>> effective_indices = {};
};

/// One figure of each.
template <class Item>
std::vector<double> each_of(const std::vector<Item>& items, double Item::*figure) {
  std::vector<double> figures(items.size());
  std::ranges::transform(items, figures.begin(), figure);
  return figures;
}

/// Fills in `place`. With the passes' incident waves A and outgoing ones B, it is
/// B A⁻¹, so that what the absorber returns to a driven port does no harm.
CellResponse response_of(const UnitCell& cell, const std::vector<PassWaves>& passes, CellResponse place);

}  // namespace yeenest
