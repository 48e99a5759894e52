#pragma once

#include "src/modes/cross_section.hpp"

namespace yeenest {

/// Why the modes of a cross-section cannot be had.
enum class ModeFault { none, covered, negative_permittivity, unconverged, too_few, complex_mode, lost };

/// Modes that travel alike. Any mixture of them is a mode too.
struct Cluster {
  double beta_squared = 0;
  bool is_complex = false;
  Eigen::MatrixXd voltages;  ///< a column for each, orthonormal in C
  Eigen::MatrixXd currents;  ///< their duals: currentsᵀ voltages = 1

  Eigen::Index size() const { return voltages.cols(); }
};

/// The largest mu eps of a cross-section, and the least.
double most_slowness_squared(const CrossSection& section, double angular_frequency);
double least_slowness_squared(const CrossSection& section, double angular_frequency);

/// The clusters of at least the `count` slowest modes without their loss, or of all that there are, by
/// descending beta². Throws a ModeFault.
std::vector<Cluster> find_clusters(const CrossSection& section, double angular_frequency, int count);

}  // namespace yeenest
