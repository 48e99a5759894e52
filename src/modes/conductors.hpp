#pragma once

#include "src/modes/cross_section.hpp"

namespace yeenest {

/// The separate pieces of metal in a cross-section, and the spaces between them.
struct Conductors {
  explicit Conductors(const CrossSection& section);

  /// For each node its conductor, named by one of its nodes; -1 for a node that is in none.
  std::vector<int> of_node;

  /// Those that are not the ground of their space, which is its widest conductor. Each gives the line one
  /// mode that has no cut-off.
  std::vector<int> signals;

  /// Those of them that are not over twice as wide as the narrowest. The others are further grounds.
  std::vector<int> narrow_signals;

  /// The frame, if it touches none of the line's metal. A mode with a current on it is none of the line's.
  std::optional<int> bare_frame;

  /// For each edge, whether its space is part of the line. What lies outside a closed guide is not.
  std::vector<bool> is_in_line;

  /// Whether the line reaches the frame where there is no metal.
  bool is_open = false;
};

/// The current along one conductor is the dot product of this and a mode's currents.
Eigen::VectorXd loop_around(const CrossSection& section, const Conductors& conductors, int conductor);

/// The current that flows forwards, on all conductors together.
double forward_current(const CrossSection& section, const Conductors& conductors,
                       const Eigen::VectorXd& currents);

}  // namespace yeenest
