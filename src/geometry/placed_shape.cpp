#include "src/geometry/placed_shape.hpp"

#include "src/base/vec3.hpp"
#include "src/geometry/outline.hpp"
#include "src/geometry/round_solids.hpp"
#include "src/geometry/shared_mesh.hpp"

namespace yeenest {
namespace {

/// Its two caps and its walls, facing outwards; or the polygon alone if it is flat.
std::vector<Triangle> surface_of(const Polygon& polygon) {
  std::vector<Triangle> cap = triangles_of(polygon);
  if (polygon.extrude == 0) return cap;
  Vec3 down{};
  Vec3 up{};
  const int normal = normal_of(polygon);
  std::tie(down[normal], up[normal]) = std::minmax({0.0, polygon.extrude});
  std::vector<Triangle> surface;
  for (const auto& [first, second, third] : cap) {
    surface.push_back({first + up, second + up, third + up});
    surface.push_back({first + down, third + down, second + down});
  }
  const std::vector<Vec3> corners = corners_of(polygon);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec3& from = corners[i];
    const Vec3& to = corners[(i + 1) % corners.size()];
    surface.push_back({from + down, to + down, to + up});
    surface.push_back({from + down, to + up, from + up});
  }
  return surface;
}

Geometry turned(Polygon polygon, const Rotation& rotation) {
  const int normal = normal_of(polygon);
  const std::optional<int> along = rotation.axis_along(normal);
  if (!along && corners_of(polygon).size() < 3) {
    const std::vector<Vec3> ends = corners_of(polygon);
    return Cylinder{rotation(ends.front()), rotation(ends.back())};
  }
  if (!along) {
    std::vector<Triangle> triangles = surface_of(polygon);
    for (Triangle& triangle : triangles) std::ranges::transform(triangle, triangle.begin(), rotation);
    return Mesh{std::make_shared<const std::vector<Triangle>>(std::move(triangles))};
  }
  std::ranges::transform(polygon.points, polygon.points.begin(), rotation);
  polygon.extrude *= rotation.image(normal)[*along];
  return polygon;
}

Geometry turned(const Box& box, const Rotation& rotation) {
  const auto is_flat = [&](int a) { return is_flat_along(box, a); };
  const auto is_aligned = [&](int a) { return rotation.axis_along(a).has_value(); };
  if (std::ranges::all_of(axes, [&](int a) { return is_flat(a) || is_aligned(a); }))
    return bounds_of(std::array{rotation(box.min), rotation(box.max)});
  if (std::ranges::count_if(axes, is_flat) == 2) return Cylinder{rotation(box.min), rotation(box.max)};
  const int normal = std::ranges::max(axes, {}, [&](int a) { return std::pair{is_flat(a), is_aligned(a)}; });
  const auto [a, b] = across(normal);
  Polygon base{std::vector(4, box.min), is_flat(normal) ? 0 : extent(box, normal)};
  base.points[1][a] = base.points[2][a] = box.max[a];
  base.points[2][b] = base.points[3][b] = box.max[b];
  return turned(base, rotation);
}

Geometry turned(Cylinder cylinder, const Rotation& rotation) {
  cylinder.from = rotation(cylinder.from);
  cylinder.to = rotation(cylinder.to);
  if (cylinder.to_radius == cylinder.radius) cylinder.to_radius.reset();
  if (!cylinder.bends) return cylinder;
  std::ranges::transform(*cylinder.bends, cylinder.bends->begin(), rotation);
  const std::vector<Vec3> path = path_of(cylinder);
  cylinder.bends.reset();
  if (path.size() > 2) cylinder.bends.emplace(path.begin() + 1, path.end() - 1);
  return cylinder;
}

PlacedShape with_solid(const Geometry& shape) {
  return {shape, std::visit([](const auto& each) { return make_solid(each); }, shape)};
}

PlacedShape placed_sphere(const Sphere& sphere, const Rotation& rotation) {
  const Vec3 center = rotation(sphere.center);
  const Vec3 radii = sphere.radii.value_or(all(sphere.radius));
  if (radii == all(radii[0])) return with_solid(Sphere{center, radii[0]});
  // Turning about an axis of symmetry changes nothing.
  const auto is_aligned = [&](int a) { return rotation.axis_along(a).has_value(); };
  const int aligned = std::ranges::max(axes, {}, is_aligned);
  const auto [a, b] = across(aligned);
  if (!is_aligned(aligned) || (!is_aligned(a) && radii[a] != radii[b]))
    return {Sphere{center, 0, radii}, make_ellipsoid(center, radii, rotation)};
  Vec3 along_axes = all(radii[a]);
  for (const int axis : axes) {
    if (const auto along = rotation.axis_along(axis)) along_axes[*along] = radii[axis];
  }
  return with_solid(Sphere{center, 0, along_axes});
}

}  // namespace

PlacedShape placed_shape(const Geometry& shape, const Vec3& degrees) {
  const Rotation rotation(degrees);
  return std::visit(
      [&]<class Shape>(const Shape& each) {
        if constexpr (std::is_same_v<Shape, Sphere>) {
          return placed_sphere(each, rotation);
        } else if constexpr (std::is_same_v<Shape, Mesh>) {
          return with_solid(turned_mesh(each, degrees));
        } else {
          return with_solid(degrees == Vec3{} && !std::is_same_v<Shape, Cylinder> ? shape
                                                                                  : turned(each, rotation));
        }
      },
      shape);
}

PlacedShape ShapePlacer::operator()(const Geometry& shape, const Vec3& degrees) {
  std::shared_ptr<const void> triangles;
  std::vector<Vec3> values;
  if (const auto* mesh = std::get_if<Mesh>(&shape)) {
    triangles = mesh->triangles;
  } else if (const auto* wire = std::get_if<Cylinder>(&shape); wire != nullptr && wire->bends) {
    values = path_of(*wire);
    values.push_back(all(wire->radius));
  } else if (const auto* polygon = std::get_if<Polygon>(&shape); polygon != nullptr && degrees != Vec3{}) {
    values = polygon->points;
    values.push_back(all(polygon->extrude));
  } else if (const auto* box = std::get_if<Box>(&shape); box != nullptr && degrees != Vec3{}) {
    values = {box->min, box->max};
  } else {
    return placed_shape(shape, degrees);
  }
  const auto [entry, is_new] = known_.try_emplace({shape.index(), triangles, std::move(values), degrees});
  if (is_new) entry->second = placed_shape(shape, degrees);
  return entry->second;
}

}  // namespace yeenest
