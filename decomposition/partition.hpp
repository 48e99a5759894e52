#pragma once

#include <array>
#include <optional>
#include <vector>

#include "decomposition/index_box.hpp"

namespace yeenest {

/// Work spread evenly over a box, whose corners are cell indices and may be fractional.
struct WorkDensity {
  std::array<double, 3> lo{};
  std::array<double, 3> hi{};
  double per_cell = 0;

  /// What a cut through the box costs for each cell face, normal to each axis. Without it, a halo is taken to
  /// cost a quarter of the work in the layer of cells beside it.
  std::optional<std::array<double, 3>> per_face_cut = {};

  static WorkDensity over(const IndexBox& cells, double per_cell);
  double overlap(const IndexBox& cells, int axis) const;
  double within(const IndexBox& cells) const;
  double halo(const IndexBox& cells, int axis, int position) const;
};

double total_within(const std::vector<WorkDensity>& work, const IndexBox& cells);

/// The parts that reach into a box.
std::vector<WorkDensity> work_in(const std::vector<WorkDensity>& work, const IndexBox& cells);

/// One box of cells for each rank, by recursive bisection. Every rank computes the same partition.
class Partition {
 public:
  /// The imbalance at which the search for better cuts ends.
  static constexpr double even_enough = 1.1;

  /// Needs at least one cell for each rank, or one line of cells along an axis that is `spared` all cuts.
  Partition(const IndexBox& cells, const std::vector<WorkDensity>& work, int ranks,
            std::optional<int> spared = {});

  int ranks() const { return static_cast<int>(boxes_.size()); }
  const IndexBox& box(int rank) const { return boxes_[rank]; }
  double cost(int rank) const { return costs_[rank]; }

  /// The largest cost over the mean cost.
  double imbalance() const;

  int owner(const Index3& cell) const;

  /// The ranks whose boxes meet `cells`, ascending.
  std::vector<int> owners(const IndexBox& cells) const;

 private:
  /// The cut that separates the ranks below `rank` from the rest of a range of ranks.
  struct Node {
    int axis = 0;
    int position = 0;
    int rank = 0;
  };

  void collect(const IndexBox& cells, int node, int first, int end, std::vector<int>& found) const;

  std::vector<Node> nodes_;  // in pre-order; a range of n ranks has n - 1 nodes
  std::vector<IndexBox> boxes_;
  std::vector<double> costs_;
};

}  // namespace yeenest
