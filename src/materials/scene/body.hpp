#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "src/geometry/solid.hpp"

namespace yeenest {

using MediumId = std::uint32_t;
constexpr MediumId no_medium = 0;  ///< covered by a subgrid, or outside the grid
constexpr MediumId pmc_medium = 1;
constexpr MediumId vacuum_medium = 2;
constexpr MediumId pec_medium = 3;

/// An object of the case, ready for sampling.
struct Body {
  Body(const Object& object, Geometry shape, std::shared_ptr<const Solid> solid, MediumId medium,
       bool is_metal);

  const Object* object;
  Geometry shape;                      ///< the object's, rotated and in its plainest form, before its offset
  std::shared_ptr<const Solid> solid;  ///< before the object's offset
  Box bounds;
  MediumId medium;
  bool is_metal;          ///< pec, or a conductor so good that it is never averaged
  bool is_image = false;  ///< the part of an object that has wrapped round a periodic wall

  bool is_box() const { return std::holds_alternative<Box>(shape); }
  bool is_mesh() const { return std::holds_alternative<Mesh>(shape); }
  bool is_dielectric() const { return !is_metal && medium != pmc_medium; }

  /// A flat box or polygon that its rotation has made an open mesh. It has no inside.
  bool is_tilted_sheet() const {
    return is_mesh() && !std::holds_alternative<Mesh>(object->shape) && solid->open_edges() > 0;
  }

  std::vector<Span> spans(int axis, const Vec3& point) const;
  std::vector<Span> spans_within(int axis, const Vec3& point) const;
  bool may_cut(const Box& box) const;

  /// Whether a point is inside by more than `tolerance`, or on the body if that is flat.
  bool holds(Vec3 point, double tolerance) const;

  /// Visits the indices of the points inside, among all combinations of three ascending lists of coordinates.
  void for_each_inside(const std::array<std::vector<double>, 3>& coordinates,
                       const std::function<void(const Index3&)>& visit) const;

 private:
  std::vector<Span> placed(decltype(&Solid::spans) find, int axis, const Vec3& point) const;
};

}  // namespace yeenest
