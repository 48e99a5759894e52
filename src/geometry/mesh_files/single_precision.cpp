#include "src/geometry/mesh_files/single_precision.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>
#include <numeric>

namespace yeenest {
namespace {

using Point = std::array<float, 3>;
using Flat = std::array<float, 2>;
using Corners = std::array<std::size_t, 3>;  // positions in a face

/// The whole part, 15 decimals and the power of ten are each rounded before they are joined.
template <class Real>
Real rounded_in_parts(const Decimal& number) {
  const auto integer = [](std::string_view digits) {
    std::uint64_t value = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return value;
  };
  const std::string_view decimals = number.fraction.substr(0, 15);
  const double last_place = 1 / std::pow(10.0, static_cast<double>(decimals.size()));
  Real size = static_cast<Real>(integer(number.whole)) +
              static_cast<Real>(static_cast<double>(integer(decimals)) * last_place);
  size *= std::pow(Real{10}, static_cast<Real>(number.exponent));
  return number.is_negative ? -size : size;
}

template <std::size_t axes>
float product(const std::array<float, axes>& a, const std::array<float, axes>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0F);
}

template <std::size_t axes>
std::array<float, axes> step(const std::array<float, axes>& from, std::array<float, axes> to) {
  std::ranges::transform(to, from, to.begin(), std::minus{});
  return to;
}

Point direction(const Point& from, const Point& to) {
  Point way = step(from, to);
  const float length = std::sqrt(product(way, way));
  for (float& part : way) part *= length == 0 ? 1 : 1 / length;
  return way;
}

/// A fan from the first corner that is wider than a half turn, or else from the first.
std::vector<Corners> split_quadrilateral(const std::vector<Point>& points) {
  const auto is_reflex = [&](std::size_t corner) {
    const auto towards = [&](std::size_t ahead) {
      return direction(points[corner], points[(corner + ahead) % 4]);
    };
    return std::acos(product(towards(3), towards(2))) + std::acos(product(towards(1), towards(2))) >
           std::numbers::pi_v<float>;
  };
  std::size_t hub = 0;
  while (hub < 4 && !is_reflex(hub)) ++hub;
  return {{hub % 4, (hub + 1) % 4, (hub + 2) % 4}, {hub % 4, (hub + 2) % 4, (hub + 3) % 4}};
}

/// On the plane of two axes in which the polygon is largest, and anticlockwise.
std::vector<Flat> projected(const std::vector<Point>& points) {
  Point area{};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point chord = step(points[i], points[(i + 2) % points.size()]);
    for (int a = 0; a < 3; ++a) area[a] += points[(i + 1) % points.size()][(a + 1) % 3] * chord[(a + 2) % 3];
  }
  const int wider = std::abs(area[0]) > std::abs(area[1]) ? 0 : 1;
  const int normal = std::abs(area[wider]) > std::abs(area[2]) ? wider : 2;
  const int first = area[normal] < 0 ? 2 : 1;
  std::vector<Flat> flat(points.size());
  std::ranges::transform(points, flat.begin(), [&](const Point& point) {
    return Flat{point[(normal + first) % 3], point[(normal + 3 - first) % 3]};
  });
  return flat;
}

bool is_ear(const Flat& before, const Flat& tip, const Flat& after, const std::vector<Flat>& all) {
  const auto term = [](const Flat& a, const Flat& b, const Flat& c) { return a[0] * (double{b[1]} - c[1]); };
  if (term(before, after, tip) + term(tip, before, after) + term(after, tip, before) > 0) return false;
  const Flat u = step(before, tip);
  const Flat v = step(before, after);
  const double uu = product(u, u);
  const double uv = product(u, v);
  const double vv = product(v, v);
  const double scale = 1 / (uu * vv - uv * uv);
  return std::ranges::none_of(all, [&](const Flat& point) {
    const Flat w = step(before, point);
    const double along_u = (vv * product(u, w) - uv * product(v, w)) * scale;
    const double along_v = (uu * product(v, w) - uv * product(u, w)) * scale;
    return point != before && point != tip && point != after && along_u > 0 && along_v > 0 &&
           along_u + along_v < 1;
  });
}

/// Cuts off ears as it goes round. It gives up the rest when one search comes to the last corner twice.
std::vector<Corners> split_polygon(const std::vector<Point>& points) {
  const std::vector<Flat> flat = projected(points);
  std::vector<std::size_t> ring(points.size());
  std::iota(ring.begin(), ring.end(), 0);
  std::vector<Corners> triangles;
  for (std::size_t at = 0, rounds = 0; ring.size() > 3; at %= ring.size()) {
    if (at + 1 == ring.size() && ++rounds == 2) return triangles;
    const Corners ear{ring[(at + ring.size() - 1) % ring.size()], ring[at], ring[(at + 1) % ring.size()]};
    if (is_ear(flat[ear[0]], flat[ear[1]], flat[ear[2]], flat)) {
      triangles.push_back(ear);
      ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(at));
      rounds = 0;
    } else {
      ++at;
    }
  }
  triangles.push_back({ring[0], ring[1], ring[2]});
  return triangles;
}

}  // namespace

double coordinate_of(const Decimal& number, MeshPrecision precision, bool is_declared_double) {
  if (precision == MeshPrecision::as_written) return number.value();
  return is_declared_double ? rounded_in_parts<double>(number) : rounded_in_parts<float>(number);
}

std::vector<Triangle> single_precision_triangles(const FaceList& faces) {
  std::vector<Triangle> triangles;
  const bool has_polygons = faces.triangle_count() > faces.size();
  std::size_t last_start = SIZE_MAX;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    std::vector<Point> points;
    for (const std::size_t vertex : faces[face])
      std::ranges::copy(faces.vertices[vertex], points.emplace_back().begin());
    std::vector<Corners> parts = points.size() == 3   ? std::vector<Corners>{{0, 1, 2}}
                                 : points.size() == 4 ? split_quadrilateral(points)
                                                      : split_polygon(points);
    // Among polygons, no triangle starts at the vertex of the one before it, but for a quadrilateral's
    // second.
    const auto vertex_at = [&](std::size_t corner) {
      return faces.shares_vertices ? faces[face][corner] : corner;
    };
    if (!faces.shares_vertices) last_start = SIZE_MAX;
    for (std::size_t part = 0; has_polygons && part < (points.size() == 4 ? 1 : parts.size()); ++part) {
      if (vertex_at(parts[part][0]) == last_start) {
        std::ranges::rotate(parts[part], parts[part].begin() + 2);
        if (points.size() == 4) std::ranges::rotate(parts[1], parts[1].begin() + 1);
      }
      last_start = vertex_at(parts[part][0]);
    }
    for (const Corners& corners : parts) {
      Triangle& triangle = triangles.emplace_back();
      for (int i = 0; i < 3; ++i) std::ranges::copy(points[corners[i]], triangle[i].begin());
    }
  }
  return triangles;
}

}  // namespace yeenest
