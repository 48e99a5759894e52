#include "src/plan/singular_values.hpp"

#include "decomposition/subset.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/stability/singular_value.hpp"

namespace yeenest {
namespace {

/// Their vectors take 15 MB.
constexpr std::int64_t cells_per_rank = 32768;

}  // namespace

IndexBox SingularValueSolver::root_cells_of(int grid) const {
  return costs_.hierarchy().root().cells_entered(costs_.hierarchy()[grid].bounds());
}

/// All of them, unless there is room for another beside it.
int SingularValueSolver::ranks_for(int grid) const {
  const int all = limits_.ranks().size();
  const std::int64_t wanted = (costs_.hierarchy()[grid].cells().count() - 1) / cells_per_rank + 1;
  const bool is_small = grid > 0 && 2 * wanted <= all && wanted <= root_cells_of(grid).count() &&
                        can_index_edges(costs_.hierarchy()[grid]);
  return is_small ? static_cast<int>(wanted) : all;
}

void SingularValueSolver::solve_side_by_side(std::span<const int> grids) {
  const Communicator& ranks = limits_.ranks();
  std::size_t count = 0;
  std::optional<std::size_t> own;
  for (int taken = 0; count < grids.size() && taken + ranks_for(grids[count]) <= ranks.size(); ++count) {
    taken += ranks_for(grids[count]);
    if (!own && ranks.rank() < taken) own = count;
  }
  if (count < 2) return;
  std::vector<double> found(count);
  const Subset subset(ranks, static_cast<int>(own.value_or(count)));
  if (own) {
    const int grid = grids[*own];
    const Partition partition(costs_.hierarchy().root().cells(), {WorkDensity::over(root_cells_of(grid), 1)},
                              subset.ranks().size());
    try {
      found[*own] =
          singular_value_limit(limits_.scene(), partition, subset.ranks(), grid, substeps_, classical_[grid]);
    } catch (const RunError&) {
      found[*own] = 0;  // if it is needed after all, all ranks try it, and fail together
    }
  }
  ranks.max(found);
  for (std::size_t i = 0; i < count; ++i) solved_[grids[i]] = found[i];
}

double SingularValueSolver::limit_of_first(std::span<const int> grids) {
  const int grid = grids.front();
  if (!solved_.contains(grid)) solve_side_by_side(grids);
  if (solved_[grid] > 0) return solved_[grid];
  const Communicator& ranks = limits_.ranks();
  if (!partition_) partition_ = partition_for(model_, costs_, substeps_, ranks.size());
  require_room_for_singular_value(model_, ranks, costs_.hierarchy()[grid], *partition_);
  return singular_value_limit(limits_.scene(), *partition_, ranks, grid, substeps_, classical_[grid]);
}

}  // namespace yeenest
