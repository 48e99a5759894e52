#include "src/materials/scene/heaps.hpp"

#include <bit>

#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t few = 64;

/// Whether the copies of one object fill their part of a cell many times over.
bool is_heap(const std::vector<const Body*>& copies, const Box& cell) {
  if (std::ssize(copies) <= 2 * few) return false;
  std::vector<Vec3> corners;
  double filled = 0;
  for (const Body* copy : copies) {
    const Box part = intersection(copy->bounds, cell);
    corners.insert(corners.end(), {part.min, part.max});
    filled += volume(part);
  }
  return filled > 8 * volume(bounds_of(corners));
}

void sort_without_repeats(std::vector<double>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

/// Among m neighbours, only about every m-th body is looked at. Much smaller neighbours do not count, so that
/// a substrate is looked at whatever lies on it.
bool is_passed_over(const Scene& scene, int body) {
  std::int64_t allowed = std::max(few, std::int64_t{1} << std::countr_zero(static_cast<std::uint32_t>(body)));
  if (allowed >= std::ssize(scene.bodies())) return false;
  const Body& own = scene.bodies()[body];
  const Grid& grid = scene.hierarchy()[scene.hierarchy().finest_holding(own.bounds)];
  const IndexBox cells = grid.cells_near(own.bounds);
  const auto size = [](const Body& each) { return norm(each.bounds.max - each.bounds.min); };
  return !cells.empty() && scene.any_body_near(grid.bounds_of(cells), [&](const Body& other) {
    return 2 * size(other) >= size(own) && --allowed < 0;
  });
}

bool is_passed_over_copy(const Scene& scene, int body) {
  return body > 0 && scene.bodies()[body].object->key == scene.bodies()[body - 1].object->key &&
         is_passed_over(scene, body);
}

std::vector<double> cell_divisions(const std::vector<const Body*>& bodies, const Box& cell, int axis,
                                   int parts, double margin) {
  constexpr std::size_t gaps_in_heap = 3;
  std::vector<double> cuts = uniform_lines(cell.min[axis], cell.max[axis], parts);
  for (auto first = bodies.begin(); first != bodies.end();) {
    const auto is_copy = [&](const Body* body) {
      return body->object->key == (*first)->object->key && body->medium == (*first)->medium;
    };
    const std::vector copies(first, std::find_if_not(first, bodies.end(), is_copy));
    first += std::ssize(copies);
    std::vector<double> ends;
    for (const Body* copy : copies) {
      for (const double end : {copy->bounds.min[axis], copy->bounds.max[axis]}) {
        if (end > cell.min[axis] + margin && end < cell.max[axis] - margin) ends.push_back(end);
      }
    }
    sort_without_repeats(ends);
    if (ends.size() > gaps_in_heap && is_heap(copies, cell)) {
      for (std::size_t i = 0; i <= gaps_in_heap; ++i)
        cuts.push_back(ends[i * (ends.size() - 1) / gaps_in_heap]);
    } else {
      cuts.insert(cuts.end(), ends.begin(), ends.end());
    }
  }
  sort_without_repeats(cuts);
  return cuts;
}

}  // namespace yeenest
