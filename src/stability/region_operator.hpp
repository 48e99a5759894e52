#pragma once

#include "src/scheme/kernel/yee_block.hpp"
#include "src/scheme/storage/halo.hpp"

namespace yeenest {

/// Polynomials in A = Sigma Sigma^T of one lossless region with its boundary edges free, without a matrix.
/// A vector holds sqrt(m) E on this rank's free edges, which makes A symmetric.
class RegionOperator {
 public:
  struct Region {
    const Scene& scene;
    const Partition& partition;
    const Communicator& ranks;
    int grid = 0;
    const Substeps& substeps;
    double lightened_for = 0;  ///< the step of the region that its links are paid back for
  };

  RegionOperator(const Region& region, double time_step);

  std::size_t size() const { return offsets_.size(); }

  /// A vector that depends on the edges alone, and not on the partition. It leans to the alternating pattern
  /// of the highest modes.
  void fill_start(double* vector) const;

  /// Takes leapfrog steps from H = 0, with the solver's own kernel. One step is I - dt² A. On an eigenvector
  /// with dt² lambda = 4 sin²(t/2), k steps give cos((k + 1/2) t) / cos(t/2). Collective.
  void leapfrog(int steps, const double* from, double* to);

 private:
  Domain domain_;
  Halo halo_;
  std::optional<YeeBlock> yee_block_;
  std::vector<std::size_t> offsets_;
  std::vector<double> root_mass_;
  std::vector<float> start_;
};

}  // namespace yeenest
