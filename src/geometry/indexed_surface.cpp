#include "src/geometry/indexed_surface.hpp"

#include <bit>
#include <numeric>

#include "decomposition/index_box.hpp"

namespace yeenest {
namespace {

template <class Value>
std::span<Value> take(std::byte*& bytes, std::size_t count) {
  const std::span values(reinterpret_cast<Value*>(bytes), count);
  bytes += values.size_bytes();
  return values;
}

std::shared_ptr<const std::byte> built(std::span<const Triangle> given) {
  const auto bytes = std::make_shared<std::vector<std::byte>>(IndexedSurface::bytes_for(given.size()));
  IndexedSurface::build(given, bytes->data());
  return {bytes, bytes->data()};
}

}  // namespace

// In descending order of alignment.
IndexedSurface::Parts::Parts(std::byte* bytes, std::size_t count)
    : flaws(take<SurfaceFlaws>(bytes, 1)),
      triangles(take<Triangle>(bytes, count)),
      boxes(take<Box>(bytes, boxes_for(count))),
      order(take<std::uint32_t>(bytes, count)),
      is_open(take<bool>(bytes, count)) {}

std::size_t IndexedSurface::Parts::boxes_for(std::size_t count) {
  return 2 * std::bit_ceil((count + Node::leaf_size - 1) / Node::leaf_size) - 1;
}

/// Halves the triangles along the axis in which their centres spread the most.
void IndexedSurface::Parts::arrange(const Node& node) const {
  const std::span own = order.subspan(node.first, node.end - node.first);
  const auto corner_sum = [&](std::uint32_t t) {
    return triangles[t][0] + triangles[t][1] + triangles[t][2];
  };
  Box& box = boxes[node.index];
  if (node.is_leaf()) {
    box = bounds_of(triangles[own.front()]);
    for (const std::uint32_t t : own)
      box = bounds_of(std::array{box.min, box.max, triangles[t][0], triangles[t][1], triangles[t][2]});
    return;
  }
  Box centres{corner_sum(own.front()), corner_sum(own.front())};
  for (const std::uint32_t t : own) centres = bounds_of(std::array{centres.min, centres.max, corner_sum(t)});
  const int axis = std::ranges::max(axes, {}, [&](int a) { return extent(centres, a); });
  std::ranges::nth_element(own, own.begin() + static_cast<std::ptrdiff_t>(node.middle() - node.first), {},
                           [&](std::uint32_t t) { return corner_sum(t)[axis]; });
  arrange(node.low());
  arrange(node.high());
  const Box& low = boxes[node.low().index];
  const Box& high = boxes[node.high().index];
  box = bounds_of(std::array{low.min, low.max, high.min, high.max});
}

std::size_t IndexedSurface::bytes_for(std::size_t triangles) {
  return sizeof(SurfaceFlaws) + Parts::boxes_for(triangles) * sizeof(Box) +
         triangles * (sizeof(Triangle) + sizeof(std::uint32_t) + sizeof(bool));
}

void IndexedSurface::build(std::span<const Triangle> given, std::byte* bytes) {
  const Parts parts(bytes, given.size());
  parts.flaws[0] = mend_surface(given, parts.triangles, parts.is_open);
  std::iota(parts.order.begin(), parts.order.end(), 0);
  parts.arrange({0, 0, given.size()});
}

IndexedSurface::IndexedSurface(std::shared_ptr<const std::byte> bytes, std::size_t triangles)
    : bytes_(std::move(bytes)), parts_(const_cast<std::byte*>(bytes_.get()), triangles) {}

IndexedSurface::IndexedSurface(std::span<const Triangle> given)
    : IndexedSurface(built(given), given.size()) {}

std::vector<std::uint32_t> IndexedSurface::overlapping(const Box& box) const {
  std::vector<std::uint32_t> found;
  any_overlapping(box, [&](std::uint32_t index) {
    found.push_back(index);
    return false;
  });
  std::ranges::sort(found);
  return found;
}

}  // namespace yeenest
