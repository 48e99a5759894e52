#include "src/geometry/surface.hpp"

#include <numeric>

#include "src/base/vec3.hpp"
#include "src/geometry/box_index.hpp"

namespace yeenest {
namespace {

using Corners = std::array<std::uint32_t, 3>;

/// Numbers the corners. Coordinates that differ by a few roundings of single precision become one.
std::vector<Corners> weld(std::span<Triangle> triangles) {
  const auto corner = [&](std::size_t index) -> Vec3& { return triangles[index / 3][index % 3]; };
  std::vector<std::uint32_t> order(3 * triangles.size());
  std::iota(order.begin(), order.end(), 0);
  const Box bounds = bounds_of(std::span(triangles.front().data(), order.size()));
  const double rounding = 2e-7 * norm(bounds.max - bounds.min);
  for (int a = 0; a < 3; ++a) {
    std::ranges::sort(order, {}, [&](std::size_t index) { return corner(index)[a]; });
    for (std::size_t i = 1; i < order.size(); ++i) {
      if (corner(order[i])[a] - corner(order[i - 1])[a] < rounding)
        corner(order[i])[a] = corner(order[i - 1])[a];
    }
  }
  std::ranges::sort(order, {}, corner);
  std::vector<Corners> numbers(triangles.size());
  for (std::uint32_t i = 1, number = 0; i < order.size(); ++i) {
    number += corner(order[i]) == corner(order[i - 1]) ? 0 : 1;
    numbers[order[i] / 3][order[i] % 3] = number;
  }
  return numbers;
}

struct Side {
  std::pair<std::uint32_t, std::uint32_t> ends;  // ascending
  std::uint32_t triangle = 0;
  bool is_reversed = false;
};

/// Groups triangles into shells, and knows whether each is flipped against its shell's representative.
class Shells {
 public:
  explicit Shells(std::size_t triangles) : parent_(triangles), flipped_(triangles), size_(triangles, 1) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  std::pair<std::size_t, bool> find(std::size_t triangle) const {
    bool flipped = false;
    for (; parent_[triangle] != triangle; triangle = parent_[triangle])
      flipped = flipped != flipped_[triangle];
    return {triangle, flipped};
  }

  void join(std::size_t a, std::size_t b, bool are_opposed) {
    auto [large, large_flipped] = find(a);
    auto [small, small_flipped] = find(b);
    if (large == small) return;
    if (size_[large] < size_[small]) std::swap(large, small);
    parent_[small] = large;
    flipped_[small] = are_opposed != (large_flipped != small_flipped);
    size_[large] += size_[small];
  }

 private:
  std::vector<std::uint32_t> parent_;
  std::vector<bool> flipped_;
  std::vector<std::uint32_t> size_;
};

struct Shell {
  Box bounds{all(HUGE_VAL), all(-HUGE_VAL)};
  double volume = 0;  // once its triangles agree
  double area = 0;
  std::int64_t flips = 0;  // triangles that had to turn, less those that did not
  bool is_open = false;
  bool turns = false;
};

/// No thicker than the rounding of single precision.
bool is_flat(const Shell& shell) {
  return !shell.is_open &&
         std::abs(shell.volume) < 1e-7 * shell.area * norm(shell.bounds.max - shell.bounds.min);
}

std::vector<Side> sorted_sides(const std::vector<Corners>& numbers) {
  std::vector<Side> sides;
  sides.reserve(3 * numbers.size());
  for (std::uint32_t t = 0; t < numbers.size(); ++t) {
    const Corners& n = numbers[t];
    if (n[0] == n[1] || n[1] == n[2] || n[2] == n[0]) continue;
    for (int i = 0; i < 3; ++i)
      sides.push_back({std::minmax(n[i], n[(i + 1) % 3]), t, n[i] > n[(i + 1) % 3]});
  }
  std::ranges::sort(sides, {}, [](const Side& side) { return std::pair{side.ends, side.triangle}; });
  return sides;
}

/// A shell keeps the way that most of its triangles face only if that makes it a cavity of another.
void choose_facing(std::map<std::size_t, Shell>& shells) {
  std::vector<Box> bounds;
  std::vector<double> volumes;  // as the file has them
  for (const auto& [representative, shell] : shells) {
    bounds.push_back(shell.bounds);
    volumes.push_back(shell.flips > 0 ? -shell.volume : shell.volume);
  }
  const BoxIndex index(bounds);
  const double outwards = std::ranges::max(volumes, {}, [](double volume) { return std::abs(volume); });
  std::size_t own = 0;
  for (auto& [representative, shell] : shells) {
    const auto encloses = [&](int other) {
      return volumes[other] * outwards > 0 && contains(bounds[other], bounds[own]);
    };
    const bool is_cavity =
        volumes[own] * outwards < 0 && std::ranges::any_of(index.overlapping(shell.bounds), encloses);
    shell.turns = (shell.volume < 0) != is_cavity;
    ++own;
  }
}

}  // namespace

SurfaceFlaws mend_surface(std::span<const Triangle> given, std::span<Triangle> mended,
                          std::span<bool> is_open) {
  std::ranges::copy(given, mended.begin());
  const std::vector<Side> sides = sorted_sides(weld(mended));
  Shells groups(given.size());
  std::vector<std::size_t> at_holes;
  for (std::size_t first = 0, end = 0; first < sides.size(); first = end) {
    while (end < sides.size() && sides[end].ends == sides[first].ends) ++end;
    // Where bodies touch, more than two triangles share an edge, and only the file says which way they face.
    for (std::size_t i = first + 1; i < end; ++i) {
      groups.join(sides[first].triangle, sides[i].triangle,
                  end - first == 2 && sides[first].is_reversed == sides[i].is_reversed);
    }
    if ((end - first) % 2 == 1) at_holes.push_back(sides[first].triangle);
  }

  std::map<std::size_t, Shell> shells;
  for (const std::size_t triangle : at_holes) shells[groups.find(triangle).first].is_open = true;
  for (std::size_t t = 0; t < given.size(); ++t) {
    const auto [representative, flipped] = groups.find(t);
    Triangle& triangle = mended[t];
    if (flipped) std::swap(triangle[1], triangle[2]);
    Shell& shell = shells[representative];
    const Vec3& origin = given[representative][0];
    shell.volume += dot(triangle[0] - origin, cross(triangle[1] - origin, triangle[2] - origin)) / 6;
    shell.area += norm(cross(triangle[1] - triangle[0], triangle[2] - triangle[0])) / 2;
    shell.flips += flipped ? 1 : -1;
    const Box own = bounds_of(triangle);
    shell.bounds = shell.bounds.min[0] > shell.bounds.max[0]
                       ? own
                       : bounds_of(std::array{shell.bounds.min, shell.bounds.max, own.min, own.max});
  }
  const std::size_t flat_shells =
      std::ranges::count_if(shells, [](const auto& entry) { return is_flat(entry.second); });
  choose_facing(shells);
  for (std::size_t t = 0; t < given.size(); ++t) {
    const Shell& shell = shells[groups.find(t).first];
    if (shell.turns) std::swap(mended[t][1], mended[t][2]);
    is_open[t] = shell.is_open;
  }
  return {at_holes.size(), flat_shells};
}

}  // namespace yeenest
