#pragma once

#include <span>

#include "src/modes/conductors.hpp"
#include "src/modes/spectrum.hpp"

namespace yeenest {

/// One mode of a cross-section over a band.
struct Mode {
  int number = 0;        ///< from 1
  int cluster = 0;       ///< modes that share it are degenerate
  bool is_line = false;  ///< it runs between conductors, and has no cut-off

  /// The first column is at the first sample, and each other is how the mode differs from that at its own. A
  /// mode that no port has keeps only the first.
  Eigen::MatrixXd voltages;
  Eigen::MatrixXd currents;
};

/// The modes of an aperture's ports, and the others that can carry power into it.
struct ModeSet {
  ModeFault fault = ModeFault::none;
  bool has_all_travelling = true;  ///< false if there are too many
  double misfit = 0;               ///< of the polynomial through the samples, as a share of a mode
  std::vector<double> samples;     ///< omega², the band's middle first
  std::vector<Mode> modes;         ///< by number

  /// For a message.
  std::vector<double> packed() const;
  static ModeSet unpacked(std::span<const double> values, Eigen::Index edges);
};

/// What each column of a Mode counts for at this omega².
Eigen::VectorXd column_weights(const std::vector<double>& samples, double omega_squared);

/// Modes are numbered in the middle of the band: first those between conductors, and each kind by descending
/// index. One rank works alone, after start_petsc().
ModeSet search_modes(const CrossSection& section, const Conductors& conductors, const Band& band,
                     const std::vector<int>& numbers);

}  // namespace yeenest
