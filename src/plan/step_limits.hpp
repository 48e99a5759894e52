#pragma once

#include <optional>

#include "decomposition/communicator.hpp"
#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The limits of all grids that hold cell by cell. All methods that compute are collective.
class StepLimits {
 public:
  /// At first they leave out the cells that conformal metal cuts.
  StepLimits(const Scene& scene, const Communicator& ranks);

  const Scene& scene() const { return scene_; }
  const Communicator& ranks() const { return ranks_; }

  /// Each rank takes the root's cells that it will hold, so that it can use their cuts again.
  void include_cut_cells(const IndexBox& own_cells);

  /// Of each grid, with no cell lightened.
  const std::vector<double>& plain() const { return plain_; }

  /// For each linked subgrid, that of its parent's cells around it; infinite for the others.
  std::vector<double> around_links(const Substeps& substeps) const;

  /// Of each grid, with the cells that its links lighten.
  std::vector<double> lightened(const Substeps& substeps) const;

 private:
  const Scene& scene_;
  Communicator ranks_;
  std::optional<IndexBox> own_cells_;
  std::vector<double> plain_;
};

}  // namespace yeenest
