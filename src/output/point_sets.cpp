#include "src/output/point_sets.hpp"

#include "decomposition/index_box.hpp"
#include "src/base/vec3.hpp"
#include "src/output/names.hpp"

namespace yeenest {
namespace {

PointSet points_of(const FieldLine& line) {
  PointSet set{"/lines/" + path_part(line.name), {line.points}, {}, line.key};
  for (int i = 0; i < line.points; ++i)
    set.points.push_back(line.from + i / (line.points - 1.0) * (line.to - line.from));
  return set;
}

PointSet points_of(const FieldPlane& plane) {
  const int normal = std::ranges::min(axes, {}, [&](int a) { return extent(plane.box, a); });
  const auto [u, v] = std::minmax({across(normal)[0], across(normal)[1]});
  const auto [columns, rows] = plane.points;
  PointSet set{"/planes/" + path_part(plane.name), {rows, columns}, {}, plane.key};
  Vec3 point = plane.box.min;
  for (int row = 0; row < rows; ++row) {
    point[v] = std::lerp(plane.box.min[v], plane.box.max[v], row / (rows - 1.0));
    for (int column = 0; column < columns; ++column) {
      point[u] = std::lerp(plane.box.min[u], plane.box.max[u], column / (columns - 1.0));
      set.points.push_back(point);
    }
  }
  return set;
}

}  // namespace

std::vector<PointSet> point_sets_of(const FarFieldSettings& settings) {
  std::vector<PointSet> sets;
  if (!settings.points.empty())
    sets.push_back({"/points", {std::ssize(settings.points)}, settings.points, "far_field.points"});
  for (const FieldLine& line : settings.lines) sets.push_back(points_of(line));
  for (const FieldPlane& plane : settings.planes) sets.push_back(points_of(plane));
  return sets;
}

}  // namespace yeenest
