#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace yeenest {

using Index3 = std::array<int, 3>;

constexpr std::array<int, 3> axes{0, 1, 2};

/// The two axes across `axis`, in right-handed order.
constexpr std::array<int, 2> across(int axis) { return {(axis + 1) % 3, (axis + 2) % 3}; }

/// The axis that is neither of two.
constexpr int third_axis(int first, int second) { return 3 - first - second; }

/// +1 if two axes and the third are right-handed, and otherwise -1: the sign of d/d(second) in a curl's
/// component `first`.
constexpr int handedness(int first, int second) { return second == across(first)[0] ? 1 : -1; }

/// The sign of the outward normal on a box's low (0) or high (1) side.
constexpr int outward(int side) { return 2 * side - 1; }

constexpr Index3 moved(Index3 index, int axis, int distance) {
  index[axis] += distance;
  return index;
}

constexpr Index3 operator+(const Index3& a, const Index3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
constexpr Index3 operator-(const Index3& a, const Index3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

constexpr Index3 operator-(const Index3& a) { return Index3{} - a; }

/// The indices lo <= i < hi. Node i is the low corner of cell i; an edge or a face has the index of its
/// low corner, its "site".
struct IndexBox {
  Index3 lo{};
  Index3 hi{};

  static constexpr IndexBox at(const Index3& index) { return {index, index + Index3{1, 1, 1}}; }

  /// The four cells that share the edge along `axis` at a site.
  static constexpr IndexBox around_edge(int axis, const Index3& site) {
    return at(site).grown(1, 0).layer(axis, site[axis]);
  }

  bool operator==(const IndexBox&) const = default;

  constexpr int end(int axis, int side) const { return (side == 0 ? lo : hi)[axis]; }
  constexpr int size(int axis) const { return std::max(hi[axis] - lo[axis], 0); }
  constexpr std::int64_t count() const { return std::int64_t{size(0)} * size(1) * size(2); }
  constexpr bool empty() const { return size(0) == 0 || size(1) == 0 || size(2) == 0; }

  constexpr bool contains(const Index3& index) const {
    return lo[0] <= index[0] && index[0] < hi[0] && lo[1] <= index[1] && index[1] < hi[1] &&
           lo[2] <= index[2] && index[2] < hi[2];
  }

  constexpr int longest_axis() const {
    return *std::ranges::max_element(axes, {}, [this](int axis) { return size(axis); });
  }

  constexpr IndexBox operator&(const IndexBox& other) const {
    IndexBox common;
    for (const int axis : axes) {
      common.lo[axis] = std::max(lo[axis], other.lo[axis]);
      common.hi[axis] = std::min(hi[axis], other.hi[axis]);
    }
    return common;
  }

  constexpr IndexBox shifted(const Index3& shift) const { return {lo + shift, hi + shift}; }

  constexpr IndexBox grown(int below, int above) const {
    return {lo - Index3{below, below, below}, hi + Index3{above, above, above}};
  }

  constexpr IndexBox with_range(int axis, int first, int end) const {
    IndexBox result = *this;
    result.lo[axis] = first;
    result.hi[axis] = end;
    return result;
  }

  constexpr IndexBox layer(int axis, int index) const { return with_range(axis, index, index + 1); }

  /// Cut across the longest axis.
  constexpr std::array<IndexBox, 2> halves() const {
    const int axis = longest_axis();
    const int middle = lo[axis] + size(axis) / 2;
    return {with_range(axis, lo[axis], middle), with_range(axis, middle, hi[axis])};
  }

  /// Cut normal to `axis` into slabs that are small enough to work on one at a time.
  std::vector<IndexBox> slabs(int axis) const {
    std::vector<IndexBox> found;
    if (empty()) return found;
    constexpr std::int64_t slab_cells = 500'000;
    const auto layers = static_cast<int>(std::max<std::int64_t>(2, slab_cells / (count() / size(axis))));
    for (int first = lo[axis]; first < hi[axis]; first += layers)
      found.push_back(with_range(axis, first, std::min(first + layers, hi[axis])));
    return found;
  }
  std::vector<IndexBox> slabs() const { return slabs(longest_axis()); }

  /// For a box of cells: the sites of all their nodes, their edges along `axis`, their faces normal to it.
  constexpr IndexBox nodes() const { return grown(0, 1); }
  constexpr IndexBox edges(int axis) const { return nodes().with_range(axis, lo[axis], hi[axis]); }
  constexpr IndexBox faces(int axis) const { return with_range(axis, lo[axis], hi[axis] + 1); }

  /// The place of `index` in an array over this box in which x varies fastest.
  constexpr std::int64_t position(const Index3& index) const {
    return (std::int64_t{index[2] - lo[2]} * size(1) + (index[1] - lo[1])) * size(0) + (index[0] - lo[0]);
  }

  /// Visits every index; `fastest` is the axis of the innermost loop.
  template <class Visit>
  constexpr void for_each(Visit&& visit, int fastest = 0) const {
    const auto [middle, slowest] = across(fastest);
    Index3 index{};
    for (index[slowest] = lo[slowest]; index[slowest] < hi[slowest]; ++index[slowest]) {
      for (index[middle] = lo[middle]; index[middle] < hi[middle]; ++index[middle]) {
        for (index[fastest] = lo[fastest]; index[fastest] < hi[fastest]; ++index[fastest]) {
          visit(static_cast<const Index3&>(index));
        }
      }
    }
  }
};

}  // namespace yeenest
