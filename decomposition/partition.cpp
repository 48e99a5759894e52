#include "decomposition/partition.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

namespace yeenest {
namespace {

struct Cut {
  int axis = 0;
  int position = 0;
  int low_ranks = 0;
  double score = 0;  // the busier side's cost per rank, halo included

  IndexBox low(const IndexBox& cells) const { return cells.with_range(axis, cells.lo[axis], position); }
  IndexBox high(const IndexBox& cells) const { return cells.with_range(axis, position, cells.hi[axis]); }
};

double total_within(const std::vector<Load>& loads, const IndexBox& cells) {
  double total = 0;
  for (const Load& load : loads) total += load.within(cells);
  return total;
}

std::vector<Load> loads_in(const std::vector<Load>& loads, const IndexBox& cells) {
  std::vector<Load> kept;
  std::ranges::copy_if(loads, std::back_inserter(kept),
                       [&](const Load& load) { return load.within(cells) != 0; });
  return kept;
}

/// The cuts around the point where the low side carries `share` of the cost.
void add_cuts(const IndexBox& cells, const std::vector<Load>& loads, int ranks, int axis, double share,
              std::vector<Cut>& cuts) {
  const double total = total_within(loads, cells);
  const auto below = [&](int position) {
    return total_within(loads, cells.with_range(axis, cells.lo[axis], position));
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
    const std::int64_t fewest = std::max<std::int64_t>(1, ranks - cut.high(cells).count());
    const std::int64_t most = std::min<std::int64_t>(ranks - 1, cut.low(cells).count());
    cut.low_ranks =
        static_cast<int>(std::clamp<std::int64_t>(std::llround(ranks * low / total), fewest, most));
    // A halo is taken to cost a quarter of the layer of cells beside it.
    const double halo = total_within(loads, cells.layer(axis, position)) / 4;
    cut.score = std::max(low / cut.low_ranks, (total - low) / (ranks - cut.low_ranks)) + halo / ranks;
    cuts.push_back(cut);
  }
}

/// The promising cuts of a box, best first.
std::vector<Cut> candidate_cuts(const IndexBox& cells, const std::vector<Load>& loads, int ranks) {
  std::vector<Cut> cuts;
  const int half = ranks / 2;
  for (const int axis : {2, 1, 0}) {
    add_cuts(cells, loads, ranks, axis, static_cast<double>(half) / ranks, cuts);
    if (ranks % 2 != 0) add_cuts(cells, loads, ranks, axis, static_cast<double>(half + 1) / ranks, cuts);
  }
  std::ranges::stable_sort(cuts, {}, &Cut::score);
  return cuts;
}

}  // namespace

Load Load::over(const IndexBox& cells, double per_cell) {
  Load load{.per_cell = per_cell};
  std::ranges::copy(cells.lo, load.lo.begin());
  std::ranges::copy(cells.hi, load.hi.begin());
  return load;
}

double Load::within(const IndexBox& cells) const {
  double cost = per_cell;
  for (const int axis : axes) {
    cost *= std::max(0.0,
                     std::min<double>(hi[axis], cells.hi[axis]) - std::max<double>(lo[axis], cells.lo[axis]));
  }
  return cost;
}

Partition::Partition(const IndexBox& cells, const std::vector<Load>& loads, int ranks) {
  if (ranks < 1 || ranks > cells.count())
    throw std::invalid_argument("a partition needs a cell for each rank");
  bisect(cells, loads, ranks);
}

void Partition::bisect(const IndexBox& cells, const std::vector<Load>& loads, int ranks) {
  if (ranks == 1) {
    boxes_.push_back(cells);
    costs_.push_back(total_within(loads, cells));
    return;
  }
  const Cut cut = candidate_cuts(cells, loads, ranks).front();
  nodes_.push_back({cut.axis, cut.position, this->ranks() + cut.low_ranks});
  bisect(cut.low(cells), loads_in(loads, cut.low(cells)), cut.low_ranks);
  bisect(cut.high(cells), loads_in(loads, cut.high(cells)), ranks - cut.low_ranks);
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
