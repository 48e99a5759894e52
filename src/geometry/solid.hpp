#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "decomposition/index_box.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// A stretch of a line inside a solid.
struct Span {
  double from = 0;
  double to = 0;

  /// The distance between the two surfaces if they are parallel, as a plate's are; otherwise infinite.
  double plate_thickness = HUGE_VAL;
};

/// A shape, known by where lines along the axes run through it.
class Solid {
 public:
  Solid() = default;
  Solid(const Solid&) = delete;
  Solid& operator=(const Solid&) = delete;
  virtual ~Solid() = default;

  virtual Box bounds() const = 0;

  /// Along the line through `point`, ascending and disjoint.
  virtual std::vector<Span> spans(int axis, const Vec3& point) const = 0;

  /// The same, for a line that may lie in the plane of a flat solid.
  virtual std::vector<Span> spans_within(int axis, const Vec3& point) const { return spans(axis, point); }

  /// False only if the box is wholly inside or wholly outside.
  virtual bool may_cut(const Box& box) const = 0;

  /// The edges of its surface that border a hole; with any, that part has no inside.
  virtual std::size_t open_edges() const { return 0; }

  /// The closed parts of its surface that hold no volume, as a sheet drawn from both sides.
  virtual std::size_t flat_parts() const { return 0; }
};

std::shared_ptr<const Solid> make_solid(const Box& box);
std::shared_ptr<const Solid> make_solid(const Sphere& sphere);
std::shared_ptr<const Solid> make_solid(const Cylinder& cylinder);
std::shared_ptr<const Solid> make_solid(const Polygon& polygon);
std::shared_ptr<const Solid> make_solid(const Mesh& mesh);

}  // namespace yeenest
