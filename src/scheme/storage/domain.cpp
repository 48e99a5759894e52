#include "src/scheme/storage/domain.hpp"

#include <utility>

#include "decomposition/invariant.hpp"

namespace yeenest {
namespace {

std::vector<Block> lay_out(const Hierarchy& hierarchy, const std::vector<int>& grids,
                           const IndexBox& root_cells, const Layout& layout) {
  std::vector<Block> blocks;
  for (const int grid : grids) {
    const IndexBox cells = hierarchy[grid].lattice.cells_in(root_cells);
    const std::size_t origin = blocks.empty() ? 0 : blocks.back().origin + blocks.back().size();
    if (!cells.empty()) blocks.emplace_back(hierarchy[grid], grid, cells, layout, origin);
  }
  return blocks;
}

}  // namespace

std::vector<Block> blocks_in(const Hierarchy& hierarchy, const IndexBox& root_cells, const Layout& layout) {
  return lay_out(hierarchy, hierarchy.grids_near(hierarchy.root().bounds_of(root_cells)), root_cells, layout);
}

Domain::Domain(const Scene& scene, const Partition& partition, const Communicator& ranks,
               const Layout& layout, std::optional<int> only_grid)
    : scene_(scene), partition_(partition), ranks_(ranks), layout_(layout) {
  const IndexBox& box = partition.box(ranks.rank());
  blocks_ = only_grid ? lay_out(hierarchy(), {*only_grid}, box, layout) : blocks_in(hierarchy(), box, layout);
  fields_ = RealArray::untouched(layout.precision,
                                 blocks_.empty() ? 0 : blocks_.back().origin + blocks_.back().size());
  for (const Block& block : blocks_) {
    const std::vector<bool> none(block.rows());
    marks_.push_back({PinnedRows{none, none}, std::vector<std::size_t>()});
  }
}

const Block* Domain::block_of(int grid) const {
  const auto found = std::ranges::lower_bound(blocks_, grid, {}, &Block::grid);
  return found != blocks_.end() && found->grid == grid ? &*found : nullptr;
}

std::vector<const Block*> Domain::blocks_near(const Box& box) const {
  std::vector<const Block*> found;
  for (const int grid : hierarchy().grids_near(box)) {
    if (const Block* block = block_of(grid)) found.push_back(block);
  }
  return found;
}

std::size_t Domain::block_index_at(std::size_t offset) const {
  return std::ranges::upper_bound(blocks_, offset, {}, &Block::origin) - blocks_.begin() - 1;
}

void Domain::pin(std::size_t offset) {
  pin_row(offset);
  marks_[block_index_at(offset)].was_pinned = true;
  note_near_row_ends(offset);
  if (quadrature_ != nullptr) quadrature_->pin(offset);
}

void Domain::pin_row(std::size_t offset) {
  ensure(offset < fields_.size(), "a pinned sample lies in its rank's fields");
  const std::size_t index = block_index_at(offset);
  Marks& marks = marks_[index];
  ensure(marks.pinned_rows.has_value(), "a row is pinned before its block takes a step");
  marks.pinned_rows->pinned[row_at(index, offset)] = true;
}

void Domain::note_near_row_ends(std::size_t offset) {
  const Block& root = blocks_.front();
  if (!layout_.deep_ghosts || offset >= root.size() ||
      offset / root.pitch % 6 >= Block::slot(Field::magnetic, 1))
    return;
  const auto [along, depth] = *layout_.deep_ghosts;
  const int site = root.stored.lo[along] + static_cast<int>(offset % root.pitch);
  if (site < root.cells.lo[along] + depth || site >= root.cells.hi[along] - depth)
    pinned_near_row_ends_.push_back(offset);
}

std::vector<std::size_t> Domain::take_edges_pinned_near_row_ends() {
  std::vector<std::size_t> edges = std::exchange(pinned_near_row_ends_, {});
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

void Domain::pin_early(std::size_t offset) {
  pin(offset);
  const std::size_t index = block_index_at(offset);
  marks_[index].has_early_rows = true;
  marks_[index].pinned_rows->early[row_at(index, offset)] = true;
}

PinnedRows Domain::take_pinned_rows(std::size_t block_index) {
  ensure(marks_[block_index].pinned_rows.has_value(), "a block has one schedule");
  return *std::exchange(marks_[block_index].pinned_rows, std::nullopt);
}

void Domain::forget_pinned_blocks() {
  for (Marks& marks : marks_) marks.was_pinned = false;
}

void Domain::delegate(std::size_t offset) {
  pin(offset);
  delegate_within_row(offset);
}

void Domain::delegate_within_row(std::size_t offset) {
  auto& delegated = marks_[block_index_at(offset)].delegated;
  ensure(delegated.has_value(), "an edge is delegated before its block's coefficients are assembled");
  delegated->push_back(offset);
  note_near_row_ends(offset);
}

const std::vector<std::size_t>& Domain::delegated(const Block& block) const {
  const auto& edges = marks_[index_of(block)].delegated;
  ensure(edges.has_value(), "delegated edges are listed before their block's coefficients are assembled");
  return *edges;
}

std::vector<std::size_t> Domain::take_delegated(std::size_t block_index) {
  ensure(marks_[block_index].delegated.has_value(), "a block's coefficients are assembled once");
  std::vector<std::size_t> edges = *std::exchange(marks_[block_index].delegated, std::nullopt);
  std::ranges::sort(edges);
  ensure(std::ranges::adjacent_find(edges) == edges.end(), "an edge is delegated to one solver only");
  return edges;
}

}  // namespace yeenest
