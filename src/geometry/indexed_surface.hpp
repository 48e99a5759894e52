#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "src/base/vec3.hpp"
#include "src/geometry/surface.hpp"

namespace yeenest {

/// A mended surface, and a tree of boxes over its triangles. It all lies in one stretch of bytes that has no
/// pointers, so that processes can share it.
class IndexedSurface {
 public:
  static std::size_t bytes_for(std::size_t triangles);
  static void build(std::span<const Triangle> given, std::byte* bytes);

  /// Of the bytes that build() has filled.
  IndexedSurface(std::shared_ptr<const std::byte> bytes, std::size_t triangles);

  /// In memory of its own.
  explicit IndexedSurface(std::span<const Triangle> given);

  const Box& bounds() const { return parts_.boxes[0]; }
  const SurfaceFlaws& flaws() const { return parts_.flaws[0]; }
  const Triangle& triangle(std::size_t index) const { return parts_.triangles[index]; }
  bool is_open(std::size_t index) const { return parts_.is_open[index]; }

  /// The triangles whose bounds meet a box, ascending. Touching counts.
  std::vector<std::uint32_t> overlapping(const Box& box) const;

  /// Whether any of those passes a test; it stops at the first.
  template <class Test>
  bool any_overlapping(const Box& box, const Test& test) const {
    return any_below({0, 0, parts_.order.size()}, box, test);
  }

 private:
  /// A box of the tree, and the stretch of `order` that it holds.
  struct Node {
    static constexpr std::size_t leaf_size = 8;

    bool is_leaf() const { return end - first <= leaf_size; }
    std::size_t middle() const { return (first + end) / 2; }
    Node low() const { return {2 * index + 1, first, middle()}; }
    Node high() const { return {2 * index + 2, middle(), end}; }

    std::size_t index = 0;
    std::size_t first = 0;
    std::size_t end = 0;
  };

  struct Parts {
    Parts(std::byte* bytes, std::size_t count);
    static std::size_t boxes_for(std::size_t count);
    void arrange(const Node& node) const;

    std::span<SurfaceFlaws> flaws;
    std::span<Triangle> triangles;
    std::span<Box> boxes;
    std::span<std::uint32_t> order;
    std::span<bool> is_open;
  };

  template <class Test>
  bool any_below(const Node& node, const Box& box, const Test& test) const {
    if (!overlap(parts_.boxes[node.index], box)) return false;
    if (!node.is_leaf()) return any_below(node.low(), box, test) || any_below(node.high(), box, test);
    return std::ranges::any_of(
        parts_.order.subspan(node.first, node.end - node.first),
        [&](std::uint32_t index) { return overlap(bounds_of(triangle(index)), box) && test(index); });
  }

  std::shared_ptr<const std::byte> bytes_;
  Parts parts_;
};

}  // namespace yeenest
