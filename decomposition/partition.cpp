#include "decomposition/partition.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <set>
#include <stdexcept>

namespace yeenest {
namespace {

struct Cut {
  int axis = 0;
  int position = 0;
  int low_ranks = 0;
  double busier = 0;  // the busier side's cost per rank
  double score = 0;   // the same with the halo

  IndexBox low(const IndexBox& cells) const { return cells.with_range(axis, cells.lo[axis], position); }
  IndexBox high(const IndexBox& cells) const { return cells.with_range(axis, position, cells.hi[axis]); }
};

/// The most ranks that a box can be cut for.
std::int64_t most_ranks(const IndexBox& cells, std::optional<int> spared) {
  return (spared ? cells.layer(*spared, 0) : cells).count();
}

/// The cuts around the point where the low side carries `share` of the cost.
void add_cuts(const IndexBox& cells, const std::vector<WorkDensity>& work, int ranks, int axis, double share,
              std::optional<int> spared, std::vector<Cut>& cuts) {
  const double total = total_within(work, cells);
  const auto below = [&](int position) {
    return total_within(work, cells.with_range(axis, cells.lo[axis], position));
  };
  int first = cells.lo[axis];
  int last = cells.hi[axis];
  while (last - first > 1) {
    const int middle = std::midpoint(first, last);
    (below(middle) <= share * total ? first : last) = middle;
  }
  for (const int position : {first, last}) {
    if (position == cells.lo[axis] || position == cells.hi[axis]) continue;
    Cut cut{axis, position};
    const double low = below(position);
    // Whole layers rarely halve the cost, so the ranks are shared out to fit the cut.
    const std::int64_t fewest = std::max<std::int64_t>(1, ranks - most_ranks(cut.high(cells), spared));
    const std::int64_t most = std::min<std::int64_t>(ranks - 1, most_ranks(cut.low(cells), spared));
    cut.low_ranks =
        static_cast<int>(std::clamp<std::int64_t>(std::llround(ranks * low / total), fewest, most));
    double halo = 0;
    for (const WorkDensity& density : work) halo += density.halo(cells, axis, position);
    cut.busier = std::max(low / cut.low_ranks, (total - low) / (ranks - cut.low_ranks));
    cut.score = cut.busier + halo / ranks;
    const auto is_same = [&](const Cut& other) { return other.axis == axis && other.position == position; };
    if (std::ranges::none_of(cuts, is_same)) cuts.push_back(cut);
  }
}

/// The cuts that give the low side about one of these numbers of ranks, best first.
std::vector<Cut> candidate_cuts(const IndexBox& cells, const std::vector<WorkDensity>& work, int ranks,
                                const std::set<int>& low_ranks, std::optional<int> spared) {
  std::vector<Cut> cuts;
  for (const int axis : {2, 1, 0}) {
    if (axis == spared) continue;
    for (const int low : low_ranks)
      add_cuts(cells, work, ranks, axis, static_cast<double>(low) / ranks, spared, cuts);
  }
  std::ranges::stable_sort(cuts, {}, &Cut::score);
  return cuts;
}

/// The cuts of a box in pre-order, and the largest cost that they leave on a rank.
struct Bisection {
  std::vector<Cut> cuts;
  double worst = HUGE_VAL;
};

/// Takes the best cut of each box. Where cells are few and heavy that can end badly, so a small group of
/// ranks that is left above `goal` tries other cuts, within a budget.
class Search {
 public:
  Search(double goal, std::optional<int> spared) : goal_(goal), spared_(spared) {}

  Bisection best(const IndexBox& cells, const std::vector<WorkDensity>& outer_work, int ranks,
                 bool in_group) {
    const std::vector<WorkDensity> work = work_in(outer_work, cells);
    if (ranks == 1) return {{}, total_within(work, cells)};
    if (!in_group && ranks <= largest_group) {
      // Each pass tries more cuts of each box than the last.
      Bisection found;
      budget_ = boxes_per_rank * ranks;
      for (width_ = 1; width_ <= 16 && found.worst > goal_ && budget_ > 0; ++width_) {
        found = std::ranges::min(found, best(cells, work, ranks, true), {}, &Bisection::worst);
      }
      return found;
    }
    --budget_;
    std::set<int> low_ranks{ranks / 2, (ranks + 1) / 2};
    if (in_group && width_ > 1) low_ranks.insert({(ranks + 1) / 3, ranks - (ranks + 1) / 3});
    Bisection found;
    int tried = 0;
    for (const Cut& cut : candidate_cuts(cells, work, ranks, low_ranks, spared_)) {
      if (cut.busier >= found.worst) continue;
      const Bisection low = best(cut.low(cells), work, cut.low_ranks, in_group);
      const Bisection high =
          low.worst < found.worst ? best(cut.high(cells), work, ranks - cut.low_ranks, in_group) : low;
      if (std::max(low.worst, high.worst) < found.worst) {
        found = {{cut}, std::max(low.worst, high.worst)};
        for (const Bisection* side : {&low, &high})
          found.cuts.insert(found.cuts.end(), side->cuts.begin(), side->cuts.end());
      }
      if (!in_group || found.worst <= goal_ || ++tried == width_ || budget_ <= 0) break;
    }
    return found;
  }

 private:
  static constexpr int largest_group = 32;
  static constexpr int boxes_per_rank = 150;

  double goal_;
  std::optional<int> spared_;
  int width_ = 1;
  int budget_ = 0;
};

}  // namespace

WorkDensity WorkDensity::over(const IndexBox& cells, double per_cell) {
  WorkDensity density{.per_cell = per_cell};
  std::ranges::copy(cells.lo, density.lo.begin());
  std::ranges::copy(cells.hi, density.hi.begin());
  return density;
}

double WorkDensity::overlap(const IndexBox& cells, int axis) const {
  return std::max(0.0,
                  std::min<double>(hi[axis], cells.hi[axis]) - std::max<double>(lo[axis], cells.lo[axis]));
}

double WorkDensity::within(const IndexBox& cells) const {
  double cost = per_cell;
  for (const int axis : axes) cost *= overlap(cells, axis);
  return cost;
}

double WorkDensity::halo(const IndexBox& cells, int axis, int position) const {
  if (!per_face_cut) return within(cells.layer(axis, position)) / 4;
  if (position < lo[axis] || position > hi[axis]) return 0;
  return (*per_face_cut)[axis] * overlap(cells, across(axis)[0]) * overlap(cells, across(axis)[1]);
}

double total_within(const std::vector<WorkDensity>& work, const IndexBox& cells) {
  double total = 0;
  for (const WorkDensity& density : work) total += density.within(cells);
  return total;
}

std::vector<WorkDensity> work_in(const std::vector<WorkDensity>& work, const IndexBox& cells) {
  std::vector<WorkDensity> kept;
  std::ranges::copy_if(work, std::back_inserter(kept),
                       [&](const WorkDensity& density) { return density.within(cells) != 0; });
  return kept;
}

Partition::Partition(const IndexBox& cells, const std::vector<WorkDensity>& work, int ranks,
                     std::optional<int> spared) {
  if (ranks < 1 || ranks > most_ranks(cells, spared))
    throw std::invalid_argument("a partition needs a cell for each rank");
  const Bisection found =
      Search(even_enough * total_within(work, cells) / ranks, spared).best(cells, work, ranks, false);
  const std::function<void(const IndexBox&, const std::vector<WorkDensity>&, int)> apply =
      [&](const IndexBox& box, const auto& inside, int count) {
        if (count == 1) {
          boxes_.push_back(box);
          costs_.push_back(total_within(inside, box));
          return;
        }
        const Cut& cut = found.cuts[nodes_.size()];
        nodes_.push_back({cut.axis, cut.position, this->ranks() + cut.low_ranks});
        apply(cut.low(box), work_in(inside, cut.low(box)), cut.low_ranks);
        apply(cut.high(box), work_in(inside, cut.high(box)), count - cut.low_ranks);
      };
  apply(cells, work, ranks);
}

double Partition::imbalance() const {
  return std::ranges::max(costs_) * ranks() / std::accumulate(costs_.begin(), costs_.end(), 0.0);
}

int Partition::owner(const Index3& cell) const {
  int first = 0;
  for (int node = 0, end = ranks(); end - first > 1;) {
    const Node& cut = nodes_[node];
    if (cell[cut.axis] < cut.position) {
      node += 1;
      end = cut.rank;
    } else {
      node += cut.rank - first;
      first = cut.rank;
    }
  }
  return first;
}

std::vector<int> Partition::owners(const IndexBox& cells) const {
  std::vector<int> found;
  collect(cells, 0, 0, ranks(), found);
  return found;
}

void Partition::collect(const IndexBox& cells, int node, int first, int end, std::vector<int>& found) const {
  if (end - first == 1) {
    if (!(boxes_[first] & cells).empty()) found.push_back(first);
    return;
  }
  const Node& cut = nodes_[node];
  if (cells.lo[cut.axis] < cut.position) collect(cells, node + 1, first, cut.rank, found);
  if (cells.hi[cut.axis] > cut.position) collect(cells, node + cut.rank - first, cut.rank, end, found);
}

}  // namespace yeenest
