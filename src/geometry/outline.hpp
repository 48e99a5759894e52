#pragma once

#include <vector>

#include "yeenest/case.hpp"

/// The points that outline a wire, a box or a polygon.
namespace yeenest {

/// `from`, the bends and `to`. A point that repeats the one before it is left out.
std::vector<Vec3> path_of(const Cylinder& cylinder);

/// Whether a box has no size along an axis, but for rounding.
bool is_flat_along(const Box& box, int axis);

/// The axis that a polygon's plane is normal to.
int normal_of(const Polygon& polygon);

/// Whether two sides pass through each other. Sides that only touch, as along a cut to a hole, do not.
bool crosses_itself(const Polygon& polygon);

/// The corners, each once, anticlockwise about the normal and exactly in the plane of the first.
std::vector<Vec3> corners_of(const Polygon& polygon);

/// Triangles that tile a polygon which does not cross itself. They turn as corners_of(), and have no other
/// corners.
std::vector<Triangle> triangles_of(const Polygon& polygon);

/// The same for a face of a mesh, which lies in any plane or only near one. They turn as its corners do. A
/// convex quadrilateral is cut from its first corner to its third.
std::vector<Triangle> triangles_of_face(std::vector<Vec3> corners);

}  // namespace yeenest
