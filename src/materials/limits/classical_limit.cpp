#include "src/materials/limits/classical_limit.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/cell_media.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t sampled_together = 256;

/// A rank searches this many cells alone, and no share of a longer search is smaller.
constexpr std::int64_t short_search = 1 << 18;
constexpr std::int64_t most_shares = 1 << 14;

/// Branch and bound over boxes of cells.
class LimitSearch {
 public:
  /// Looks for a limit below `known`, and gives up once it has sampled `budget` cells.
  LimitSearch(const Scene& scene, int grid, const IndexBox& cells, double known,
              std::int64_t budget = INT64_MAX)
      : scene_(scene), index_(grid), grid_(scene.hierarchy()[grid]), least_(known), budget_(budget) {
    search(cells, std::isfinite(known) ? lower_bound(cells) : 0);
  }

  bool has_given_up() const { return budget_ < 0; }
  double least() const { return least_; }

 private:
  double limit(const IndexBox& cells, double permittivity, double permeability) const {
    double sum = 0;
    for (const int a : axes) sum += std::pow(grid_.axis[a].smallest(cells.lo[a], cells.hi[a]), -2);
    return std::sqrt(permittivity * permeability / sum) / c0;
  }

  double lower_bound(const IndexBox& cells) const {
    for (const int child : scene_.hierarchy().children_near(index_, cells)) {
      if ((scene_.hierarchy()[child].in_parent & cells) == cells) return HUGE_VAL;
    }
    const Box bounds = grid_.bounds_of(cells);
    std::array<double, 2> least{1, 1};
    for (const int index : scene_.bodies_near(grid_, cells)) {
      const Body& body = scene_.bodies()[index];
      if (!overlap(grown(bounds, -grid_.tolerance), body.bounds)) continue;
      if (body.is_box() && !body.is_metal && contains(grown(body.bounds, grid_.tolerance), bounds))
        least = {HUGE_VAL, HUGE_VAL};
      if (body.medium == pmc_medium) continue;
      const std::array<double, 2> own = scene_.fastest(body.medium);
      least = {std::min(least[0], own[0]), std::min(least[1], own[1])};
    }
    return limit(cells, least[0], least[1]);
  }

  void sample(const IndexBox& cells) {
    const CellMedia media(scene_, index_, cells);
    cells.for_each([&](const Index3& cell) {
      if (!media.is_live(cell)) return;
      least_ = std::min(least_, limit(IndexBox::at(cell), std::ranges::min(media[cell].permittivity),
                                      1 / std::ranges::max(media[cell].inverse_permeability)));
    });
  }

  void search(const IndexBox& cells, double bound) {
    if (bound >= least_ * (1 - 1e-12)) return;
    if (cells.count() <= sampled_together) budget_ -= cells.count();
    if (has_given_up()) return;
    if (cells.count() <= sampled_together) return sample(cells);
    const std::array halves = cells.halves();
    const std::array bounds{lower_bound(halves[0]), lower_bound(halves[1])};
    const int first = bounds[1] < bounds[0] ? 1 : 0;
    search(halves[first], bounds[first]);
    search(halves[1 - first], bounds[1 - first]);
  }

  const Scene& scene_;
  int index_;
  const Grid& grid_;
  double least_;
  std::int64_t budget_;
};

void add_shares(const IndexBox& cells, std::int64_t largest, std::vector<IndexBox>& shares) {
  if (cells.count() <= largest) return shares.push_back(cells);
  for (const IndexBox& half : cells.halves()) add_shares(half, largest, shares);
}

}  // namespace

double classical_limit(const Scene& scene, int grid, const IndexBox& cells) {
  return LimitSearch(scene, grid, cells, HUGE_VAL).least();
}

std::vector<double> classical_limits(const Scene& scene, const std::vector<std::pair<int, IndexBox>>& boxes,
                                     const Communicator& ranks) {
  std::vector<double> limits(boxes.size(), HUGE_VAL);
  std::vector<std::int64_t> is_long(boxes.size());
  for (std::size_t i = ranks.rank(); i < boxes.size(); i += ranks.size()) {
    const LimitSearch search(scene, boxes[i].first, boxes[i].second, HUGE_VAL, short_search);
    limits[i] = search.least();
    is_long[i] = search.has_given_up() ? 1 : 0;
  }
  ranks.min(limits);
  ranks.sum(std::span(is_long));
  // The shares do not depend on the ranks, and each starts from the same limit.
  std::int64_t dealt = 0;
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    if (is_long[i] == 0) continue;
    const auto& [grid, cells] = boxes[i];
    std::vector<IndexBox> shares;
    add_shares(cells, std::max(short_search, cells.count() / most_shares), shares);
    for (const double known = limits[i]; const IndexBox& share : shares) {
      if (dealt++ % ranks.size() == ranks.rank())
        limits[i] = std::min(limits[i], LimitSearch(scene, grid, share, known).least());
    }
  }
  ranks.min(limits);
  return limits;
}

}  // namespace yeenest
