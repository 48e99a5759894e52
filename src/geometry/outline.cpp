#include "src/geometry/outline.hpp"

#include "decomposition/index_box.hpp"
#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

/// Which way a path turns in a polygon's plane.
class Turn {
 public:
  Turn(const std::vector<Vec3>& points, int normal) : normal_(normal) {
    const Box bounds = bounds_of(points);
    rounding_ = 1e-13 * dot(bounds.max - bounds.min, bounds.max - bounds.min);
  }

  /// +1 to the left, -1 to the right, and 0 if the points are in line but for rounding.
  int operator()(const Vec3& first, const Vec3& second, const Vec3& third) const {
    const double twice_area = cross(second - first, third - first)[normal_];
    return twice_area > rounding_ ? 1 : twice_area < -rounding_ ? -1 : 0;
  }

 private:
  int normal_;
  double rounding_ = 0;
};

/// A convex corner whose triangle holds no other corner, and so can be cut off.
bool is_ear(const Triangle& ear, const std::vector<Vec3>& corners, const Turn& turn) {
  const auto is_inside = [&](const Vec3& point) {
    return turn(ear[0], ear[1], point) >= 0 && turn(ear[1], ear[2], point) >= 0 &&
           turn(ear[2], ear[0], point) >= 0 && std::ranges::count(ear, point) == 0;
  };
  return turn(ear[0], ear[1], ear[2]) > 0 && std::ranges::none_of(corners, is_inside);
}

void drop_repeats(std::vector<Vec3>& points) {
  points.erase(std::unique(points.begin(), points.end()), points.end());
}

/// For corners that go anticlockwise.
std::vector<Triangle> cut_into_ears(std::vector<Vec3> corners, const Turn& turn) {
  const auto triangle_at = [&](std::size_t i) {
    return Triangle{corners[(i + corners.size() - 1) % corners.size()], corners[i],
                    corners[(i + 1) % corners.size()]};
  };
  std::vector<Triangle> triangles;
  std::size_t misses = 0;
  for (std::size_t i = 0; corners.size() >= 3; i = (i + 1) % corners.size()) {
    const Triangle ear = triangle_at(i);
    // After a round with no ear a corner of no area goes, and after two rounds any corner, so that this ends.
    const std::size_t rounds = misses++ / corners.size();
    if (!(rounds == 0 ? is_ear(ear, corners, turn) : rounds > 1 || turn(ear[0], ear[1], ear[2]) == 0))
      continue;
    triangles.push_back(ear);
    corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(i));
    misses = 0;
  }
  return triangles;
}

}  // namespace

std::vector<Vec3> path_of(const Cylinder& cylinder) {
  std::vector<Vec3> path{cylinder.from};
  if (cylinder.bends) path.insert(path.end(), cylinder.bends->begin(), cylinder.bends->end());
  path.push_back(cylinder.to);
  drop_repeats(path);
  return path;
}

bool is_flat_along(const Box& box, int axis) { return extent(box, axis) <= 1e-7 * norm(box.max - box.min); }

int normal_of(const Polygon& polygon) {
  const Box bounds = bounds_of(polygon.points);
  return std::ranges::min(axes, {}, [&](int a) { return extent(bounds, a); });
}

bool crosses_itself(const Polygon& polygon) {
  const Turn turn(polygon.points, normal_of(polygon));
  const std::vector<Vec3>& points = polygon.points;
  const auto straddles = [&](std::size_t side, std::size_t line) {
    const Vec3& from = points[line];
    const Vec3& to = points[(line + 1) % points.size()];
    return turn(from, to, points[side]) * turn(from, to, points[(side + 1) % points.size()]) < 0;
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (straddles(i, j) && straddles(j, i)) return true;
    }
  }
  return false;
}

std::vector<Vec3> corners_of(const Polygon& polygon) {
  const int normal = normal_of(polygon);
  std::vector<Vec3> corners = polygon.points;
  for (Vec3& corner : corners) corner[normal] = polygon.points.front()[normal];
  drop_repeats(corners);
  if (corners.size() > 1 && corners.back() == corners.front()) corners.pop_back();
  double twice_area = 0;
  for (std::size_t i = 2; i < corners.size(); ++i)
    twice_area += cross(corners[i - 1] - corners[0], corners[i] - corners[0])[normal];
  if (twice_area < 0) std::ranges::reverse(corners);
  return corners;
}

std::vector<Triangle> triangles_of(const Polygon& polygon) {
  return cut_into_ears(corners_of(polygon), Turn(polygon.points, normal_of(polygon)));
}

std::vector<Triangle> triangles_of_face(std::vector<Vec3> corners) {
  drop_repeats(corners);
  if (corners.size() > 1 && corners.back() == corners.front()) corners.pop_back();
  Vec3 area{};
  for (std::size_t i = 2; i < corners.size(); ++i)
    area = area + cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  if (corners.size() == 4) {
    const auto faces_back = [&](int i) {
      return dot(cross(corners[i] - corners[i - 1], corners[(i + 1) % 4] - corners[i]), area) < 0;
    };
    if (faces_back(1) || faces_back(3)) std::ranges::rotate(corners, corners.begin() + 1);
    return {{corners[0], corners[1], corners[2]}, {corners[0], corners[2], corners[3]}};
  }
  const int normal = std::ranges::max(axes, {}, [&](int a) { return std::abs(area[a]); });
  if (area[normal] < 0) std::ranges::reverse(corners);
  std::vector<Triangle> triangles = cut_into_ears(corners, Turn(corners, normal));
  for (Triangle& triangle : triangles) {
    if (area[normal] < 0) std::ranges::reverse(triangle);
  }
  return triangles;
}

}  // namespace yeenest
