#include "src/scheme/level_layout.hpp"

#include <map>

#include "src/scheme/storage/core_cache.hpp"

namespace yeenest {
namespace {

constexpr std::size_t small_bytes = std::size_t{4} << 20U;  // a subgrid above this gains nothing from cache

class LevelBuilder {
 public:
  LevelBuilder(const Domain& domain, const Substeps& substeps)
      : domain_(domain),
        hierarchy_(domain.hierarchy()),
        substeps_(substeps),
        is_taken_out_(hierarchy_.size()) {}

  /// `tops` are the same on all ranks for a shared level, so that they agree on the levels below it.
  LevelLayout build(const std::vector<int>& tops, int substeps, bool is_shared) {
    LevelLayout level{.substeps = substeps, .is_shared = is_shared};
    std::map<int, std::vector<int>> linked_below;
    for (std::vector<int> open = tops; !open.empty();) {
      const int grid = open.back();
      open.pop_back();
      if (grid != 0 && !(is_shared && is_taken_out_[grid]))
        (substeps_.is_linked(grid) ? level.linked : level.unlinked).push_back(grid);
      for (const int child : hierarchy_.children(grid))
        (substeps_.is_linked(child) ? linked_below[substeps_.per_parent_step(child)] : open).push_back(child);
    }
    std::ranges::sort(level.linked);
    std::ranges::sort(level.unlinked);
    for (auto& [count, subgrids] : linked_below) {
      std::ranges::sort(subgrids);
      if (is_shared) take_out_small(subgrids, count, level.children);
      level.children.push_back(build(subgrids, count, is_shared));
    }
    return level;
  }

 private:
  void take_out_small(const std::vector<int>& subgrids, int substeps, std::vector<LevelLayout>& levels) {
    std::vector<std::vector<int>> groups;
    const std::size_t cache_bytes = core_cache_bytes() / 2;  // what a level of one rank is filled to
    std::size_t filled = cache_bytes;
    for (const int subgrid : subgrids) {
      if (is_taken_out_[subgrid] || !is_well_within_rank(subgrid)) continue;
      const std::size_t bytes = bytes_within(subgrid);
      if (bytes > small_bytes) continue;
      if (filled + bytes > cache_bytes) {
        groups.emplace_back();
        filled = 0;
      }
      groups.back().push_back(subgrid);
      filled += bytes;
      take_out(subgrid);
    }
    for (const std::vector<int>& group : groups) levels.push_back(build(group, substeps, false));
  }

  /// Whether no other rank holds an edge of its interface, even as a ghost.
  bool is_well_within_rank(int subgrid) const {
    const Grid& grid = hierarchy_[subgrid];
    const Block* parent = domain_.block_of(grid.parent);
    if (parent == nullptr) return false;
    const Lattice& lattice = hierarchy_[grid.parent].lattice;
    const Index3 depth = domain_.layout().ghost_depth(grid.parent);
    const IndexBox reach = IndexBox{grid.in_parent.lo - depth, grid.in_parent.hi + depth}.nodes();
    return std::ranges::all_of(lattice.periodic_shifts(), [&](const Index3& shift) {
      const IndexBox near = reach.shifted(shift) & lattice.cells;
      return near.empty() || (near & parent->cells) == near;
    });
  }

  std::size_t bytes_within(int grid) const {
    std::size_t bytes = domain_.block_of(grid)->size() * value_bytes(domain_.fields().precision());
    for (const int child : hierarchy_.children(grid)) bytes += bytes_within(child);
    return bytes;
  }

  void take_out(int grid) {
    is_taken_out_[grid] = true;
    for (const int child : hierarchy_.children(grid)) take_out(child);
  }

  const Domain& domain_;
  const Hierarchy& hierarchy_;
  const Substeps& substeps_;
  std::vector<bool> is_taken_out_;
};

}  // namespace

LevelLayout root_level_layout(const Domain& domain, const Substeps& substeps) {
  return LevelBuilder(domain, substeps).build({0}, 1, true);
}

std::vector<ChildTurn> turns_of(const std::vector<LevelLayout>& children) {
  const auto unshared = static_cast<double>(std::ranges::count(children, false, &LevelLayout::is_shared));
  std::multimap<double, ChildTurn> by_time;  // as a share of the parent's step
  for (std::size_t child = 0, spread = 0; child < children.size(); ++child) {
    const LevelLayout& level = children[child];
    for (int substep = 0; substep < level.substeps; ++substep) {
      by_time.emplace(level.is_shared ? static_cast<double>(substep) / level.substeps
                                      : static_cast<double>(spread) / unshared + 1e-9,
                      ChildTurn{child, substep});
    }
    spread += level.is_shared ? 0 : 1;
  }
  std::vector<ChildTurn> turns;
  for (const auto& [time, turn] : by_time) turns.push_back(turn);
  return turns;
}

}  // namespace yeenest
