#include "src/plan/sweep_cost.hpp"

#include "src/scheme/kernel/schedule.hpp"
#include "src/scheme/storage/real_array.hpp"

namespace yeenest {
namespace {

// All ranks must choose alike, so these are for a usual node with all its cores busy, and not for this one.
constexpr double cache_bytes = 768 << 10U;
constexpr double streaming_cost = 2;  // of fetching a cell from memory, in updates of one that is in cache

// For each cell face on a cut, in updates of a plain cell.
constexpr double side_halo_cost = 2;
constexpr double row_end_halo_cost = 11;  // scattered over all rows at every step
constexpr double deep_halo_cost = 12;     // E and H, packed and unpacked

constexpr int shallowest = 4;

int cut_sides(const Block& block, int axis) {
  return (block.stored.lo[axis] < block.owned.lo[axis] ? 1 : 0) +
         (block.stored.hi[axis] > block.owned.hi[axis] ? 1 : 0);
}

/// The share of a block's updates for which a row comes from memory, and not from cache.
double streamed_share(const Block& block, const Layout& layout) {
  const auto row_bytes = static_cast<double>(block.row_size()) * value_bytes(layout.precision);
  if (row_bytes * block.rows() < cache_bytes) return 0;
  const bool is_deep = block.grid == 0 && layout.deep_ghosts;
  const int steps = is_deep ? layout.deep_ghosts->depth : Schedule::longest_batch;
  const double tile = cache_bytes / (row_bytes * (steps + 2));
  if (block.grid != 0 || layout.has_source_sheet[block.row_axis] || tile < 1 ||
      (!is_deep && cut_sides(block, block.row_axis) > 0))
    return 1;
  // A row takes as many steps ahead as it lies from a cut, and a skewed tile fetches `steps` rows twice.
  double ahead = 0;
  for (int step = 1; step <= steps; ++step) {
    double share = 1.0 / steps;
    for (const int a : across(block.row_axis))
      share *= std::max(0.0, 1 - static_cast<double>(step * cut_sides(block, a)) / block.stored.size(a));
    ahead += share;
  }
  return 1 - ahead + ahead * std::min(1.0, 1.0 / steps + 1 / tile);
}

/// A row costs about one chunk more than its padded length.
double sweep_cost(const Block& block, const Layout& layout) {
  constexpr double plain = 1.12 * (1 + streaming_cost / Schedule::longest_batch);
  const auto sites = static_cast<double>(block.rows()) * (block.pitch + chunk_values(layout.precision));
  double cost = sites * (1 + streaming_cost * streamed_share(block, layout)) / plain;
  for (const int a : axes) {
    const double per_face = a != block.row_axis  ? side_halo_cost
                            : layout.deep_ghosts ? deep_halo_cost
                                                 : row_end_halo_cost;
    cost += per_face * cut_sides(block, a) * static_cast<double>(block.cells.layer(a, 0).count());
  }
  return cost;
}

PricedLayout priced(const Layout& layout, const Grid& root, const Partition& partition) {
  PricedLayout found{layout};
  for (int rank = 0; rank < partition.ranks(); ++rank) {
    const Block block(root, 0, partition.box(rank), layout, 0);
    // The partition has counted each cell as one update.
    found.cost = std::max(found.cost, partition.cost(rank) + sweep_cost(block, layout) -
                                          static_cast<double>(block.cells.count()));
  }
  return found;
}

}  // namespace

double streamed_bytes(const std::vector<Block>& blocks, const Layout& layout, const Substeps& substeps) {
  double held = 0;
  double fetched = 0;
  for (const Block& block : blocks) {
    const auto bytes = static_cast<double>(block.size()) * value_bytes(layout.precision);
    const double share = streamed_share(block, layout);
    held += bytes;
    // One that fits in cache is fetched once, for all its sub-steps.
    fetched += bytes * (share == 0 ? 1 : share * substeps.per_root_step(block.grid));
  }
  return held < cache_bytes ? 0 : 2 * fetched;
}

PricedLayout cheapest_layout(const Case& model, const Grid& root, const Partition& partition) {
  Layout layout = layout_of(model, root);
  const PricedLayout shallow = priced(layout, root, partition);
  // An audit lets no row run ahead, and a ghost across a Bloch wall does not round as its owner does.
  if (model.energy.audit || root.lattice.has_lag()) return shallow;
  PricedLayout best = shallow;
  for (const int axis : axes) {
    // A ghost lies at most one period away.
    for (int depth = std::min(Schedule::longest_batch, root.cells().size(axis) - 1); depth >= shallowest;
         --depth) {
      layout.deep_ghosts = {axis, depth};
      best = std::ranges::min(best, priced(layout, root, partition), {}, &PricedLayout::cost);
    }
  }
  return best.cost < clear_gain * shallow.cost ? best : shallow;
}

}  // namespace yeenest
