#pragma once

#include "src/modes/mode_search.hpp"

namespace yeenest {

/// One mode as a transmission line, at one frequency. Its fields are V times `voltages` and I times
/// `currents`, for two amplitudes V and I.
struct LineConstants {
  Complex propagation;      ///< gamma, on a line that has no cells along it
  Complex impedance;        ///< V / I of a wave there
  Complex node_impedance;   ///< the same at a node of the mesh
  double overlap = 1;       ///< currents · voltages, so that the power is this times V I* / 2
  double ratio = 1;         ///< the impedance that a port states, over `impedance`
  double stray_loss = 0;    ///< what the sheet takes of the mode's change since the band's middle, for V = 1
  Eigen::VectorXd weights;  ///< of the mode's columns
};

/// The conductance with which the sheet of a termination loads each edge: that of a plane wave there.
Eigen::ArrayXd sheet_conductances(const CrossSection& section);

/// Z and Y are taken with the lossless mode, and so are right to the second order in the loss.
LineConstants line_constants(const CrossSection& section, const Conductors& conductors,
                             const std::vector<double>& samples, const Mode& mode, const Harmonic& harmonic);

}  // namespace yeenest
