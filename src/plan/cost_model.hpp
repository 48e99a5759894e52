#pragma once

#include "decomposition/partition.hpp"
#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The work of a model, in updates of a plain cell, and where it lies.
class CostModel {
 public:
  explicit CostModel(const Scene& scene);

  const Hierarchy& hierarchy() const { return hierarchy_; }

  /// Of one of a grid's own steps.
  double per_step(int grid) const { return per_step_[grid]; }

  /// What a link adds to each step of a subgrid's parent.
  double of_link(int subgrid) const;

  double per_root_step(const Substeps& substeps) const;

  /// The same over the root's cells.
  std::vector<WorkDensity> densities(const Substeps& substeps) const;

 private:
  struct Part {
    int grid = 0;
    WorkDensity density;
  };

  void add(int grid, const IndexBox& cells, double per_cell);
  void add_lossy_surface(const Scene& scene, const Body& body);

  const Hierarchy& hierarchy_;
  std::vector<Part> parts_;  // beside the plain update of each grid's cells
  std::vector<double> per_step_;
};

/// Cuts the root grid by the work in each cell. Throws InputError if there are too many ranks.
Partition partition_for(const Case& model, const CostModel& costs, const Substeps& substeps, int ranks);

}  // namespace yeenest
