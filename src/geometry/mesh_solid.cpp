#include "src/base/vec3.hpp"
#include "src/geometry/shared_mesh.hpp"
#include "src/geometry/solid.hpp"

namespace yeenest {
namespace {

/// Twice the signed area between a line, seen end-on at the origin, and a side of a triangle. It is exactly
/// opposite for the two triangles that share the side.
double side_area(const Vec3& from, const Vec3& to, int a, int b) {
  const double first = from[a] * to[b];
  const double second = from[b] * to[a];
  return first != second ? first - second
                         : std::fma(from[a], to[b], -first) - std::fma(from[b], to[a], -second);
}

struct Crossing {
  double position = 0;
  int winding = 0;  // +1 on entering
  Vec3 normal{};
};

/// A line through a side or a corner is taken to pass just beside it, so that it crosses the surface once.
std::optional<Crossing> crossing_of(const Triangle& triangle, int axis, const Vec3& point) {
  const auto [a, b] = across(axis);
  Vec3 areas{};
  int sides = 0;
  for (const int i : axes) {
    const Vec3 from = triangle[(i + 1) % 3] - point;
    const Vec3 to = triangle[(i + 2) % 3] - point;
    areas[i] = side_area(from, to, a, b);
    const double sign = areas[i] != 0 ? areas[i] : from[b] != to[b] ? from[b] - to[b] : to[a] - from[a];
    sides += sign > 0 ? 1 : sign < 0 ? -1 : 0;
  }
  const double total = areas[0] + areas[1] + areas[2];
  if (std::abs(sides) != 3 || total == 0) return std::nullopt;
  const double base = triangle[0][axis];
  const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  return Crossing{
      base + (areas[1] * (triangle[1][axis] - base) + areas[2] * (triangle[2][axis] - base)) / total,
      -sides / 3, 1 / norm(normal) * normal};
}

class MeshSolid : public Solid {
 public:
  explicit MeshSolid(const Mesh& mesh) : surface_(surface_of(mesh)), bounds_(surface_.bounds()) {}

  Box bounds() const override { return bounds_; }
  std::size_t open_edges() const override { return surface_.flaws().open_edges; }
  std::size_t flat_parts() const override { return surface_.flaws().flat_shells; }

  /// Inside is where the winding number is positive, which makes overlapping bodies their union.
  std::vector<Span> spans(int axis, const Vec3& point) const override {
    Box line{point, point};
    line.min[axis] = bounds_.min[axis];
    line.max[axis] = bounds_.max[axis];
    std::vector<Crossing> crossings;
    for (const std::uint32_t t : surface_.overlapping(line)) {
      if (const auto crossing = crossing_of(surface_.triangle(t), axis, point)) {
        crossings.push_back(*crossing);
        if (surface_.is_open(t)) crossings.back().winding = 0;
      }
    }
    std::ranges::stable_sort(crossings, {}, [](const Crossing& crossing) {
      return std::pair{crossing.position, -crossing.winding};
    });
    std::vector<Span> found;
    int depth = 0;
    Crossing entry;
    for (const Crossing& crossing : crossings) {
      if (depth == 0) entry = crossing;
      depth += crossing.winding;
      if (depth != 0) continue;
      const bool is_plate = crossing.winding == 0 || dot(entry.normal, crossing.normal) < -0.9;
      found.push_back(
          {entry.position, crossing.position,
           is_plate ? (crossing.position - entry.position) * std::abs(entry.normal[axis]) : HUGE_VAL});
    }
    return found;
  }

  /// An open surface that is flat, or nearly so, is taken as its shadow on its plane.
  std::vector<Span> spans_within(int axis, const Vec3& point) const override {
    const int normal = std::ranges::min(axes, {}, [&](int a) { return extent(bounds_, a); });
    if (axis == normal || (surface_.flaws().open_edges == 0 && extent(bounds_, normal) > 0))
      return spans(axis, point);
    const int other = third_axis(axis, normal);
    std::vector<Span> parts;
    for (const std::uint32_t t : surface_.overlapping(flattened(bounds_, other, point[other]))) {
      Span part{HUGE_VAL, -HUGE_VAL};
      for (const int i : axes) {
        const auto [from, to] = std::minmax(surface_.triangle(t)[i], surface_.triangle(t)[(i + 1) % 3]);
        if ((from[other] <= point[other]) == (to[other] <= point[other])) continue;
        const double crossing =
            std::lerp(from[axis], to[axis], (point[other] - from[other]) / (to[other] - from[other]));
        part = {std::min(part.from, crossing), std::max(part.to, crossing)};
      }
      if (part.from < part.to) parts.push_back(part);
    }
    std::ranges::sort(parts, {}, &Span::from);
    std::vector<Span> found;
    for (const Span& part : parts) {
      if (found.empty() || part.from > found.back().to) found.push_back(part);
      found.back().to = std::max(found.back().to, part.to);
    }
    return found;
  }

  bool may_cut(const Box& box) const override {
    return surface_.any_overlapping(box, [&](std::uint32_t t) {
      const Triangle& triangle = surface_.triangle(t);
      const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
      double reach = 0;
      for (const int a : axes) reach += std::abs(normal[a]) * extent(box, a) / 2;
      return std::abs(dot(normal, center_of(box) - triangle[0])) <= reach;
    });
  }

 private:
  IndexedSurface surface_;
  Box bounds_;
};

}  // namespace

std::shared_ptr<const Solid> make_solid(const Mesh& mesh) { return std::make_shared<MeshSolid>(mesh); }

}  // namespace yeenest
