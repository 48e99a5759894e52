#include "src/materials/limits/classical_limit.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/cell_media.hpp"

namespace yeenest {
namespace {

/// Branch and bound over boxes of cells.
class LimitSearch {
 public:
  LimitSearch(const Scene& scene, int grid, const IndexBox& cells)
      : scene_(scene), index_(grid), grid_(scene.hierarchy()[grid]) {
    search(cells, 0);
  }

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
    if (cells.count() <= 256) return sample(cells);
    const std::array halves = cells.halves();
    const std::array bounds{lower_bound(halves[0]), lower_bound(halves[1])};
    const int first = bounds[1] < bounds[0] ? 1 : 0;
    search(halves[first], bounds[first]);
    search(halves[1 - first], bounds[1 - first]);
  }

  const Scene& scene_;
  int index_;
  const Grid& grid_;
  double least_ = HUGE_VAL;
};

}  // namespace

double classical_limit(const Scene& scene, int grid, const IndexBox& cells) {
  return LimitSearch(scene, grid, cells).least();
}

}  // namespace yeenest
