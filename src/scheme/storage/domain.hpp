#pragma once

#include <vector>

#include "decomposition/communicator.hpp"
#include "decomposition/partition.hpp"
#include "src/materials/scene/scene.hpp"
#include "src/scheme/storage/block.hpp"
#include "src/scheme/storage/pinned_rows.hpp"
#include "src/scheme/storage/real_array.hpp"
#include "src/scheme/storage/seam_turn.hpp"

namespace yeenest {

/// The blocks of all grids inside one box of root cells, laid end to end, in the order of their grids.
std::vector<Block> blocks_in(const Hierarchy& hierarchy, const IndexBox& root_cells, const Layout& layout);

/// One rank's share of the model: its blocks, and one array with their fields. An offset into that array
/// names any sample on the rank.
class Domain {
 public:
  /// With `only_grid`, the other grids get no blocks.
  Domain(const Scene& scene, const Partition& partition, const Communicator& ranks, const Layout& layout,
         std::optional<int> only_grid = std::nullopt);

  const Scene& scene() const { return scene_; }
  const Hierarchy& hierarchy() const { return scene_.hierarchy(); }
  const Partition& partition() const { return partition_; }
  const Communicator& ranks() const { return ranks_; }
  const Layout& layout() const { return layout_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  RealArray& fields() { return fields_; }
  const RealArray& fields() const { return fields_; }

  /// Between Bloch walls: the other copy of the fields, which is laid out alike and gets all later pins too.
  void pair_with(Domain& quadrature) { quadrature_ = &quadrature; }

  /// The field at an image of a sample, which lags behind it by so much.
  double image_of(std::size_t offset, double lag) const {
    return lag == 0 ? fields_[offset]
                    : SeamTurn(lag).in_phase_of(fields_[offset], quadrature_->fields_[offset]);
  }

  /// Null if this rank has no cell of the grid.
  const Block* block_of(int grid) const;

  /// The blocks whose grids meet or touch a box.
  std::vector<const Block*> blocks_near(const Box& box) const;
  std::size_t index_of(const Block& block) const { return &block - blocks_.data(); }
  std::size_t block_index_at(std::size_t offset) const;
  int owner(int grid, const Index3& site) const { return hierarchy()[grid].lattice.owner(partition_, site); }

  /// Says that a sample is read or written between steps, so that its row never runs ahead.
  void pin(std::size_t offset);

  /// For a halo, which changes no sample that this rank owns.
  void pin_row(std::size_t offset);

  /// The root's own edges that are pinned or delegated, and may be another block's deep ghosts. Ascending.
  std::vector<std::size_t> take_edges_pinned_near_row_ends();

  /// Pins a sample whose new E is needed before a subgrid can take its sub-steps.
  void pin_early(std::size_t offset);

  bool is_pinned(std::size_t block_index, int row) const {
    return marks_[block_index].pinned_rows.value().pinned[row];
  }

  /// For the block's schedule. A later pin would be ignored, so it stops the run.
  PinnedRows take_pinned_rows(std::size_t block_index);

  /// Whether a block has early rows, or has had a pin since forget_pinned_blocks().
  bool was_pinned(std::size_t block_index) const {
    return marks_[block_index].was_pinned || marks_[block_index].has_early_rows;
  }
  void forget_pinned_blocks();

  /// Takes an owned edge away from the kernel, which then leaves -(curl H - J) in its place.
  void delegate(std::size_t offset);

  /// The same for RowLoads, which need no pin.
  void delegate_within_row(std::size_t offset);
  const std::vector<std::size_t>& delegated(const Block& block) const;

  /// Ascending, for the block's coefficients. A later delegation would be ignored, so it stops the run.
  std::vector<std::size_t> take_delegated(std::size_t block_index);

 private:
  /// What others have asked of a block's update. Each list is gone once the update has taken it.
  struct Marks {
    std::optional<PinnedRows> pinned_rows;
    std::optional<std::vector<std::size_t>> delegated;
    bool was_pinned = false;
    bool has_early_rows = false;
  };

  std::size_t row_at(std::size_t block_index, std::size_t offset) const {
    return (offset - blocks_[block_index].origin) / blocks_[block_index].row_size();
  }

  void note_near_row_ends(std::size_t offset);

  const Scene& scene_;
  const Partition& partition_;
  Communicator ranks_;
  Layout layout_;
  std::vector<Block> blocks_;
  RealArray fields_;
  Domain* quadrature_ = nullptr;
  std::vector<Marks> marks_;
  std::vector<std::size_t> pinned_near_row_ends_;
};

}  // namespace yeenest
