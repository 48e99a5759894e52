#pragma once

#include "src/antennas/array_weights.hpp"
#include "src/antennas/stored_passes.hpp"

namespace yeenest {

/// Sums of the stored passes at one frequency.
///
/// A port at rest is not a perfect match, so each pass has some incident wave at every port. With those as
/// the columns of A, the sum that has the incident waves w takes the passes A⁻¹ w times. One pass that drove
/// all ports is only scaled, to come as near to w as it can.
class Superposition {
 public:
  using Waves = std::vector<std::complex<double>>;

  Superposition(const StoredPasses& passes, std::size_t frequency);

  PortWaves waves(const ArrayWeights& weights) const;
  Pattern pattern(const ArrayWeights& weights) const;

  /// |<E_i, E_j>|² / (<E_i, E_i> <E_j, E_j>) as [i][j], of the fields that each port radiates alone, with the
  /// products taken over the sphere. NaN for a port that no pass drove.
  std::vector<double> envelope_correlations() const;

  /// With which the fields of all ports are in phase in one direction, in degrees from the first driven one.
  std::vector<double> phases_towards(double theta, double phi) const;

 private:
  Waves shares_of(const ArrayWeights& weights) const;

  const StoredPasses& passes_;
  std::size_t frequency_;
  std::vector<PortWaves> waves_;  // of each pass
  std::vector<Waves> shares_;     // of each pass in a unit wave at each driven port, as [port][pass]
};

}  // namespace yeenest
