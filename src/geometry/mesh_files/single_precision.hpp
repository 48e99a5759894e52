#pragma once

#include "src/geometry/mesh_files/decimal.hpp"
#include "src/geometry/mesh_files/face_list.hpp"
#include "src/geometry/mesh_files/mesh_file.hpp"

/// The triangles that the first release made of a mesh file, to the bit. Its checkpoints hold their hash, and
/// fields that belong to them. So no rounding and no order here may ever change.
namespace yeenest {

/// `is_declared_double` is for the properties of PLY.
double coordinate_of(const Decimal& number, MeshPrecision precision, bool is_declared_double = false);

std::vector<Triangle> single_precision_triangles(const FaceList& faces);

}  // namespace yeenest
