#include "decomposition/heaviest_cell.hpp"

namespace yeenest {
namespace {

/// No cell of the box has more work than this, and a single cell has just this.
double upper_bound(const std::vector<WorkDensity>& work, const IndexBox& cells) {
  double bound = 0;
  for (const WorkDensity& density : work) {
    double most = density.per_cell;
    for (const int a : axes) most *= std::min(density.overlap(cells, a), 1.0);
    bound += most;
  }
  return bound;
}

/// Branch and bound; `heaviest.share` holds the work itself.
void search(const IndexBox& cells, const std::vector<WorkDensity>& outer_work, HeaviestCell& heaviest) {
  const std::vector<WorkDensity> work = work_in(outer_work, cells);
  const double bound = upper_bound(work, cells);
  if (bound <= heaviest.share * (1 + 1e-9)) return;
  if (cells.count() == 1) {
    heaviest = {cells.lo, bound};
    return;
  }
  std::array halves = cells.halves();
  if (upper_bound(work, halves[1]) > upper_bound(work, halves[0])) std::swap(halves[0], halves[1]);
  for (const IndexBox& half : halves) search(half, work, heaviest);
}

}  // namespace

HeaviestCell heaviest_cell(const IndexBox& cells, const std::vector<WorkDensity>& work) {
  HeaviestCell heaviest;
  search(cells, work, heaviest);
  heaviest.share /= total_within(work, cells);
  return heaviest;
}

}  // namespace yeenest
